// Sends a payment, a deposit or a withdrawal so that asking again never moves funds twice.
import { ApiError, explain, isUncertain } from "./client.js";
import { callout } from "./widgets.js";

/**
 * @import { Client } from "./client.js"
 * @import { Dialog } from "./dialog.js"
 * @import { Child } from "./dom.js"
 */

const PREFIX = "sluice.order ";
const SAFE = "It may have gone through. Trying again is safe: it cannot be paid twice.";
const EARLIER =
  "You gave the same order before, and its outcome was still open. The two count as one, so " +
  "no second was sent. If you want another, give the order again now.";

/**
 * A payment, deposit or withdrawal that the user has confirmed. Until its outcome is known, an order
 * with the same terms gets the same `paymentId`, also after a reload.
 */
export class Order {
  #client;
  #method;
  #terms;
  #key;
  /** @type {string | null} null until a try may have had an effect */
  #paymentId = null;

  /** Whether it has taken over the id of an earlier order whose outcome was open. */
  isEarlier = false;

  /**
   * @param {Client} client
   * @param {"pay_send" | "chan_deposit" | "chan_withdraw"} method
   * @param {object} terms what is paid, and to whom
   */
  constructor(client, method, terms) {
    this.#client = client;
    this.#method = method;
    this.#terms = terms;
    this.#key = PREFIX + JSON.stringify([method, terms]);
  }

  /** @param {object} [limits] what may differ between two tries */
  async send(limits) {
    const openId = this.#paymentId ?? sessionStorage.getItem(this.#key);
    if (this.#paymentId === null) {
      this.isEarlier = openId !== null;
    }
    const paymentId = openId ?? newId();
    this.#paymentId = paymentId;
    sessionStorage.setItem(this.#key, paymentId);
    try {
      const params = { ...this.#terms, ...limits, paymentId };
      const result = await this.#client.change(this.#method, params);
      if (result.status !== "pending") {
        this.#forget();
      }
      return result;
    } catch (error) {
      // A refusal frees the id only on the first try, since an earlier try may still succeed.
      if ((openId === null && !isUncertain(error)) || (await this.#hasEnded(paymentId, error))) {
        this.#forget();
      } else if (isUncertain(error)) {
        throw new Error(`${explain(error)} ${SAFE}`, { cause: error });
      }
      throw error;
    }
  }

  /**
   * Shows a success. An earlier order's gets a warning, or the user would take it for a second one.
   *
   * @param {Dialog} dialog
   * @param {string} title
   * @param {string} what such as "withdrawal of 3 TST"
   * @param {Child[]} content
   */
  showSuccess(dialog, title, what, ...content) {
    if (this.isEarlier) {
      const warning = callout("warning", EARLIER);
      dialog.finish(`This is the earlier ${what}`, "warning", warning, ...content);
    } else {
      dialog.finish(title, "good", ...content);
    }
  }

  /**
   * Whether a repeat could bring only the same failure.
   *
   * @param {string} paymentId
   * @param {unknown} error
   */
  async #hasEnded(paymentId, error) {
    if (error instanceof ApiError && error.reason === "HISTORY_LOST") {
      return true;
    }
    const payment = await this.#client.read("pay_get", { paymentId }).catch(() => null);
    return payment?.status === "failed";
  }

  #forget() {
    if (sessionStorage.getItem(this.#key) === this.#paymentId) {
      sessionStorage.removeItem(this.#key);
    }
    this.#paymentId = null;
  }
}

/** A UUID of version 7, which even a node that has lost data can tell to be new. */
function newId() {
  const time = Date.now().toString(16).padStart(12, "0");
  const bytes = crypto.getRandomValues(new Uint8Array(9));
  const random = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const groups = [time.slice(0, 8), time.slice(8), `7${random.slice(0, 3)}`];
  return [...groups, `8${random.slice(3, 6)}`, random.slice(6)].join("-");
}
