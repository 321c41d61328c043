// Every payment, deposit and withdrawal, by its id and in the order in which they began.
import type { HistoryPage, Payment } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, randomWord } from "../formats/bytes.ts";
import type { Failure } from "../rules/values.ts";
import type { Store } from "../store/store.ts";
import type { Round } from "./engine.ts";
import { problemOf } from "./words.ts";

const COUNT_KEY = "history";
const LONGEST_PAGE = 1000;
const LONGEST_TIMER_MILLIS = 2 ** 31 - 1;

export type Entry = Readonly<{
  payment: Payment;
  /** The invoice's signature, or a withdrawal's recipient: what a repeat must have the same. */
  order?: string;
  /** It failed, and a hub knows the secret. */
  secretKnown?: boolean;
  /** Of a deposit that the hub is to send. */
  authorization?: { nonce: Hex; validBefore: number; signature: Hex; oddY: boolean };
  /** Of one that the wallet has sent. */
  transaction?: Hex;
}>;

/** A caller's id has no space, so it never meets one that the peer has made with a space. */
export function idOrNew(given: string | undefined): string {
  if (given !== undefined && (typeof given !== "string" || !/^[!-~]{1,128}$/.test(given))) {
    throw new SluiceError(
      "INVALID_PAYMENT_ID",
      "A paymentId has 1 to 128 ASCII characters, and no spaces",
    );
  }
  return given ?? randomWord().slice(2, 34);
}

export const reused = (id: string): SluiceError =>
  new SluiceError("PAYMENT_ID_REUSED", `The paymentId ${id} belongs to something else`);

const keyOf = (id: string) => `payment/${id}`;

export class History {
  onChange: (payment: Payment) => void = () => {};
  readonly #store: Store;
  readonly #waiting = new Map<string, Set<(ended: Entry | SluiceError) => void>>();
  #count = 0;
  #storedCount = 0;
  #halted?: SluiceError;

  constructor(store: Store) {
    this.#store = store;
  }

  async load(): Promise<void> {
    this.#count = this.#storedCount = (await this.#store.get<number>(COUNT_KEY)) ?? 0;
  }

  get(id: string, round?: Round): Promise<Entry | undefined> {
    return (round ?? this.#store).get(keyOf(id));
  }

  async put(round: Round, entry: Entry): Promise<void> {
    const id = entry.payment.paymentId;
    if (!(await this.get(id, round))) {
      round.put(`history/${this.#count++}`, id);
      round.put(COUNT_KEY, this.#count);
    }
    this.#replace(round, entry);
  }

  async end(
    round: Round,
    id: string,
    how: { secret?: Hex; failure?: Failure; secretKnown?: boolean },
  ): Promise<void> {
    const entry = await this.get(id, round);
    if (entry?.payment.status === "pending") {
      const { secret, failure, secretKnown } = how;
      const payment: Payment = failure
        ? { ...entry.payment, status: "failed", failure: problemOf(failure) }
        : { ...entry.payment, status: "succeeded", ...(secret && { preImage: secret }) };
      this.#replace(round, { ...entry, payment, secretKnown });
    }
  }

  #replace(round: Round, entry: Entry): void {
    const { paymentId, status } = entry.payment;
    round.put(keyOf(paymentId), entry);
    round.whenStored.push(() => {
      this.#storedCount = this.#count;
      if (status !== "pending") {
        this.#waiting.get(paymentId)?.forEach((answer) => answer(entry));
      }
      this.onChange(entry.payment);
    });
  }

  /** The stored entry once it has ended, or as it is when the time runs out. */
  outcomeOf(id: string, millis = Infinity): Promise<Entry> {
    return new Promise((resolve, reject) => {
      if (this.#halted) {
        throw this.#halted;
      }
      const all = this.#waiting.get(id) ?? new Set();
      const answer = (ended: Entry | Error) => {
        clearTimeout(timer);
        if (all.delete(answer) && all.size === 0) {
          this.#waiting.delete(id);
        }
        return ended instanceof Error ? reject(ended) : resolve(ended);
      };
      const look = (isLast: boolean) =>
        this.get(id).then(
          (entry) => entry && (isLast || entry.payment.status !== "pending") && answer(entry),
          answer,
        );
      const timer =
        millis > LONGEST_TIMER_MILLIS ? undefined : setTimeout(() => look(true), millis);
      this.#waiting.set(id, all.add(answer));
      void look(false);
    });
  }

  async page(limit: number, before = this.#storedCount): Promise<HistoryPage> {
    if (
      !Number.isInteger(limit) ||
      limit < 1 ||
      limit > LONGEST_PAGE ||
      !Number.isInteger(before)
    ) {
      throw new SluiceError(
        "LIMIT_EXCEEDED",
        `limit is from 1 to ${LONGEST_PAGE}, and before is a page's next`,
      );
    }
    const payments = [];
    let next = Math.min(before, this.#storedCount);
    while (next > 0 && payments.length < limit) {
      const id = await this.#store.get<string>(`history/${--next}`);
      payments.push((await this.get(id!))!.payment);
    }
    return next > 0 ? { payments, next } : { payments };
  }

  halt(why: SluiceError): void {
    this.#halted = why;
    this.#waiting.forEach((all) => all.forEach((answer) => answer(why)));
  }
}
