// Taking funds out with the hub's help. hub-gone.js does without it.
import assert from "node:assert/strict";
import { formatEther } from "viem";
import { main, tst } from "../peer/devnet.js";
import { balanceIs, button, heading, look, sumOf, walletUrl } from "./browser.js";
import { account, her, home, phone, signatures } from "./newcomer.js";

export async function sheTakesOutAPart() {
  await button(home, "Take out").click();
  await button(home, "The hub does not help?").click();
  await home.getByText("Your wallet has too little gas").waitFor();
  await button(home, "Start the dispute").click();
  await home.getByRole("alert").getByText("takes gas, or a watchtower").waitFor();
  await button(home, "Back").click();
  await home.getByRole("alert").waitFor({ state: "detached" });
  await home.getByLabel("Amount in TST").fill("10");
  await button(home, "Continue").click();
  const fee = await sumOf(home, "Hub's fee");
  await button(home, "Take out").click();
  await heading(home, "Sent 10 TST to your wallet");
  await button(home, "Done").click();
  await balanceIs(home, (her.balance -= tst(10) + fee));
  assert.equal(await main.tokensOf(account.address), (her.inWallet += tst(10)));
}

export async function sheClearsTheSitesDataRecoversAndTakesOutTheRest() {
  assert.deepEqual(signatures(), ["personal_sign", "personal_sign", "eth_signTypedData_v4"]);
  assert.equal(phone.asked.at(-1), "eth_signTypedData_v4", "nothing was asked after the deposit");
  await home.goto("about:blank");
  const inspector = await phone.context.newCDPSession(home);
  await inspector.send("Storage.clearDataForOrigin", { origin: new URL(walletUrl).origin, storageTypes: "all" });
  await home.goto(walletUrl);
  await button(home, "Connect wallet").click();
  await home.getByText("Nothing yet on this device").waitFor();
  await balanceIs(home, her.balance);
  await look(home, "recovered");
  await button(home, "Get my funds back").click();
  await button(home, "Take out everything").click();
  const rest = her.balance - (await sumOf(home, "Hub's fee"));
  await look(home, "check-take-out");
  await button(home, "Take out").click();
  await heading(home, `Sent ${formatEther(rest)} TST to your wallet`);
  assert.equal(await main.tokensOf(account.address), her.inWallet + rest);
  assert.equal(await main.client.getBalance(account), 0n);
  assert.equal(await main.client.getTransactionCount(account), 0);
  assert.deepEqual(signatures().slice(3), ["personal_sign", "personal_sign"]);
}
