// Refunds an order in whole. Usage: node refund.js ORDER
// It is apart from the server, so that the token that faces the internet can move no funds.
import { call, invoiceOf } from "./sluice.js";

const order = process.argv[2];
const invoice = order && (await invoiceOf(order));
if (!invoice) {
  console.error("Name an order of this shop's: node refund.js ORDER");
  process.exit(2);
}

// With this id, a second run gives the same refund, and pays nothing more.
const refund = await call("invoice_refund", {
  lockHash: invoice.lockHash,
  paymentId: `refund-${order}`,
});
console.log(`The refund of ${order}: ${refund.status}`, refund.failure?.detail ?? "");
process.exitCode = refund.status === "failed" ? 1 : 0;
