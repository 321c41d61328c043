// Replays the Java simulator's traces of peers, from standard input, through the TypeScript rules.
// docs/internals/simulation.md says what must agree.
import assert from "node:assert/strict";
import { createInterface } from "node:readline";
import { load } from "./internals.js";

const rules = await load(
  "in-node",
  "rules/channel",
  "rules/draft",
  "rules/state",
  "rules/disputing",
  "formats/keys",
);

/** How many seconds of the chain's time one side may be ahead with a call or an outcome. */
const SLACK = 6;

const [COIN, TOKEN] = [0, 1].map((last) => `0x${"0".repeat(39)}${last}`);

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
      const entries = reveals.map(({ hash, reveal }) => [hash, reveal]);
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

/** Locks that Java's channel refuses by its node's limits. Here the code around the rules does. */
function refusalsByPolicy({ sent }) {
  return sent
    .flatMap(({ resolutions = [] }) => resolutions)
    .filter(({ outcome }) =>
      ["NO_GAS", "LIMIT_EXCEEDED", "INVOICE_NOT_COVERED"].includes(outcome.failure?.reason),
    )
    .map(({ lockId, outcome }) => ({ type: "resolve", lockId, outcome: outcomeOf(outcome) }));
}

/** What must be the same in the very round. Signatures cover all that is not named here. */
function signedIn(messages) {
  return messages.flatMap((message) => {
    const { type, version, signature } = message;
    if (type === "Reject") {
      const { operation, failure, retryable } = message;
      return `Reject ${version} ${operation} ${failure.reason} ${retryable}`;
    }
    return signature && type !== "SubmitWithdrawal" ? `${type} ${version ?? ""} ${signature}` : [];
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
    ...messages
      .filter(({ withdrawal }) => withdrawal)
      .map(({ signature }) => `delegation ${signature}`),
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
  /** Calls in which the two may differ, since the two have other tables of gas. */
  excused = new Set();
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

  restore({ entries, isRecovered }) {
    const onlyTheKey = isRecovered && entries === 1;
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
      unknownWorth: new Set(),
      revealed: new Map(Object.entries(round.revealed)),
    };
    let known = this.state;
    const inputs = round.inputs.flatMap((input, at) => {
      const ours = inputsOf(input, known, round.refusals[at]);
      known = { ...known, facts: ours[0]?.facts ?? known.facts };
      return ours.map((one) => ({ ...one, refusedByJava: round.refusals[at]?.reason }));
    });
    inputs.push(...refusalsByPolicy(round));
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

  /**
   * Only a Java node goes on with a frozen channel, slows down for a hub that is overloaded, or takes
   * parts over several channels, of which one gets its secret however late if another has had it.
   */
  leavesCommonGround({ inputs, refusals, now, fresh }) {
    const isLatePart = ({ lock, note } = {}) =>
      note?.meta.startsWith("part:") &&
      !(fresh && now + this.trace.timing.margin < lock.expiry && !this.state.dispute);
    return inputs.some(
      (input, at) =>
        (input.outcome?.secret && isLatePart(this.state.claims.get(input.lockId))) ||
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
    const byUs = signedIn(sent).filter(isNew(this.signedByUs)).sort().join();
    const byJava = signedIn(javaSent).filter(isNew(this.signedByJava)).sort().join();
    assert.ok(byUs === byJava, `TypeScript signs [${byUs}], and Java [${byJava}]`);
    const wasGiven = ({ payment, lockId }) =>
      lockId > 0n ||
      !round.inputs.some((input) => input.type === "Inquire" && input.payment === payment);
    const note = (first, acts) =>
      acts.forEach((act) => first.has(act) || first.set(act, round.now));
    note(this.java, actsIn(javaSent, round.submitted, round.outcomes.filter(wasGiven)));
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
    const halves = rules.inOrder(this.state, this.state.own, this.state.theirs);
    // Nothing is at stake once the chain has our halves, which must not excuse that call.
    if (
      this.state.facts.held?.some(({ version }, side) => halves[side].half.version > version) &&
      rules.atStake(this.state, TOKEN) === 0n &&
      rules.atStake(this.state, COIN) < 5n * round.dust[COIN]
    ) {
      this.excused.add(actsIn([], [{ type: "dispute", halves }], [])[0]);
    }
    const isSmall = (asset) =>
      rules.balanceOf(this.state, this.state.own, asset) < 5n * round.dust[asset];
    const { facts, dispute, closing } = this.state;
    if (facts.held && !dispute?.chosen && !closing && [COIN, TOKEN].every(isSmall)) {
      const settle = { type: "settle", halves: facts.held, assets: rules.unpaidAssets(facts) };
      this.excused.add(actsIn([], [settle], [])[0]);
    }
    for (const { lock, secret } of this.state.claims.values()) {
      const isDue = this.state.dispute || round.now + this.trace.timing.margin >= lock.expiry;
      const wentAlong =
        !isDue && [this.java, this.ours].some((acts) => acts.has(`reveal ${secret}`));
      if (secret && (wentAlong || !round.hasGas || lock.amount < round.dust[lock.asset])) {
        this.excused.add(`reveal ${secret}`);
      }
    }
  }

  /** What one side did, and the other did not do in time. */
  differences(isWhole) {
    const lacking = (one, other, who) =>
      [...one]
        .filter(([act, at]) => (other.get(act) ?? (isWhole ? Infinity : this.now)) > at + SLACK)
        .filter(([act]) => !this.excused.has(act))
        .map(([act, at]) => `${who} at ${at}: ${act}`);
    return [
      ...lacking(this.java, this.ours, "only Java"),
      ...lacking(this.ours, this.java, "only TypeScript"),
    ];
  }
}

const faults = [];
const plots = new Set();
const agreed = {};
let traces = 0;
let rounds = 0;
for await (const line of createInterface({ input: process.stdin })) {
  const trace = JSON.parse(line, revive);
  const replay = new Replay(trace);
  const name = `seed ${trace.seed}, ${trace.name}`;
  let steps = 0;
  try {
    const isWhole = trace.steps.every((step) => (steps++, replay.take(step)));
    faults.push(...replay.differences(isWhole).map((one) => `${name}, ${one}`));
  } catch (error) {
    faults.push(`${name}, step ${steps}: ${error.message}`);
  }
  trace.plots.forEach((plot) => plots.add(plot));
  for (const act of [...replay.signedByUs, ...replay.ours.keys()]) {
    const [kind] = act.split(" ");
    agreed[kind] = (agreed[kind] ?? 0) + 1;
  }
  traces++;
  rounds += trace.steps.slice(0, steps).filter(({ type }) => type === "Round").length;
}
assert.ok(faults.length === 0, faults.join("\n"));
console.log(JSON.stringify({ traces, rounds, agreed, plots: [...plots] }));
