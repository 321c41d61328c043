// Replays the Java simulator's traces of peers, from standard input, through the TypeScript rules.
// docs/internals/simulation.md says what must agree.
import assert from "node:assert/strict";
import { createInterface } from "node:readline";
import { load } from "./internals.js";

const rules = await load("in-node", "rules/channel", "rules/draft", "rules/state", "formats/keys");

/** How many seconds of the chain's time one side may be ahead with a call or an outcome. */
const SLACK = 6;

const text = (value) =>
  JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `${part}n` : part));
const revive = (_, value) =>
  typeof value === "string" && /^\d+n$/.test(value)
    ? BigInt(value.slice(0, -1))
    : (value ?? undefined);

const failureOf = ({ reason, detail, node }) => ({ reason, detail, node });
const outcomeOf = ({ secret, failure }) => (secret ? { secret } : { failure: failureOf(failure) });

function messageOf(message) {
  switch (message.type) {
    case "Reject":
      return { ...message, operation: message.operation < 0 ? undefined : message.operation };
    case "Resolve": {
      const resolutions = message.resolutions.map((one) => ({
        ...one,
        outcome: outcomeOf(one.outcome),
      }));
      return { ...message, resolutions };
    }
    default:
      return message;
  }
}

function factsAfter({ params, facts }, events) {
  const next = { ...facts, accounts: structuredClone(facts.accounts) };
  for (const event of events) {
    const account =
      event.asset && (next.accounts[event.asset] ??= structuredClone(rules.NO_ACCOUNT));
    const side = event.party === params.alice.signer ? 0 : 1;
    if (event.type === "Deposited" || event.type === "Withdrawn") {
      const totals = account[event.type.toLowerCase()];
      totals[side] = rules.higher(totals[side], event.total);
    } else if (event.type === "Disputed") {
      Object.assign(next, { deadline: event.deadline, held: [event.aliceHalf, event.bobHalf] });
    } else if (event.type === "PaidOut") {
      account.paidOut = [event.toAlice, event.toBob];
    } else {
      next.concluded = true;
    }
  }
  return next;
}

const SIGNALS = {
  WOKE: [{ type: "woke" }],
  TICK: [{ type: "tick" }],
  CONNECTED: [{ type: "connected" }],
  CLOSE: [{ type: "close", feePaid: false }],
  DISPUTE: [{ type: "dispute" }],
};

/** What a Java input is to these rules. A few concern only the Java node's own tables. */
function inputsOf(input, state, wasRefused) {
  // The package makes these two checks before the rules hear of a command.
  if (
    wasRefused?.reason === "NO_GAS" ||
    (input === "CLOSE" && wasRefused?.reason === "PEER_OFFLINE")
  ) {
    return [];
  }
  const { payment, asset, amount, lockId } = input;
  switch (input.type ?? input) {
    case "SendLock": {
      const { plan, hash, note } = input;
      return [
        { type: "lock", payment, asset, hash, amount: plan.amount, expiry: plan.expiry, note },
      ];
    }
    case "SendPayment":
      return [{ type: "pay", payment, asset, amount }];
    case "Withdraw":
      return [{ ...input, type: "withdraw" }];
    case "FromPeer":
      return [{ type: "message", message: messageOf(input.message) }];
    case "FromChain":
      return [{ type: "facts", facts: factsAfter(state, input.events) }];
    case "RevealsRead": {
      const { blockTime: time, reveals } = input.record;
      const entries = Object.entries(reveals).map(([hash, one]) => [
        hash,
        one.time ? one : undefined,
      ]);
      return [{ type: "reveals", record: { time, reveals: new Map(entries) } }];
    }
    case "InvoiceChecked":
      return [{ type: "resolve", lockId, outcome: outcomeOf(input.outcome) }];
    case "ResolveTransfer": {
      const outcome = input.secret
        ? { secret: input.secret }
        : { failure: { reason: "CANCELLED" } };
      return wasRefused ? [] : [{ type: "resolve", lockId, outcome }];
    }
    case "RESUME":
      return wasRefused ? [] : [{ type: "resume" }, ...SIGNALS.CLOSE];
    case "Inquire":
    case "ReportsRecorded":
      return [];
    default:
      return SIGNALS[input] ?? assert.fail(`the replay does not know ${text(input)}`);
  }
}

/** What must be the same in the very round. Signatures cover all that is not named here. */
function signedIn(messages) {
  return messages.flatMap((message) => {
    const { type, version, signature } = message;
    if (type === "Reject") {
      const { operation, failure, retryable } = message;
      return `Reject ${version} ${operation} ${failure.reason} ${retryable}`;
    }
    return signature ? `${type} ${version ?? ""} ${signature}` : [];
  });
}

/** What may come a little sooner or later. */
function actsIn(messages, calls, outcomes) {
  const half = (one) =>
    text([one.version, one.totals.map(({ paid }) => paid), one.locks.map(({ id }) => id)]);
  return [
    ...messages.flatMap(({ resolutions = [] }) =>
      resolutions.flatMap(({ lockId, outcome }) =>
        outcome.secret ? `secret ${lockId} ${outcome.secret}` : `refusal ${lockId}`,
      ),
    ),
    ...calls.flatMap((call) => {
      const halves = call.halves ?? [call.aliceHalf, call.bobHalf];
      switch (call.type.toLowerCase()) {
        case "withdraw":
          return `withdraw ${call.signature}`;
        case "dispute":
          return `dispute ${halves.map((one) => one.payerSignature + one.payeeSignature)}`;
        case "settle":
          return `settle ${halves.map(half)} ${call.assets}`;
        case "close":
          return `close ${call.signatures ?? [call.aliceSignature, call.bobSignature]} ${call.assets}`;
        default:
          return call.secrets.map((secret) => `reveal ${secret}`);
      }
    }),
    ...outcomes.map(({ type, payment }) => `${type.toLowerCase()} ${payment}`),
  ];
}

class Replay {
  /** For each side, when it first did each thing. */
  java = new Map();
  ours = new Map();
  signedByJava = new Set();
  signedByUs = new Set();
  journal = [];
  memory = rules.NO_MEMORY;
  restores = 0;

  constructor(trace) {
    this.trace = trace;
    this.signer = rules.signerOf(trace.key);
    this.state =
      this.stored =
      this.journal[1] =
        rules.newChannel(trace.params, this.signer.address, false);
  }

  /** False where the trace leaves what both implement. */
  take(step) {
    switch (step.type) {
      case "Stored":
        this.stored = this.journal[step.entries] = this.state;
        return true;
      case "Loaded":
        [this.state, this.memory] = [this.stored, rules.NO_MEMORY];
        return true;
      case "Restored":
        return this.restore(step);
      default:
        return this.decide(step);
    }
  }

  restore({ entries, onlyTheKey }) {
    // A second backup may be of either past.
    if (this.restores++ > 0 && !onlyTheKey) {
      return false;
    }
    this.stored = onlyTheKey
      ? rules.newChannel(this.trace.params, this.signer.address, true)
      : this.journal[entries];
    this.mustFreeze = true;
    return true;
  }

  decide(round) {
    if (this.leavesCommonGround(round)) {
      return false;
    }
    const context = {
      ...round,
      signer: this.signer,
      timing: this.trace.timing,
      dust: new Map(Object.entries(round.dust)),
      revealed: new Map(Object.entries(round.revealed)),
    };
    let known = this.state;
    const inputs = round.inputs.flatMap((input, at) => {
      const ours = inputsOf(input, known, round.refusals[at]);
      known = { ...known, facts: ours[0]?.facts ?? known.facts };
      return ours.map((one) => ({ ...one, refusedByJava: round.refusals[at]?.reason }));
    });
    if (this.mustFreeze) {
      inputs.unshift({ type: "freeze" });
    }
    const decision = rules.decide(this.state, this.memory, context, inputs);
    [this.state, this.memory] = [decision.state, decision.memory];
    inputs.forEach(({ payment, refusedByJava }, at) => {
      assert.ok(
        !payment || decision.refusals[at]?.reason === refusedByJava,
        `${payment}: ${decision.refusals[at]?.reason} and ${refusedByJava}`,
      );
    });
    this.compare(round, decision);
    return true;
  }

  /** A Java node can go on with a frozen channel, and slows down for a hub that is overloaded. */
  leavesCommonGround({ inputs, refusals }) {
    return inputs.some(
      (input, at) =>
        (input === "RESUME" && !refusals[at] && !this.state.recovered) ||
        input.message?.resolutions?.some(({ outcome }) => outcome.failure?.reason === "BUSY"),
    );
  }

  compare(round, { effects, reports }) {
    const [javaSent, sent] = [
      round.sent.map(messageOf),
      effects.flatMap(({ message }) => message ?? []),
    ];
    const isNew = (seen) => (one) => !seen.has(one) && seen.add(one);
    assert.deepEqual(
      signedIn(sent).filter(isNew(this.signedByUs)).sort(),
      signedIn(javaSent).filter(isNew(this.signedByJava)).sort(),
    );
    const note = (first, acts) =>
      acts.forEach((act) => first.has(act) || first.set(act, round.now));
    note(this.java, actsIn(javaSent, round.submitted, round.outcomes));
    const outcomes = reports.filter(({ payment }) => payment);
    note(
      this.ours,
      actsIn(
        sent,
        effects.flatMap(({ call }) => call ?? []),
        outcomes,
      ),
    );
    this.now = round.now;
  }

  differences() {
    const lacking = (one, other, who) =>
      [...one]
        .filter(
          ([act, at]) =>
            (other.get(act) ?? this.now) > at + SLACK || (!other.has(act) && this.isWhole),
        )
        .map(([act, at]) => `${who} ${act} at ${at} (other: ${other.get(act)})`);
    return [...lacking(this.java, this.ours, "JAVA"), ...lacking(this.ours, this.java, "TS")];
  }
}

let count = 0;
for await (const line of createInterface({ input: process.stdin })) {
  const trace = JSON.parse(
    line
      .replaceAll('":null', '":{}')
      .replace(/"(fee|secret|signature|node|request|transaction)":\{\}/g, '"$1":null'),
    revive,
  );
  const replay = new Replay(trace);
  let at = 0;
  count++;
  try {
    replay.isWhole = trace.steps.every((step) => (at++, replay.take(step)));
    replay
      .differences()
      .forEach((one) =>
        console.log(`${trace.seed} ${trace.name} ${one.replace(/(0x\w{6})\w+/g, "$1")}`),
      );
  } catch (error) {
    console.log(
      `${trace.seed} ${trace.name} step ${at} DIVERGES ${error.actual !== undefined && error.expected !== true ? `ts ${text(error.actual)} java ${text(error.expected)}` : error.stack.slice(0, 300)}`.replace(
        /(0x\w{6})\w+/g,
        "$1",
      ),
    );
  }
}
console.log(count);
