// The rules against a hub's lies that the simulator's cheaters do not tell, or only rarely.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { asset, hub, peer as rules, signer } from "./core.js";

const secret = rules.fixed(5, 32);
const note = { purpose: "INVOICE", route: [], payeeData: "0x", meta: "" };
const lock = { id: 1n, asset, amount: 5n, hash: rules.sha256(secret), expiry: 500 };
const failure = { reason: "CANCELLED", detail: "" };
const factsWith = (withdrawn) => ({
  accounts: { [asset]: { deposited: [50n, 50n], withdrawn } },
  concluded: false,
});

/** A funded channel that is synced. The test plays the hub. */
class Channel {
  memory = { ...rules.NO_MEMORY, synced: true };
  now = 100;

  constructor() {
    const [alice, bob] = [signer, hub].map(({ address }) => ({ signer: address, payout: address }));
    const ledger = { chainId: 1, contract: asset };
    const params = { ledger, alice, bob, disputeTimeout: 900, salt: secret };
    this.state = { ...rules.newChannel(params, signer.address, false), facts: factsWith([0n, 0n]) };
  }

  tell(input) {
    const context = {
      signer,
      timing: { margin: 60, staleness: 9, confirmation: 9, inclusion: 9 },
      now: this.now,
      confirmedTime: this.now,
      fresh: true,
      connected: true,
      dust: new Map([
        [asset, 1n],
        [rules.ZERO_ADDRESS, 20n],
      ]),
      unknownWorth: new Set(),
      revealed: new Map(),
    };
    const { state, memory, effects, reports } = rules.decide(this.state, this.memory, context, [
      input,
    ]);
    Object.assign(this, { state, memory });
    return {
      calls: effects.flatMap(({ call }) => call?.type ?? []),
      sent: effects.flatMap(({ message }) => message ?? []),
      reported: reports.map(({ type }) => type),
    };
  }

  hear(message) {
    return this.tell({ type: "message", message });
  }

  sign(half, by = hub) {
    return by.sign(rules.halfDigest(this.state, half));
  }

  update(operation, by = hub) {
    const base = this.state.theirs.half;
    const next = new rules.NextHalf(base);
    next.apply(operation);
    const version = (this.state.lastAnswer?.version ?? 0n) + 1n;
    const signature = this.sign(next.build(version), by);
    return this.hear({
      type: "Update",
      baseVersion: base.version,
      version,
      operations: [operation],
      signature,
    });
  }

  accept() {
    const { half } = this.state.offer;
    this.hear({ type: "Accept", version: half.version, signature: this.sign(half) });
  }

  withTheirLock() {
    assert.equal(this.update({ type: "AddLock", lock, note }).sent[0].type, "Accept");
    return this;
  }
}

const pay = { type: "Pay", asset, amount: 1n };
const cancel = { type: "CancelLock", lockId: 1n };
const giveSecret = { type: "resolve", lockId: 1n, outcome: { secret } };
const rejectIn = ({ sent }) => sent[0].failure?.reason;

describe("a payee", () => {
  it("rejects a half that the hub has not signed", () => {
    assert.equal(rejectIn(new Channel().update(pay, signer)), "BAD_SIGNATURE");
  });

  it("rejects a lock that outlives the dispute timeout", () => {
    const far = { type: "AddLock", lock: { ...lock, expiry: 1001 }, note };
    assert.equal(rejectIn(new Channel().update(far)), "EXPIRY_TOO_FAR");
  });

  it("lets only a lock be cancelled that it has refused, and counts it as unpaid", () => {
    const [taken, refused] = [1, 2].map(() => new Channel().withTheirLock());
    taken.tell(giveSecret);
    assert.equal(rejectIn(taken.update(cancel)), "LOCK_NOT_DEAD");
    refused.tell({ ...giveSecret, outcome: { failure } });
    assert.deepEqual(refused.update(cancel).reported, ["unpaid"]);
  });

  it("keeps the secret once the margin has passed", () => {
    const channel = new Channel().withTheirLock();
    channel.now = 440;
    const [{ outcome }] = channel.tell(giveSecret).sent[0].resolutions;
    assert.deepEqual([outcome.secret, outcome.failure.reason], [undefined, "EXPIRY_TOO_SOON"]);
  });

  it("counts a reveal only if it came before the expiry", () => {
    const reportedFor = (time) => {
      const channel = new Channel().withTheirLock();
      channel.tell(giveSecret);
      const reveals = new Map([[lock.hash, { time, secret }]]);
      return channel.tell({ type: "reveals", record: { time: 600, reveals } }).reported;
    };
    assert.deepEqual([499, 500].map(reportedFor), [["received"], []]);
  });
});

describe("a payer", () => {
  it("settles a lock only for its own secret", () => {
    const channel = new Channel();
    channel.tell({ ...lock, type: "lock", payment: "one", note });
    channel.accept();
    const reportedFor = (shown) =>
      channel.hear({ type: "Resolve", resolutions: [{ lockId: 1n, outcome: { secret: shown } }] })
        .reported;
    assert.deepEqual([lock.hash, secret].map(reportedFor), [[], ["succeeded"]]);
  });

  it("does not adopt a rejected half that the hub co-signs after all", () => {
    const channel = new Channel();
    channel.tell({ type: "pay", payment: "one", asset, amount: 1n });
    const { half, signature } = channel.state.offer;
    channel.hear({ type: "Reject", version: 1n, operation: 0, failure, retryable: false });
    const recipientHalf = { half, payerSignature: signature, payeeSignature: channel.sign(half) };
    channel.hear({ type: "Sync", senderHalf: channel.state.theirs, recipientHalf, reply: true });
    assert.deepEqual([channel.state.own.half.version, channel.state.highestSigned], [0n, 2n]);
  });

  it("takes a Sync as an Accept only with its half in the recipient's field", () => {
    const channel = new Channel();
    channel.tell({ type: "pay", payment: "one", asset, amount: 1n });
    const { offer, theirs } = channel.state;
    const { half, signature } = offer;
    const own = { half, payerSignature: signature, payeeSignature: channel.sign(half) };
    const reportedFor = (senderHalf, recipientHalf) =>
      channel.hear({ type: "Sync", senderHalf, recipientHalf, reply: true }).reported;
    assert.deepEqual([reportedFor(own, theirs), reportedFor(theirs, own)], [[], ["succeeded"]]);
  });

  it("freezes at a withdrawal that none of its halves allows", () => {
    const { reported } = new Channel().tell({ type: "facts", facts: factsWith([1n, 0n]) });
    assert.deepEqual(reported, ["froze"]);
  });
});

describe("a Close", () => {
  const close = (channel) => {
    channel.tell({ type: "close", feePaid: false });
    channel.hear({ type: "Close", finalVersion: channel.state.theirs.half.version });
    return channel.state.closing.signature;
  };

  it("is not signed over an open lock", () => {
    assert.equal(close(new Channel().withTheirLock()), undefined);
  });

  it("is the last thing that is signed", () => {
    const channel = new Channel();
    assert.ok(close(channel));
    assert.deepEqual(channel.update(pay).sent, []);
  });
});
