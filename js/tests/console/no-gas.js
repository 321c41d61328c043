// A customer with no gas: what her hub's fees are, and what a forced close waits for.
import assert from "node:assert/strict";
import { manage } from "./channels.js";
import { assetId, bob, call, chain, dana, hub, TST, tst } from "./devnet.js";
import { quote } from "./paying.js";
import { shorten } from "./sources.js";
import { dialogOf, fill, heading, press, region, see, seeProblem } from "./tabs.js";

export async function feesAreShownFirst(tabs) {
  const customer = await dana();
  const { channelAddress } = customer;
  const setFees = (feePpm, withdrawalFee) =>
    Promise.all([
      call(hub, "settings_set", {
        assetId,
        channelAddresses: [channelAddress],
        values: { feePpm },
      }),
      call(hub, "settings_set", { assetId, values: { withdrawalFee } }),
    ]);
  await setFees(200_000, tst(1));
  try {
    const payer = await tabs.open(bob);
    const { invoice } = await call(customer, "invoice_create", { assetId, amount: tst(0.5) });
    await press(payer, "Pay");
    await quote(payer, invoice);
    await see(dialogOf(payer), /Fee0\.1 TST.*High fee It is 20% of the amount/);
    await press(payer, "Pay 0.6 TST");
    await heading(payer, /Paid 0.5 TST/);
    await payer.close();

    const page = await tabs.open(customer);
    await manage(page, channelAddress);
    await press(page, "Withdraw");
    await fill(page, { Amount: "2", "Fee for the hub": "0.1" });
    await press(page, "Review");
    await seeProblem(page, /asks a fee of 1 TST.*offer that much/);
    await fill(page, { "Fee for the hub": "1" });
    await press(page, "Review");
    await see(dialogOf(page), /1 TST on top.*High fee It is 50%/);
    await press(dialogOf(page), "Back", "Back", "Close");
    await see(dialogOf(page), "Fee for the hub1 TST");
    await press(dialogOf(page), "Back", "Get capacity");
    await fill(page, { Amount: "0.5" });
    await press(page, "Review", "Ask for 0.5 TST");
    await heading(page, /You can receive 0.5 TST/);
  } finally {
    await setFees(null, null);
  }
}

export async function forceCloseWithNoGas(tabs) {
  const customer = await dana();
  const page = await tabs.open(customer);
  const operator = await tabs.open(hub);
  const dialog = dialogOf(page);
  await manage(page, customer.channelAddress);
  await press(dialog, "Force close");
  await see(dialog, "This node has no gas, so it cannot start the dispute");
  await page.getByLabel("without the other party").check();
  await press(dialog, "Stop the channel, and wait for gas");
  await see(
    dialog,
    new RegExp(`Needs gas.*has not started: it waits for gas.*${customer.address}`),
  );
  assert.equal(await region(operator, "Disputes").count(), 0);

  await call(chain, "anvil_setBalance", [customer.address, `0x${TST.toString(16)}`]);
  // A look at the wallet has the node notice its gas at once.
  await call(customer, "wallet_get");
  await see(dialog, /This node started a dispute\. It waits until \d/);
  await see(
    region(operator, "Disputes"),
    new RegExp(`${shorten(customer.address)}.*The other party started a dispute`),
  );
  await see(operator.getByRole("status", { name: "Health" }), /\d disputes?/);
}
