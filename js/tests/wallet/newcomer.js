// The user whom the steps follow, and the payee whom she pays.
import { alice, bob, call, invoiceOfBob, newWallet, tst } from "../peer/devnet.js";
import { deviceOf } from "./browser.js";

export const { wallet: account } = await newWallet();
// A step halts a tab in the debugger, which no worker of its process should have to wait for.
export const phone = await deviceOf(account, { serviceWorkers: "block" });
export const home = await phone.context.newPage();
/** What she should have, in the channel and on chain. */
export const her = { balance: 0n, inWallet: tst(100) };
export const signatures = () => phone.asked.filter((method) => /sign|send/i.test(method));

export const statusAtBob = async ({ lockHash }) => (await call(bob, "invoice_get", { lockHash })).status;

/** With the hub's fee, as a Java peer is quoted it. */
export async function costOf(amount) {
  const { invoice } = await invoiceOfBob(tst(amount));
  return tst(amount) + BigInt((await call(alice, "pay_quote", { invoice })).fee);
}
