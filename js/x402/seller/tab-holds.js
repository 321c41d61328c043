import { TabKey } from "../formats/tab-key.js";

/**
 * @typedef {"granted" | "used" | "low" | "closed" | "wait" | "failed"} Admission
 * @typedef {{counter: number, amount: bigint, answer: (admission: Admission) => void}} Ask
 */

/** The node ends the holds of a server that is silent for 5 seconds. */
const HEARTBEAT_MILLIS = 500;
const IDLE_MILLIS = 10_000;
const MOST_REPORTS = 500;
const MOST_ASKS = 1_024;

/** The right to charge one tab. Once it has ended, the node takes no more charges under it. */
export class Hold {
  /** @type {number | undefined} */
  number;

  /** @type {TabKey | undefined} */
  key;

  /** The tab's, as the node last gave it. */
  status = "open";
  hasEnded = false;
  isReleased = false;
  charged = 0n;
  requests = 0;
  reserved = 0n;
  chargedByOthers = 0n;

  /** The requests that have it, admitted or not. */
  users = 0;
  usedAt = 0;

  /** @type {Ask[]} */
  asks = [];

  /** @type {(() => void)[]} those who wait for its next report */
  listeners = [];

  /** @param {string} tabId */
  constructor(tabId) {
    this.tabId = tabId;
  }

  get chargedInAll() {
    return this.chargedByOthers + this.charged;
  }

  get isDone() {
    return this.users === 0 && (this.status !== "open" || performance.now() - this.usedAt > IDLE_MILLIS);
  }
}

/**
 * A server's holds, and its calls of tab_sync. It never asks to be alone, so the node stores each counter before its
 * request is served. What comes up during one call goes into the next.
 */
export class TabHolds {
  #node;
  #holder = crypto.randomUUID();
  #sequence = 0;
  #isSyncing = false;

  /** @type {Map<string, Hold>} */
  #holds = new Map();

  /** @type {Set<Hold>} those with something to report */
  #due = new Set();

  /** @type {NodeJS.Timeout | undefined} */
  #heartbeat;

  /** @param {import("./seller.js").SellersNode} node */
  constructor(node) {
    this.#node = node;
  }

  /**
   * The hold has no key if the tab is not open or the node is away. The caller must `leave` it.
   *
   * @param {string} tabId
   */
  async enter(tabId) {
    let hold = this.#holds.get(tabId);
    if (!hold || hold.isReleased) {
      // The last report of the earlier hold comes first, as a new hold would end that one.
      await (hold && this.report(hold));
      hold = this.#holds.get(tabId);
      hold = hold && !hold.isReleased ? hold : new Hold(tabId);
      this.#holds.set(tabId, hold);
    }
    hold.users++;
    if (!hold.key) {
      await this.report(hold);
    }
    return hold;
  }

  /**
   * @param {Hold} hold
   * @param {boolean} wasAdmitted
   */
  leave(hold, wasAdmitted) {
    hold.users--;
    hold.usedAt = wasAdmitted ? performance.now() : hold.usedAt;
    if (!hold.key && hold.users === 0) {
      this.#end(hold);
    } else if (wasAdmitted) {
      void this.report(hold);
    }
  }

  /**
   * Asks the node to admit a request. If it does, the amount is reserved.
   *
   * @param {Hold} hold
   * @param {number} counter
   * @param {bigint} amount
   * @returns {Promise<Admission>}
   */
  ask(hold, counter, amount) {
    return new Promise((answer) => {
      if (hold.hasEnded) {
        answer("wait");
      } else {
        hold.asks.push({ counter, amount, answer });
        void this.report(hold);
      }
    });
  }

  /**
   * Tells the node what this server has charged the tab, if it has a hold on it.
   *
   * @param {string} tabId
   * @param {string} [status] the tab's, if the node has just named it
   */
  async flush(tabId, status) {
    const hold = this.#holds.get(tabId);
    if (hold) {
      hold.status = status ?? hold.status;
      await this.report(hold);
    }
  }

  /** Gives up every hold that no request is using, after a last report. */
  async releaseAll() {
    await Promise.all(
      [...this.#holds.values()].map((hold) => {
        hold.usedAt = -Infinity;
        return this.report(hold);
      }),
    );
  }

  /**
   * Resolves when a report has been answered, or has failed.
   *
   * @param {Hold} hold
   * @returns {Promise<void>}
   */
  report(hold) {
    return new Promise((resolve) => {
      if (hold.hasEnded) {
        resolve();
      } else {
        hold.listeners.push(resolve);
        this.#due.add(hold);
        void this.#syncAll();
      }
    });
  }

  async #syncAll() {
    if (this.#isSyncing) {
      return;
    }
    this.#isSyncing = true;
    clearTimeout(this.#heartbeat);
    /** @type {Hold[]} */
    const unanswered = [];
    do {
      const holds = [...this.#due].slice(0, MOST_REPORTS);
      holds.forEach((hold) => this.#due.delete(hold));
      unanswered.push(...((await this.#sync(holds)) ? [] : holds));
    } while (this.#due.size > 0);
    this.#isSyncing = false;
    // A report holds totals, so it is safe to repeat.
    unanswered.filter((hold) => hold.key && !hold.hasEnded).forEach((hold) => this.#due.add(hold));
    if (this.#holds.size > 0) {
      this.#heartbeat = setTimeout(() => this.#syncAll(), HEARTBEAT_MILLIS).unref();
    }
  }

  /**
   * False if the node did not answer.
   *
   * @param {Hold[]} holds
   */
  async #sync(holds) {
    const sent = holds.map((hold) => {
      hold.isReleased ||= hold.isDone;
      return { hold, charged: hold.charged, asks: hold.asks.splice(0, MOST_ASKS), listeners: hold.listeners.splice(0) };
    });
    const reports = sent.map(({ hold, asks }) => ({
      tabId: hold.tabId,
      hold: hold.number,
      charged: String(hold.charged),
      requests: hold.requests,
      reserved: String(hold.reserved),
      asks: asks.map(({ counter, amount }) => ({ counter, amount: String(amount) })),
      release: hold.isReleased,
    }));
    const result = await this.#node.callForAsset("tab_sync", { holder: this.#holder, sequence: ++this.#sequence, reports }).catch(() => undefined);
    sent.forEach(({ hold, charged, asks, listeners }, index) => {
      const reply = result?.tabs[index];
      asks.forEach(({ amount, answer }, at) => {
        const admission = reply?.answers[at] ?? "failed";
        hold.reserved += admission === "granted" ? amount : 0n;
        answer(admission);
      });
      if (reply) {
        this.#onReply(hold, reply, charged);
      }
      listeners.forEach((listener) => listener());
    });
    if (result) {
      this.#findDue(result.recalled);
    }
    return result !== undefined;
  }

  /**
   * @param {Hold} hold
   * @param {{status: string, charged: string, hold?: number, key?: string}} reply
   * @param {bigint} reported
   */
  #onReply(hold, reply, reported) {
    hold.status = reply.status;
    hold.number = reply.hold;
    if (!reply.hold) {
      this.#end(hold);
      return;
    }
    hold.chargedByOthers = BigInt(reply.charged) - reported;
    hold.key ??= new TabKey(hold.tabId, String(reply.key));
    if (hold.asks.length > 0) {
      this.#due.add(hold);
    }
  }

  /** @param {string[]} recalled */
  #findDue(recalled) {
    for (const tabId of recalled) {
      const hold = this.#holds.get(tabId) ?? Object.assign(new Hold(tabId), { isReleased: true });
      this.#holds.set(tabId, hold);
      // The node recalls a closing tab until its last request has ended, and each end is reported anyway.
      if (hold.status === "open") {
        this.#due.add(hold);
      }
    }
    this.#holds.forEach((hold) => hold.isDone && this.#due.add(hold));
  }

  /** @param {Hold} hold */
  #end(hold) {
    hold.hasEnded = true;
    this.#due.delete(hold);
    if (this.#holds.get(hold.tabId) === hold) {
      this.#holds.delete(hold.tabId);
    }
    hold.asks.splice(0).forEach(({ answer }) => answer("wait"));
    hold.listeners.splice(0).forEach((listener) => listener());
  }
}
