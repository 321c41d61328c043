// Joining: a newcomer's first funds, a wallet that cannot find its key, and a host that is down.
import assert from "node:assert/strict";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { main, tst } from "../peer/devnet.js";
import { balanceIs, button, device, heading, isKept, look, ownAddress, sumOf, walletUrl } from "./browser.js";
import { account, her, home, signatures } from "./newcomer.js";
import { siteUrl } from "./site.js";
import { hostWallet } from "./static-host.js";

export async function aNewcomerJoinsAndAddsFundsByKeyboard() {
  await home.goto(walletUrl);
  await button(home, "Connect wallet").waitFor();
  await look(home, "join");
  await button(home, "Connect wallet").press("Enter");
  await button(home, "Add funds").press("Enter");
  await home.getByText("Your wallet has 100 TST").waitFor();
  await home.getByLabel("Amount in TST").fill("1,000");
  await home.keyboard.press("Enter");
  await home.getByRole("alert").getByText("no commas").waitFor();
  await home.getByLabel("Amount in TST").fill("50");
  await look(home, "add");
  await home.keyboard.press("Enter");
  await home.getByText("No watchtower guards this channel").waitFor();
  await button(home, "Add 50 TST").press("Enter");
  await home.getByRole("alert").getByText("Tick the box").waitFor();
  assert.deepEqual(signatures(), ["personal_sign", "personal_sign"]);
  await home.getByLabel("Go on without a watchtower").press("Space");
  her.inWallet -= await sumOf(home, "From your wallet");
  await look(home, "check-add");
  await button(home, "Add 50 TST").press("Enter");
  await heading(home, "Added 50 TST");
  await look(home, "added");
  await button(home, "Done").press("Enter");
  await balanceIs(home, (her.balance = tst(50)));
  assert.equal(await main.tokensOf(account.address), her.inWallet);
}

export async function aWalletThatSignsDifferentlyEachTimeMustSaveItsKey() {
  const { address } = privateKeyToAccount(generatePrivateKey());
  const connect = async (url, key) => {
    const methods = { personal_sign: () => generatePrivateKey() };
    const { context } = await device(address, methods, { serviceWorkers: "block" });
    const page = await context.newPage();
    await page.goto(url);
    await page.getByText("More options").click();
    await page.getByLabel("Saved key").fill(key);
    await button(page, "Connect wallet").click();
    return page;
  };
  const page = await connect(walletUrl, "");
  await heading(page, "Save your key");
  const key = await page.locator("code").innerText();
  await look(page, "key");
  await button(page, "I have saved it").click();
  await page.getByLabel("The last 6").fill("no");
  await button(page, "Continue").click();
  await page.getByRole("alert").waitFor();
  await page.getByLabel("The last 6").fill(key.slice(-6));
  await button(page, "Continue").click();
  assert.equal(await ownAddress(page), privateKeyToAccount(key).address.toLowerCase());
  const again = await connect(`${siteUrl}/static/`, key);
  assert.equal(await ownAddress(again), privateKeyToAccount(key).address.toLowerCase());
  await Promise.all([page.close(), again.close()]);
}

export async function thePageOpensWhileItsHostIsDown() {
  let isDown = false;
  const url = await hostWallet(() => isDown && 502);
  const { context } = await device(account.address, {});
  const page = await context.newPage();
  await page.goto(url);
  await isKept(page);
  isDown = true;
  await page.reload();
  await button(page, "Connect wallet").waitFor();
  await context.close();
}
