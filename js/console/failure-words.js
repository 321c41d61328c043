// Says what a failed payment has cost.

/** @import { Failure } from "./types.js" */

/** @param {Failure | undefined} failure */
export function whatWasPaid(failure) {
  switch (failure?.reason) {
    case "HISTORY_LOST":
      return "The node lost data, so only the payee knows whether it was paid.";
    case "PARTLY_PAID":
      return "Some of its parts were paid, and that money is spent.";
    default:
      return "Nothing was paid.";
  }
}

/** @param {Failure | undefined} failure */
export const failureLabel = (failure) =>
  failure?.reason === "PARTLY_PAID" ? "Partly paid" : "Failed";
