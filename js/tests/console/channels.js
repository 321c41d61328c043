// A channel from its opening to its payout, with answers lost and figures changing on the way.
import assert from "node:assert/strict";
import { alice, assetId, call, chain, hub, tst } from "./devnet.js";
import { shorten } from "./sources.js";
import { button, dialogOf, fill, heading, press, region, see, seeProblem } from "./tabs.js";
import { answerWith, until, visit } from "./tabs.js";

const BLOCK_SECONDS = 1;

export async function search(page, text, range = "1–1 of 1") {
  await page.getByLabel("Search").fill(text);
  await page.getByText(range, { exact: true }).waitFor();
}

export const manage = (page, id) => press(page, `Manage channel ${shorten(id)}`);

export async function applyFees(page, target) {
  await press(page, "Apply");
  await heading(page, new RegExp(`Fees changed for ${target}$`));
  await press(page, "Done");
}

async function submit(page, form, amount, verb) {
  await press(dialogOf(page), form);
  await fill(dialogOf(page), { Amount: amount });
  await press(page, "Review", `${verb} ${amount} TST`);
}

export async function lifeOfAChannel(tabs) {
  const page = await tabs.open(alice, { at: "Channels" });
  const operator = await tabs.open(hub, { at: "Channels" });
  const dialog = dialogOf(page);
  await press(page, "Open channel");
  await page.getByLabel("Other party").fill(`<${hub.address}@${hub.wire}>.`);
  await press(dialog, "Open");
  await heading(page, /Channel opened/);
  const id = await dialog.getByText(/^0x[0-9a-f]{64}$/).innerText();
  await deposit(page, id);
  await search(page, shorten(id));

  // The hub must have seen the deposit before it takes a payment out of it.
  await search(operator, id);
  await operator.getByRole("img", { name: "Yours 0 TST, locked 0 TST, theirs 30 TST" }).waitFor();
  await operator.getByLabel(`Select channel ${shorten(id)}`).check();
  await press(operator, "Set fees");
  await dialogOf(operator).getByLabel("Asset", { exact: true }).selectOption("TST");
  await fill(operator, { "Flat fee": "0.25", "Imbalance rate": "30000", Rate: "25" });

  await aPaymentWithNoAnswerIsNotRepeated(page, id);
  await manage(page, id);
  const withdrawing = await leaveUnanswered(page, "chan_withdraw", () =>
    submit(page, "Withdraw", "5", "Withdraw"),
  );
  await page.reload();
  await search(page, id);
  await manage(page, id);
  await submit(page, "Withdraw", "5", "Withdraw");

  // A refresh has left the focus, the half-filled form and the selection alone.
  await operator.locator('svg[aria-label^="Yours 4.5 TST"]').waitFor();
  await operator.keyboard.type("00\n");
  await applyFees(operator, "1 channel");
  await theFeeInForceIsShown(operator, id);

  await see(dialog.locator("h2.warning"), "This is the earlier withdrawal of 5 TST");
  await see(dialog, (await withdrawing.done).transactionHash);
  await press(dialog, "Done");
  await page.getByRole("img", { name: "Yours 20.5 TST, locked 0 TST, theirs 4.5 TST" }).waitFor();
  await closeWhileFundsLeave(page, id);
}

async function deposit(page, id) {
  const dialog = dialogOf(page);
  await press(dialog, "Fund");
  await fill(dialog, { Amount: "99999999" });
  await press(dialog, "Review");
  await seeProblem(page, /You need [\d,.]+ TST more/);
  await press(dialog, "Back");

  // The chain confirms within seconds, which a loaded machine could miss. So mining waits until the
  // node lists the deposit. The page then keeps that answer, and the deposit's own answer comes late.
  let pending = [];
  let release;
  const seen = new Promise((resolve) => (release = resolve));
  await answerWith(page, { chan_listPendingDeposits: () => pending.length > 0 && pending });
  await page.route("**/rpc", async (route) => {
    if (route.request().postDataJSON().method !== "chan_deposit") {
      return route.fallback();
    }
    await call(chain, "evm_setIntervalMining", [0]);
    const watching = until(async () => {
      pending = await call(alice, "chan_listPendingDeposits");
      return pending.length > 0;
    }, "the deposit to start").finally(() => call(chain, "evm_setIntervalMining", [BLOCK_SECONDS]));
    const [response] = await Promise.all([route.fetch({ timeout: 0 }), watching, seen]);
    return route.fulfill({ response });
  });
  await submit(page, "Fund", "30", "Deposit");
  await see(dialog.getByRole("status"), "Confirming on chain");
  await see(page.locator("li.channel", { hasText: shorten(id) }), "30 TST confirming");
  pending = [];
  release();
  await heading(page, /Deposited 30 TST/);
  await press(dialog, "Done");
}

async function aPaymentWithNoAnswerIsNotRepeated(page, id) {
  await manage(page, id);
  const paying = await leaveUnanswered(page, "pay_send", () => submit(page, "Pay", "2.25", "Pay"));
  await paying.done;
  await page.keyboard.press("Escape");
  for (const outcome of [/This is the earlier payment of 2.25 TST/, /Paid 2.25 TST/]) {
    await manage(page, id);
    await submit(page, "Pay", "2.25", "Pay");
    await heading(page, outcome);
    await press(page, "Done");
  }
}

async function theFeeInForceIsShown(operator, id) {
  const scope = { assetId, channelAddresses: [id] };
  const { values } = await call(hub, "settings_get", scope);
  assert.deepEqual([values.feePpm, values.feeFlat], [2500, tst(0.25)]);
  await see(
    region(operator, "Balances"),
    /fee [12]\.\d+% \+ 0\.25 TST, with [12]\.\d% for imbalance/,
  );
  await press(operator, "Set fees");
  await dialogOf(operator).getByLabel("Asset", { exact: true }).selectOption("TST");
  await operator.getByLabel("Unset these fees").check();
  await press(operator, "Review");
  await applyFees(operator, "1 channel");
  assert.notEqual((await call(hub, "settings_get", scope)).sources.feePpm, "channel");
  await visit(operator, "Network");
  await see(region(operator, "Cluster"), "Lead");
  await see(region(operator, "Peers"), shorten(alice.address));
}

async function closeWhileFundsLeave(page, channelAddress) {
  const dialog = dialogOf(page);
  const spend = (amount) =>
    call(alice, "pay_send", { channelAddress, assetId, amount: tst(amount) });
  await manage(page, channelAddress);
  await spend(7.5);
  await dialog.getByRole("img", { name: /^Yours 13 TST/ }).waitFor();
  await press(dialog, "Close");
  await see(dialog, "Your side13 TST");
  await spend(10);
  await see(dialog, "Your side: was 13 TST, and is now 3 TST");
  await press(dialog, "Close the channel");
  await seeProblem(page, "nothing was done");
  assert.equal((await call(alice, "chan_getChannelState", { channelAddress })).status, "open");

  await press(dialog, "Close the channel");
  await see(dialog, "Paid out 3 TST");
  const { payouts } = await call(alice, "chan_getChannelState", { channelAddress });
  await see(dialog, payouts[0].transactionHash);
  assert.equal(await button(dialog, "Fund").count(), 0);
}

/** Has Alice's node carry out the page's next such call, whose answer the page never gets. */
async function leaveUnanswered(page, method, act) {
  const calls = [];
  await page.route("**/rpc", async (route) => {
    const request = route.request().postDataJSON();
    if (request.method === method && calls.length === 0) {
      calls.push(call(alice, method, request.params));
    } else {
      await route.fallback();
    }
  });
  await act();
  await until(() => calls.length > 0, `a call of ${method}`);
  return { done: calls[0] };
}
