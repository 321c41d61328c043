// The one place where anything is stored. It takes all that has arrived as one round, decides,
// stores the round in one write, and only then lets any of it out.
import { SluiceError } from "../errors.ts";
import type { Hex } from "../formats/bytes.ts";
import { type Decision, decide } from "../rules/channel.ts";
import {
  type Context,
  type Effect,
  type Input,
  type Memory,
  NO_MEMORY,
  type Report,
} from "../rules/draft.ts";
import type { ChannelState } from "../rules/state.ts";
import type { Failure } from "../rules/values.ts";
import type { Store } from "../store/store.ts";

export interface Channel {
  readonly state: ChannelState;
  readonly memory: Memory;
}

interface Told {
  input: Input;
  onDecided?: (refusal: Failure | undefined) => unknown;
}

export const channelKey = (id: Hex): string => `channel/${id}`;

export class Round {
  readonly entries = new Map<string, unknown>();
  readonly added = new Map<Hex, Channel>();
  readonly told = new Map<Hex, Told[]>();
  /** What the round's steps have taken for themselves, so that no later step does too. */
  readonly taken = new Set<string>();
  readonly whenStored: (() => void)[] = [];
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  async get<T>(key: string): Promise<T | undefined> {
    return (this.entries.get(key) as T | undefined) ?? this.#store.get<T>(key);
  }

  put(key: string, value: unknown): void {
    this.entries.set(key, value);
  }

  add(state: ChannelState): void {
    this.added.set(state.id, { state, memory: NO_MEMORY });
    this.put(channelKey(state.id), state);
    this.tell(state.id, { type: "connected" });
  }

  /** `onDecided` runs before the decision's reports, and what it puts is stored with this round. */
  tell(channel: Hex, input: Input, onDecided?: Told["onDecided"]): void {
    const told = this.told.get(channel) ?? [];
    this.told.set(channel, told);
    told.push({ input, onDecided });
  }
}

export interface Surroundings {
  context(): Context;
  /** Before the write. */
  onReport(round: Round, channel: ChannelState, report: Report): Promise<void>;
  /** After it. */
  onEffect(channel: ChannelState, effect: Effect): void;
  onRound(): void;
  onHalt(): void;
}

interface Waiting {
  step(round: Round): unknown;
  resolve(value: never): void;
  reject(error: unknown): void;
}

export class Engine {
  /** As stored. */
  readonly channels = new Map<Hex, Channel>();
  /** Once set, nothing more is decided. */
  halted?: SluiceError;
  readonly #store: Store;
  readonly #around: Surroundings;
  readonly #conditions = new Set<() => void>();
  #waiting: Waiting[] = [];
  #running?: Promise<void>;

  constructor(store: Store, around: Surroundings) {
    this.#store = store;
    this.#around = around;
  }

  get backlog(): number {
    return this.#waiting.length;
  }

  get states(): ChannelState[] {
    return [...this.channels.values()].map(({ state }) => state);
  }

  /**
   * Runs a step in the next round, alone, and resolves once that round is stored. A step waits for
   * nothing but the store, and throws only before it has put or told anything.
   */
  run<T>(step: (round: Round) => T | Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.halted) {
        throw this.halted;
      }
      this.#waiting.push({ step, resolve, reject });
      this.#running ??= this.#runRounds();
    });
  }

  /** For what is repeated if it is lost. */
  post(step: (round: Round) => unknown): void {
    this.run(step).catch(() => {});
  }

  /** Resolves with the refusal, if there is one. */
  async ask(channel: Hex, input: Input): Promise<Failure | undefined> {
    let refusal: Failure | undefined;
    await this.run((round) => round.tell(channel, input, (why) => (refusal = why)));
    return refusal;
  }

  /** Tries the condition after each round. False if the time runs out first. */
  async until(condition: () => unknown, millis = Infinity): Promise<boolean> {
    const end = Date.now() + millis;
    while (!this.halted) {
      if (condition()) {
        return true;
      }
      if (Date.now() >= end) {
        return false;
      }
      await new Promise<void>((resolve) => this.#conditions.add(resolve));
    }
    throw this.halted;
  }

  /** Finishes the write that has begun. */
  async stop(): Promise<void> {
    this.#halt(
      new SluiceError(
        "SHUTTING_DOWN",
        "The peer has stopped. What it had begun goes on when it is opened again",
        { mayHaveHappened: true },
      ),
    );
    await this.#running;
  }

  #halt(why: SluiceError): void {
    if (!this.halted) {
      this.halted = why;
      this.#waiting.splice(0).forEach(({ reject }) => reject(why));
      this.#wake();
      this.#around.onHalt();
    }
  }

  #wake(): void {
    this.#conditions.forEach((resolve) => resolve());
    this.#conditions.clear();
  }

  async #runRounds(): Promise<void> {
    // Lets the rest of the caller's burst join the first round.
    await Promise.resolve();
    while (this.#waiting.length > 0) {
      const waiting = this.#waiting;
      this.#waiting = [];
      try {
        await this.#runRound(waiting);
      } catch (cause) {
        // Nobody knows what is on disk now, so nothing more may be signed.
        const message = `The peer has stopped, as it could not store its data: ${(cause as Error).message}`;
        const error = new SluiceError("STORAGE_FAILED", message, { mayHaveHappened: true, cause });
        this.#halt(error);
        waiting.forEach(({ reject }) => reject(error));
      }
    }
    this.#running = undefined;
  }

  async #runRound(waiting: readonly Waiting[]): Promise<void> {
    const round = new Round(this.#store);
    const answers: (() => void)[] = [];
    for (const { step, resolve, reject } of waiting) {
      try {
        const value = await step(round);
        answers.push(() => resolve(value as never));
      } catch (error) {
        if (!(error instanceof SluiceError)) {
          throw error;
        }
        reject(error);
      }
    }
    const decided = new Map(round.added);
    const decisions: Decision[] = [];
    // A report may tell a channel more, as when one freezes all the others.
    for (const [id, told] of round.told) {
      round.told.delete(id);
      const channel = decided.get(id) ?? this.channels.get(id);
      if (channel) {
        const decision = await this.#decide(round, channel, told);
        decided.set(id, { state: decision.state, memory: decision.memory });
        decisions.push(decision);
      }
    }
    if (round.entries.size > 0) {
      await this.#store.write(round.entries);
    }
    decided.forEach((channel, id) => this.channels.set(id, channel));
    for (const { state, effects } of decisions) {
      effects.forEach((effect) => this.#around.onEffect(state, effect));
    }
    round.whenStored.forEach((action) => action());
    this.#around.onRound();
    answers.forEach((answer) => answer());
    this.#wake();
  }

  async #decide(
    round: Round,
    { state, memory }: Channel,
    told: readonly Told[],
  ): Promise<Decision> {
    const inputs = told.map(({ input }) => input);
    const decision = decide(state, memory, this.#around.context(), inputs);
    if (decision.state !== state) {
      round.put(channelKey(state.id), decision.state);
    }
    for (const [at, refusal] of decision.refusals.entries()) {
      await told[at].onDecided?.(refusal);
    }
    for (const report of decision.reports) {
      await this.#around.onReport(round, decision.state, report);
    }
    return decision;
  }
}
