// The console never says that nothing was paid when funds may have gone.
import assert from "node:assert/strict";
import { failureLabel, whatWasPaid } from "../console/failure-words.js";

/** @param {string} reason */
const because = (reason) => ({ reason, message: "" });

assert.equal(whatWasPaid(because("NO_CAPACITY")), "Nothing was paid.");
assert.match(whatWasPaid(because("HISTORY_LOST")), /only the payee knows/);
assert.match(whatWasPaid(because("PARTLY_PAID")), /is spent/);
assert.equal(failureLabel(because("PARTLY_PAID")), "Partly paid");
assert.equal(failureLabel(undefined), "Failed");
