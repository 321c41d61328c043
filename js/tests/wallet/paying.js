// Paying and being paid in the wallet's own tab.
import { alice, assetId, bob, call, invoiceOfBob, tst } from "../peer/devnet.js";
import { balanceIs, button, heading, look, sumOf, walletUrl } from "./browser.js";
import { her, home } from "./newcomer.js";

export async function sheIsPaid() {
  await button(home, "Receive").click();
  await home.getByLabel("Amount in TST").fill("2");
  await home.getByLabel("What it is for").fill("Lunch");
  await button(home, "Make an invoice").click();
  await home.getByRole("img", { name: "QR code of the invoice" }).waitFor();
  await look(home, "receive");
  await call(alice, "pay_send", { invoice: await home.getByRole("textbox").inputValue() });
  await heading(home, "Received 2 TST");
  await button(home, "Done").click();
  await balanceIs(home, (her.balance += tst(2)));
}

export async function sheTipsAndAReloadSaysSo() {
  const { address } = await call(bob, "address_create", { assetId, memo: "Bob's tip jar" });
  await home.goto(`${walletUrl}#pay=${address}`);
  await home.getByLabel("Amount in TST").fill("0,25");
  await home.getByLabel("A note").fill("Thanks");
  await button(home, "Continue").click();
  her.balance -= await sumOf(home, "Total");
  await button(home, /^Pay 0.25/).click();
  await heading(home, "Paid 0.25 TST");
  await home.reload();
  await home.getByText("You sent this payee 0.25 TST").waitFor();

  const { invoice } = await call(bob, "invoice_create", { assetId });
  await home.goto(`${walletUrl}#pay=${invoice}`);
  await home.getByText("Bob's tip jar").waitFor({ state: "detached" });
  await home.getByLabel("Amount in TST").fill("0.125");
  await button(home, "Continue").click();
  her.balance -= await sumOf(home, "Total");
  await button(home, /^Pay 0.125/).click();
  await heading(home, "Paid 0.125 TST");
  await home.reload();
  await heading(home, "You have already paid 0.125 TST");
  await button(home, "Done").click();
  await balanceIs(home, her.balance);
}

export async function aCancelledInvoiceIsNotPaidAndItsReasonIsQuoted() {
  const { invoice, lockHash } = await invoiceOfBob(tst(1));
  await call(bob, "invoice_cancel", { lockHash });
  await home.goto(`${walletUrl}#pay=${invoice}`);
  await button(home, /^Pay 1/).click();
  await heading(home, "Not paid");
  await home.getByRole("alert").getByText(/a stranger's words: “.+”/).waitFor();
  await button(home, "Done").click();
  await balanceIs(home, her.balance);
}
