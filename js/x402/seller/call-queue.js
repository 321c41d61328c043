import { SluiceError } from "../errors.js";

/** Runs a bounded number of calls at once, so that what strangers ask for cannot crowd out paid requests at the node. */
export class CallQueue {
  #free;
  #mostWaiting;

  /** @type {(() => void)[]} */
  #waiting = [];

  /** @param {{atOnce: number, mostWaiting: number}} bounds */
  constructor({ atOnce, mostWaiting }) {
    this.#free = atOnce;
    this.#mostWaiting = mostWaiting;
  }

  /**
   * @template T
   * @param {() => Promise<T>} call
   */
  async run(call) {
    if (this.#free > 0) {
      this.#free--;
    } else if (this.#waiting.length < this.#mostWaiting) {
      await new Promise((resolve) => this.#waiting.push(() => resolve(undefined)));
    } else {
      throw new SluiceError("BUSY", "too many unpaid requests are waiting for the node");
    }
    try {
      return await call();
    } finally {
      const next = this.#waiting.shift();
      this.#free += next ? 0 : 1;
      next?.();
    }
  }
}
