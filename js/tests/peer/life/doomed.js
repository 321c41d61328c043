// A peer that is killed at one of its writes, under load or while it moves funds. Started by kills.js.
import { open } from "node:fs/promises";
import { privateKeyToAccount } from "viem/accounts";
import { Peer } from "sluice-peer";

const { options, key, invoices, write, moment } = await new Promise((resolve) =>
  process.once("message", resolve),
);
const die = () => process.kill(process.pid, "SIGKILL");
const sample = await open(process.execPath);
const file = Object.getPrototypeOf(sample);
await sample.close();
const { write: realWrite, datasync } = file;
let writes = 0;
file.write = async function (bytes, from, length, position) {
  if (++writes === write && moment !== "after") {
    await realWrite.call(this, bytes, from, moment === "amid" ? length >> 1 : 0, position);
    die();
  }
  return realWrite.call(this, bytes, from, length, position);
};
file.datasync = async function () {
  await datasync.call(this);
  if (writes === write) {
    die();
  }
};

const peer = await Peer.open({ ...options, wallet: privateKeyToAccount(key) });
const tell = (news) => process.send(news);
async function pay() {
  for (let invoice; (invoice = invoices.shift());) {
    tell({ paid: await peer.pay(invoice) });
  }
}
async function sell() {
  for (;;) {
    const { invoice, paid } = await peer.invoice("0.02 TST");
    tell({ invoice });
    tell({ received: await paid });
  }
}
if (invoices) {
  await Promise.all([pay(), pay(), pay(), pay(), sell()]);
} else {
  await peer.deposit("50 TST", { paymentId: "in" });
  await peer.withdraw("5 TST", { paymentId: "out" });
  await peer.closeChannel();
  process.exit(0);
}
