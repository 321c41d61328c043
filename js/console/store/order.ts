// Sends a call that moves funds so that asking again never moves them twice.
import type { Changes } from "./api.ts";
import { ApiError, change, explain, isUncertain, read, type Params } from "./client.ts";

type MovesFunds =
  | "pay_send"
  | "invoice_refund"
  | "chan_deposit"
  | "chan_withdraw"
  | "chan_rebalance"
  | "chan_requestCapacity";

const PREFIX = "sluice.order ";
const SAFE = "It may have gone through. Trying again is safe: it cannot be paid twice.";

/**
 * A movement of funds that the user asks for. Until its outcome is known, an order with the same
 * terms gets the same `paymentId`, also after a reload.
 */
export class Order<M extends MovesFunds = MovesFunds> {
  readonly #method: M;
  readonly #terms: Params;
  readonly #key: string;
  /** Null until a try may have had an effect. */
  #paymentId: string | null = null;

  /** Whether it has taken over the id of an earlier order whose outcome was open. */
  isEarlier = false;

  /**
   * @param terms what is paid, and to whom
   * @param identity the same, for terms that can be written in several ways
   */
  constructor(method: M, terms: Params, identity = terms) {
    this.#method = method;
    this.#terms = terms;
    this.#key = PREFIX + JSON.stringify([method, identity]);
  }

  /** Whether its funds may have moved already. The balances then cannot tell if it would fail. */
  get isOpen() {
    return (this.#paymentId ?? sessionStorage.getItem(this.#key)) !== null;
  }

  /** The limits may differ between two tries. */
  async send(limits?: Params): Promise<Changes[M]> {
    const openId = this.#paymentId ?? sessionStorage.getItem(this.#key);
    if (this.#paymentId === null) {
      this.isEarlier = openId !== null;
    }
    const paymentId = openId ?? newId();
    this.#paymentId = paymentId;
    sessionStorage.setItem(this.#key, paymentId);
    try {
      const result = await change(this.#method, { ...this.#terms, ...limits, paymentId });
      if (result.status !== "pending") {
        this.end();
      }
      return result;
    } catch (error) {
      // A refusal frees the id only on the first try, since an earlier try may still succeed.
      if ((openId === null && !isUncertain(error)) || (await hasEnded(paymentId, error))) {
        this.end();
      } else if (isUncertain(error)) {
        throw new Error(`${explain(error)} ${SAFE}`, { cause: error });
      }
      throw error;
    }
  }

  /** Once its outcome is known, the same terms make a new order. */
  end() {
    if (sessionStorage.getItem(this.#key) === this.#paymentId) {
      sessionStorage.removeItem(this.#key);
    }
    this.#paymentId = null;
  }
}

/** Whether a repeat could bring only the same failure. */
async function hasEnded(paymentId: string, error: unknown) {
  if (error instanceof ApiError && error.reason === "HISTORY_LOST") {
    return true;
  }
  const payment = await read("pay_get", { paymentId }).catch(() => null);
  return payment?.status === "failed";
}

/** A UUID of version 7, which even a node that has lost data can tell to be new. */
function newId() {
  const time = Date.now().toString(16).padStart(12, "0");
  const bytes = crypto.getRandomValues(new Uint8Array(9));
  const random = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const groups = [time.slice(0, 8), time.slice(8), `7${random.slice(0, 3)}`];
  return [...groups, `8${random.slice(3, 6)}`, random.slice(6)].join("-");
}
