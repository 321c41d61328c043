// Peers on a running devnet, and the links by which their hub fails them.
import assert from "node:assert/strict";
import { connect } from "node:net";
import { pipeline } from "node:stream";
import { Peer } from "sluice-peer";
import {
  alice,
  assetId,
  call,
  chain,
  invoiceOfBob,
  link,
  listen,
  newDirectory,
  newWallet,
  tst,
  until,
} from "./devnet.js";
import { load } from "./internals.js";

export const inner = await load(
  "chain/contracts",
  "formats/bytes",
  "formats/checked-text",
  "formats/join-link",
  "formats/digests",
  "formats/keys",
  "rules/half",
);
const { disputeTimeout } = inner.readJoinLink(link).chains[0];
const UPDATE_WITH_A_LOCK_BYTES = 230;

export const spendable = (peer) =>
  BigInt(peer.status().balances.find((one) => one.assetId === assetId).spendable);
export const cost = ({ amount, fee }) => BigInt(amount) + BigInt(fee);
export const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);

export async function open(test, options) {
  const peer = await Peer.open({ link, rpcUrl: chain.rpcUrl, ...options });
  test.after(() => peer.stop());
  return peer;
}

/** Its status at a moment at which it has the hub and a current head. */
export const whenCurrent = (peer) =>
  until(() => {
    const status = peer.status();
    return status.connected && status.chainCurrent && status;
  });

/** A peer with 50 TST in its channel, and 50 in its wallet. */
export async function funded(test, more) {
  const { key, wallet } = await newWallet();
  const options = { wallet, directory: newDirectory(), ...more };
  const peer = await open(test, options);
  await peer.deposit("50 TST");
  return { key, wallet, options, peer };
}

export async function payBob(peer, amount) {
  const payment = await peer.pay((await invoiceOfBob(tst(amount))).invoice);
  assert.equal(payment.status, "succeeded", payment.failure?.message);
  return payment;
}

export async function sellToAlice(peer, amount) {
  const bill = await peer.invoice(`${amount} TST`, { memo: "a coffee" });
  assert.equal((await call(alice, "pay_send", { invoice: bill.invoice })).status, "succeeded");
  return bill.paid;
}

/** The same link, to another port. */
function linkTo(port) {
  const from = inner.readChecked("sluicejoin1", link);
  const start = from.bytes(21);
  from.list(() => from.text());
  const endpoint = inner.sized(inner.utf8(`ws://127.0.0.1:${port}/`));
  return inner.writeChecked(
    "sluicejoin1",
    inner.join(start, "0x01", endpoint, from.bytes(from.left)),
  );
}

export const linkToNobody = async (test) =>
  linkTo(await listen(test, (socket) => socket.destroy()));

/** A link to the hub, which falls silent once it has sent its next lock. */
export async function failingLink(test) {
  const { port } = new URL(inner.readJoinLink(link).endpoints.find((one) => one.startsWith("ws")));
  let phase = "open";
  const own = await listen(test, (socket) => {
    const upstream = connect(port, "127.0.0.1");
    pipeline(socket, upstream, () => socket.destroy());
    upstream.on("data", (bytes) => {
      if (phase !== "silent") {
        socket.write(bytes);
      }
      phase = phase === "failing" && bytes.length > UPDATE_WITH_A_LOCK_BYTES ? "silent" : phase;
    });
  });
  return { link: linkTo(own), fail: () => (phase = "failing") };
}

export async function passDeadline(peer, { client }) {
  await until(() => peer.status().disputeDeadline);
  await client.increaseTime({ seconds: disputeTimeout });
}
