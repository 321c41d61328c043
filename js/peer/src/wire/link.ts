// A node that we dial: for ever, and at each of its endpoints in turn.
import { SluiceError } from "../errors.ts";
import { type Failure, failure } from "../rules/values.ts";
import { Connection, type Ends } from "./connection.ts";
import type { Incoming, Outgoing } from "./values.ts";

const FIRST_PAUSE_MILLIS = 100;
const LONGEST_PAUSE_MILLIS = 3000;
const REPEAT_MILLIS = 2000;
export const PATIENCE_MILLIS = 30_000;

/** The WebSocket URLs among a node's endpoints. One that ends in a slash is its web listener's. */
export function socketUrls(endpoints: readonly string[]): string[] {
  return endpoints
    .filter((endpoint) => /^wss?:\/\/[^/]/i.test(endpoint))
    .map((url) => (/^wss?:\/\/[^/]+$/i.test(url) ? `${url}/` : url).replace(/\/$/, "/wire"));
}

interface Question {
  send(): void;
  take(message: Incoming): void;
  fail(error: SluiceError): void;
}

export class Link {
  /** Why the last connection ended. */
  trouble: Failure = failure("PEER_OFFLINE", "it has not answered yet");
  onChange: (connected: boolean) => void = () => {};
  onMessage: (message: Incoming) => void = () => {};
  readonly #ends: Ends;
  readonly #named: readonly string[];
  readonly #questions = new Set<Question>();
  #urls: readonly string[];
  #connection?: Connection;
  #timer?: ReturnType<typeof setTimeout>;
  #tries = 0;
  #ceiling = FIRST_PAUSE_MILLIS;
  #stopped = false;

  constructor(ends: Ends, urls: readonly string[]) {
    this.#ends = ends;
    this.#named = this.#urls = urls;
  }

  get connected(): boolean {
    return this.#connection?.isOpen ?? false;
  }

  get takesGaslessQuestions(): boolean {
    return this.#connection?.takesGaslessQuestions ?? false;
  }

  /** Nothing is kept for a node that is not connected. */
  send(message: Outgoing): void {
    this.#connection?.send(message);
  }

  /** Repeats a message until `match` takes an answer. */
  ask<T>(message: Outgoing, match: (answer: Incoming) => T | undefined): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#stopped) {
        throw new SluiceError("SHUTTING_DOWN", "The peer has stopped");
      }
      const end = () => {
        clearInterval(repeats);
        clearTimeout(limit);
        this.#questions.delete(question);
      };
      const question: Question = {
        send: () => this.send(message),
        take(answer) {
          const taken = match(answer);
          if (taken !== undefined) {
            end();
            resolve(taken);
          }
        },
        fail(error) {
          end();
          reject(error);
        },
      };
      const repeats = setInterval(question.send, REPEAT_MILLIS);
      const limit = setTimeout(() => question.fail(this.silence()), PATIENCE_MILLIS);
      this.#questions.add(question);
      question.send();
    });
  }

  silence(): SluiceError {
    return this.connected
      ? new SluiceError("TIMED_OUT", "The hub does not answer")
      : new SluiceError("PEER_OFFLINE", `The hub is not connected: ${this.trouble.detail}`);
  }

  dial(): void {
    const url = this.#urls[this.#tries++ % this.#urls.length];
    let openedAt: number | undefined;
    const onEnd = (why: Failure) => {
      this.trouble = why;
      if (this.#stopped) {
        return;
      }
      const lasted = Date.now() - (openedAt ?? Infinity) > LONGEST_PAUSE_MILLIS;
      this.#ceiling = lasted
        ? FIRST_PAUSE_MILLIS
        : Math.min(2 * this.#ceiling, LONGEST_PAUSE_MILLIS);
      // The same wallet on another device has taken the connection: let that one get its work done.
      const pause = why.reason === "DUPLICATE_CONNECTION" ? PATIENCE_MILLIS / 2 : this.#ceiling;
      this.#timer = setTimeout(() => this.dial(), (pause * (1 + Math.random())) / 2);
      this.onChange(false);
    };
    const onOpen = () => {
      openedAt = Date.now();
      this.onChange(true);
      this.#questions.forEach((question) => question.send());
    };
    try {
      this.#connection = new Connection(url, this.#ends, {
        onOpen,
        onEnd,
        onMessage: (message) => this.#take(message),
      });
    } catch (error) {
      onEnd(failure("PEER_OFFLINE", `${url} cannot be dialled: ${(error as Error).message}`));
    }
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
    this.#connection?.shutDown("SHUTTING_DOWN", "the peer is stopping");
    this.#questions.forEach(({ fail }) =>
      fail(new SluiceError("SHUTTING_DOWN", "The peer has stopped")),
    );
  }

  #take(message: Incoming): void {
    if (message.case === "machines") {
      this.#urls = [
        ...new Set([...this.#named, ...socketUrls(message.value.endpoints.slice(0, 16))]),
      ];
    }
    this.#questions.forEach((question) => question.take(message));
    this.onMessage(message);
  }
}
