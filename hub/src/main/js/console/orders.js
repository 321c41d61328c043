// Sends a payment or a withdrawal so that asking again never pays twice.
import { explain, isUncertain } from "./client.js";

/** @import { Client } from "./client.js" */

const PREFIX = "sluice.order ";

/**
 * The same order keeps its `paymentId`, also over a reload, until its outcome is known.
 *
 * @param {Client} client
 * @param {"pay_send" | "chan_withdraw"} method
 * @param {object} order what is paid, and to whom
 * @param {object} [limits] what may differ between two tries
 */
export async function sendOnce(client, method, order, limits) {
  const key = PREFIX + JSON.stringify([method, order]);
  const paymentId = sessionStorage.getItem(key) ?? newId();
  sessionStorage.setItem(key, paymentId);
  try {
    const result = await client.change(method, { ...order, ...limits, paymentId });
    if (result.status !== "pending") {
      sessionStorage.removeItem(key);
    }
    return result;
  } catch (error) {
    if (isUncertain(error)) {
      const advice = "It may have gone through. Trying again is safe: it cannot be paid twice.";
      throw new Error(`${explain(error)} ${advice}`, { cause: error });
    }
    // A refusal says nothing of an earlier try, so only a payment that failed frees the order.
    const payment = await client.read("pay_get", { paymentId }).catch(() => null);
    if (payment?.status === "failed") {
      sessionStorage.removeItem(key);
    }
    throw error;
  }
}

/** `crypto.randomUUID` is missing on a page that is neither local nor served over TLS. */
function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(12));
  return `console-${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}
