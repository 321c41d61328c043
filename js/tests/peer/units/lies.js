// The rules against the lies and mishaps that the simulator's traces do not have, or only rarely.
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
      reasons: reports.flatMap((report) => report.failure?.reason ?? []),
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
    return this.hear({ type: "Accept", version: half.version, signature: this.sign(half) });
  }

  read(time, revealedAt) {
    const reveal = revealedAt && { time: revealedAt, secret };
    return this.tell({ type: "reveals", record: { time, reveals: new Map([[lock.hash, reveal]]) } });
  }

  withOurLock() {
    this.tell({ ...lock, type: "lock", payment: "one", note });
    this.accept();
    return this;
  }

  withTheirLock() {
    assert.equal(this.update({ type: "AddLock", lock, note }).sent[0].type, "Accept");
    return this;
  }
}

const pay = { type: "Pay", asset, amount: 1n };
const cancel = { type: "CancelLock", lockId: 1n };
const tick = { type: "tick" };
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
      return channel.read(600, time).reported;
    };
    assert.deepEqual([499, 500].map(reportedFor), [["received"], []]);
  });
});

describe("a payer", () => {
  it("settles a lock only for its own secret", () => {
    const channel = new Channel().withOurLock();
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

  it("does not call a lock unpaid that it may have settled in the lost time", () => {
    const reasonsAfter = (...types) => {
      const channel = new Channel().withOurLock();
      types.forEach((type) => channel.tell({ type }));
      return channel.read(600).reasons;
    };
    assert.deepEqual(
      [reasonsAfter(), reasonsAfter("freeze"), reasonsAfter("freeze", "resume")],
      [["EXPIRED"], ["HISTORY_LOST"], ["HISTORY_LOST"]],
    );
  });

  it("does not take another node's loss of data for its own", () => {
    const channel = new Channel().withOurLock();
    const outcome = { failure: { ...failure, reason: "HISTORY_LOST" } };
    channel.hear({ type: "Resolve", resolutions: [{ lockId: 1n, outcome }] });
    assert.deepEqual(channel.accept().reasons, ["FORWARD_FAILED"]);
  });
});

describe("a reorg", () => {
  const revealed = () => {
    const channel = new Channel().withTheirLock();
    channel.tell(giveSecret);
    channel.now = 460;
    channel.read(450, 445);
    return channel;
  };

  it("that drops a reveal has it made again", () => {
    const channel = revealed();
    assert.deepEqual(channel.tell(tick).calls, []);
    channel.read(455);
    assert.deepEqual(channel.tell(tick).calls, ["reveal"]);
  });

  it("that turns an outcome round freezes the channel, until it is resumed", () => {
    const [payee, payer] = [revealed(), new Channel().withOurLock()];
    payer.read(501);
    const statuses = () => {
      payee.read(502);
      payer.read(502, 499);
      return [payee, payer].map(({ state }) => rules.statusOf(state));
    };
    assert.deepEqual(statuses(), ["frozen", "frozen"]);
    [payee, payer].forEach((channel) => channel.tell({ type: "resume" }));
    assert.deepEqual(statuses(), ["closing", "closing"]);
  });

  it("that drops a deposit leaves no waiting lock to get a secret", () => {
    const channel = new Channel().withTheirLock();
    channel.tell({ type: "facts", facts: rules.NO_FACTS });
    const [{ outcome }] = channel.tell({ type: "resume" }).sent[0].resolutions;
    assert.equal(outcome.failure.reason, "INSUFFICIENT_FUNDS");
  });
});

describe("a dispute of ours", () => {
  it("waits for a Sync again after a restart, however the chain's time jumps", () => {
    const channel = new Channel();
    channel.tell({ type: "dispute" });
    Object.assign(channel, { memory: rules.NO_MEMORY, now: 200 });
    const { sent, calls } = channel.tell({ type: "woke" });
    assert.deepEqual([sent[0].type, calls], ["Sync", []]);
    channel.now = 300;
    assert.deepEqual([tick, tick].map((one) => channel.tell(one).calls), [[], ["dispute"]]);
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

  it("gives way to a dispute if newer halves turn up after it", () => {
    const [channel, lost] = [new Channel(), new Channel()];
    lost.update(pay);
    ["freeze", "resume"].forEach((type) => channel.tell({ type }));
    channel.accept();
    close(channel);
    const { own, theirs } = channel.state;
    const signature = hub.sign(rules.closeDigest(channel.state, own.half, theirs.half));
    assert.deepEqual(channel.hear({ type: "Close", finalVersion: 0n, signature }).calls, ["close"]);

    channel.tell({ type: "towerHalves", halves: [lost.state.theirs] });
    channel.now += 451;
    assert.deepEqual([tick, tick].flatMap((one) => channel.tell(one).calls), []);
    const sync = { type: "Sync", senderHalf: theirs, recipientHalf: own, reply: true };
    assert.deepEqual(channel.hear(sync).calls, ["dispute"]);
  });
});
