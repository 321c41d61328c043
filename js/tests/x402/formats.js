// What needs no node: the vectors of the scheme's page, typed amounts, and the buyer's imports.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { formatAmount, parseAmount } from "../../x402/formats/amounts.js";
import { TabKey } from "../../x402/formats/tab-key.js";

export const checks = [macsAreThoseOfThePage, amountsAreReadAsTyped, theBuyerBundlesForABrowser];

async function macsAreThoseOfThePage() {
  const page = readFileSync(new URL("../../../docs/reference/tabs.md", import.meta.url), "utf8");
  const vectors = [...page.matchAll(/^\| `(\w+\\nTAB.*)` \| `(0x\w{64})` \|$/gm)];
  const key = new TabKey(`0x${"ab".repeat(32)}`, `0x${Buffer.from([...Array(32).keys()]).toString("hex")}`);
  assert.equal(vectors.length, 5);
  for (const [, text, mac] of vectors) {
    const [action, , counter, limit, method, target] = text.split("\\n");
    const request = { counter: Number(counter), limit, method, target };
    assert.equal(await (action === "request" ? key.macOfRequest(request) : key.macOfMessage(action)), mac);
  }
}

async function amountsAreReadAsTyped() {
  const unit = { symbol: "USDC", decimals: 6 };
  const read = ["0", "2 USDC", " 0.000001  usdc ", "1.50000000 USDC"].map((text) => parseAmount("maxTab", text, unit));
  assert.deepEqual(read, [0n, 2_000_000n, 1n, 1_500_000n]);
  assert.deepEqual(read.map((units) => formatAmount(units, unit)), ["0 USDC", "2 USDC", "0.000001 USDC", "1.5 USDC"]);
  for (const wrong of [5, "5", "$0.01", "1,5 USDC", "-1 USDC", "1e3 USDC", "1 ETH", "", null]) {
    assert.throws(() => parseAmount("maxTab", wrong, unit), /maxTab must be an amount such as "1.5 USDC"/);
  }
  assert.throws(() => parseAmount("maxTab", "0.0000001 USDC", unit), /finer than the 6 decimals/);
}

async function theBuyerBundlesForABrowser() {
  const entryPoints = [fileURLToPath(import.meta.resolve("sluice-x402/buyer"))];
  const { outputFiles } = await build({ entryPoints, bundle: true, platform: "browser", format: "esm", write: false });
  assert.doesNotMatch(outputFiles[0].text, /\b(Buffer|process|setImmediate)\b/);
}
