// Four users of the wallet page get their funds from a hub that is gone. It kills the devnet's hub.
// Usage: node hub-gone.js PATH/TO/devnet.json BROWSER_PATH PATH/TO/sluice [SCREENSHOT_DIRECTORY]
import assert from "node:assert/strict";
import { formatEther } from "viem";
import { disputeAsTheHub } from "../peer/cheating-hub.js";
import { alice, call, directory, hub, invoiceOfBob, main, newWallet, tst, until } from "../peer/devnet.js";
import {
  balanceIs,
  button,
  clickToClose,
  deviceOf,
  fact,
  heading,
  inBrowser,
  isKept,
  look,
  ownAddress,
  step,
  walletUrl,
  windowFrom,
} from "./browser.js";
import { hostWallet } from "./static-host.js";
import { run, startTower } from "./tower.js";

/** Each adds 50 TST of 100, pays 2 with a fee of a thousandth, and is paid 12, which only the halves show. */
const BALANCE = tst(59.998);
const tower = await startTower();
const copyUrl = await hostWallet((name) => name === "hub.json" && 404);
const settings = (page) => page.getByRole("link", { name: "Settings" }).click();

async function joins(name, { withTower }) {
  const { wallet: account } = await newWallet();
  const { context, asked } = await deviceOf(account);
  const page = await context.newPage();
  await page.goto(walletUrl);
  await button(page, "Connect wallet").click();
  const address = await ownAddress(page);
  const link = await page.getByLabel("Join link").inputValue();
  if (withTower) {
    await page.getByLabel("Watchtower").fill(tower.address);
    await button(page, "Use this watchtower").click();
    await page.getByRole("alert").getByText("Name a watchtower as").waitFor();
    await page.getByLabel("Watchtower").fill(tower.name);
    await button(page, "Use this watchtower").click();
    await page.getByText("does not have your balance yet").waitFor();
    await look(page, `${name}-named`);
  }
  await button(page, "Back").click();
  await button(page, "Add funds").click();
  await page.getByLabel("Amount in TST").fill("50");
  await button(page, "Continue").click();
  await page.getByText("your wallet needs gas to get the funds out").waitFor();
  if (!withTower) {
    await page.getByLabel("Go on without a watchtower").check();
  }
  await button(page, "Add 50 TST").click();
  await heading(page, "Added 50 TST");
  if (withTower) {
    await page.getByText(`does not list ${address}`).waitFor();
    await look(page, `${name}-refused`);
  }
  await button(page, "Done").click();
  await isKept(page);
  return { name, account, address, link, context, asked, page, inWallet: await main.tokensOf(account.address) };
}

async function paysAndIsPaid({ context, page }) {
  const checkout = await context.newPage();
  await checkout.goto((await invoiceOfBob(tst(2))).checkoutUrl);
  await clickToClose(await windowFrom(checkout, "Pay"), /^Pay 2/);
  await checkout.getByText("The shop has your payment").waitFor();
  await checkout.close();
  await button(page, "Receive").click();
  await page.getByLabel("Amount in TST").fill("12");
  await button(page, "Make an invoice").click();
  const invoice = await page.getByLabel("Invoice", { exact: true }).inputValue();
  assert.equal((await call(alice, "pay_send", { invoice })).status, "succeeded");
  await button(page, "Done").click();
  await balanceIs(page, BALANCE);
}

async function seesThatTheTowerGuards({ name, page }) {
  // A page that has just opened says so only once the tower has the newest halves.
  await page.reload();
  await settings(page);
  await page.getByText("A watchtower guards your funds.", { exact: true }).waitFor();
  await page.getByText(tower.name).waitFor();
  await look(page, `${name}-guarded`);
}

/** The hub's own page, which the browser has kept. */
async function comesBack(user) {
  user.page = await user.context.newPage();
  await user.page.goto(walletUrl);
  await user.page.getByText("The hub is not connected").waitFor();
}

async function recoversWithTheTowerOnAnotherDevice(user) {
  const page = (user.page = await (await deviceOf(user.account)).context.newPage());
  await page.goto(copyUrl);
  await page.getByLabel("The hub's join link").fill(user.link);
  await button(page, "Continue").click();
  await page.getByLabel("Chain provider").fill(main.rpcUrl);
  await page.getByLabel("Watchtower").fill(tower.name);
  await button(page, "Connect wallet").click();
  await balanceIs(page, BALANCE);
  await look(page, `${user.name}-recovered`);
}

async function leavesWithTheTowersGas({ name, page }, from) {
  await button(page, from).click();
  await button(page, "The hub does not help?").click();
  await page.getByText("Your watchtower pays it").waitFor();
  await page.getByText(`${formatEther(BALANCE)} TST`).waitFor();
  await look(page, `${name}-leave`);
  await button(page, "Start the dispute").click();
  await page.getByText("also if this page is closed").waitFor();
  await look(page, `${name}-disputed`);
}

async function leavesOnceHerWalletHasGas({ name, account, page }) {
  await button(page, "Take out").click();
  await look(page, `${name}-take-out`);
  await button(page, "The hub does not help?").click();
  await page.getByText("Send it some ETH").waitFor();
  assert.match(await fact(page, "Gas"), /^Your wallet pays it/);
  await button(page, "Start the dispute").click();
  await page.getByRole("alert").getByText("takes gas, or a watchtower").waitFor();
  await look(page, `${name}-no-gas`);
  await run("devnet", "--dir", directory, "fund", account.address, "0.1", "ETH");
  await page.getByText("Send it some ETH").waitFor({ state: "detached" });
  await button(page, "Start the dispute").click();
  await page.getByText("Have this page open after").waitFor();
  await look(page, `${name}-disputed`);
}

const hasHerFunds = ({ account, inWallet }) =>
  until(async () => (await main.tokensOf(account.address)) === inWallet + BALANCE);

await inBrowser(async () => {
  const users = await Promise.all(
    ["cheated", "guarded", "moved", "alone"].map((name) => step(joins, name, { withTower: name !== "alone" })),
  );
  const [cheated, guarded, moved, alone] = users;
  const clients = [cheated, guarded, moved];
  await tower.list(clients.map(({ address }) => address));
  await Promise.all(users.map((user) => step(paysAndIsPaid, user)));
  await Promise.all(clients.map((user) => step(seesThatTheTowerGuards, user)));
  await Promise.all(users.map(({ page }) => page.close()));
  process.kill(hub.pid, "SIGKILL");

  const isAnswered = await step(disputeAsTheHub, cheated.address);
  await until(isAnswered);
  await Promise.all([
    step(recoversWithTheTowerOnAnotherDevice, cheated).then(() =>
      cheated.page.getByText("also if this page is closed").waitFor(),
    ),
    step(comesBack, guarded).then(() => step(leavesWithTheTowersGas, guarded, "Take out")),
    step(recoversWithTheTowerOnAnotherDevice, moved).then(() =>
      step(leavesWithTheTowersGas, moved, "Get my funds back"),
    ),
    step(comesBack, alone).then(() => step(leavesOnceHerWalletHasGas, alone)),
  ]);

  await Promise.all([cheated, guarded, alone].map(({ page }) => page.close()));
  await run("devnet", "--dir", directory, "advance", "600");
  await heading(moved.page, `Sent ${formatEther(BALANCE)} TST to your wallet`);
  await Promise.all(clients.map(hasHerFunds));
  for (const user of [guarded, alone]) {
    await step(comesBack, user);
    await user.page.getByRole("listitem").getByText(`−${formatEther(BALANCE)} TST`).waitFor();
    await balanceIs(user.page, 0n);
    await look(user.page, `${user.name}-paid`);
  }
  await hasHerFunds(alone);
  for (const { account } of clients) {
    assert.equal(await main.client.getTransactionCount(account), 0);
  }
}).finally(tower.stop);
console.log("The wallet works without its hub.");
