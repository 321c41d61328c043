// Tests the console's pure rules. It needs no browser and no node.
import assert from "node:assert/strict";
import { test } from "node:test";
import { sources } from "./sources.js";

const { briefUnits, csvLine, findAddress, formatUnits, lifeMs, parseAmount } = sources;
const { isChangedBy, restMs, statusOf, whatWasPaid } = sources;

test("amounts are exact", () => {
  const asset = { symbol: "TST", decimals: 18 };
  const units = 9007199254740993000000000000000001n;
  assert.equal(parseAmount("9007199254740993.000000000000000001", asset), units);
  assert.equal(formatUnits(units, 18), "9,007,199,254,740,993.000000000000000001");
  assert.equal(parseAmount(".5", asset), 5n * 10n ** 17n);
  assert.equal(parseAmount("1.5 usdc", { symbol: "USDC", decimals: 6 }), 1_500_000n);
  assert.equal(formatUnits(-15n, 1), "−1.5");
  assert.equal(formatUnits(1200n, 0), "1,200");
  assert.equal(briefUnits(2n * 10n ** 18n - 1n, 18), "1.9999…");
  assert.equal(briefUnits(1n, 18), "0.000000000000000001");
  const wrong = ["", ".", "1,5", "-1", "1e3", "0x10", "1 000", "1 ETH", "0.0000000000000000001"];
  for (const text of wrong) {
    assert.throws(() => parseAmount(text, asset), Error, `"${text}" was taken for an amount`);
  }
});

test("it never says that nothing was paid when funds may have gone", () => {
  const failed = (reason) => ({ status: "failed", failure: { reason, message: "" } });
  assert.equal(whatWasPaid(failed("NO_CAPACITY")), "Nothing was paid.");
  assert.match(whatWasPaid(failed("HISTORY_LOST")), /only the payee knows/);
  assert.match(whatWasPaid(failed("PARTLY_PAID")), /is spent/);
  const unreturned = { ...failed("PARTLY_PAID"), kind: "rebalance" };
  assert.equal(whatWasPaid(unreturned), "The amount and the fee are spent.");
  assert.deepEqual(statusOf(unreturned), ["Lost", "bad"]);
  assert.deepEqual(
    ["NO_CAPACITY", "PARTLY_PAID", "HISTORY_LOST"].map((reason) => statusOf(failed(reason))[0]),
    ["Failed", "Partly paid", "Unknown"],
  );
});

test("a page that stays open for a day hardly reads the chain", () => {
  for (const method of ["wallet_get", "books_get"]) {
    let reads = 0;
    for (let calm = 0; calm < 24 * 3_600_000; calm += lifeMs(method, {}, calm)) {
      reads++;
    }
    assert.ok(reads < 90, `${reads} calls of ${method}`);
  }
  assert.equal(lifeMs("wallet_get", {}, 0), 5_000, "after a change the page follows closely");
});

test("the books follow a payment, and a busy node is not asked for them all the time", () => {
  for (const method of ["books_get", "books_listEntries"]) {
    assert.ok(isChangedBy(method, "transfer.succeeded") && isChangedBy(method, "deposit.confirmed"));
    assert.deepEqual([restMs(method, {}, 20), restMs(method, {}, 6_000)], [10_000, 60_000]);
  }
  assert.deepEqual([restMs("pay_list", {}, 20), restMs("pay_list", { search: "a" }, 20)], [0, 200]);
});

test("no cell of a CSV file is a formula, or spills into the next", () => {
  for (const text of ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", " =1", "\u200B=1", "＝1"]) {
    assert.equal(csvLine([text]), `"'${text}"\r\n`);
  }
  assert.equal(csvLine(["-1.5", 7, undefined, 'a;=1,"b"\nc']), '-1.5,7,,"a;=1,""b""\nc"\r\n');
});

test("an address is found in what a paste adds, but never in a longer text", () => {
  const address = `0x${"aB".repeat(20)}`;
  assert.equal(findAddress(`“${address.slice(0, 20)}\n${address.slice(20)}\u200B”.`), address);
  for (const text of [`${address}0`, address.slice(0, -1), `${address}@1/transfer`]) {
    assert.equal(findAddress(text), undefined);
  }
});
