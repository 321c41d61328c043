// The plug-in's limits and retries, with the unmodified @x402/fetch and a real paywall on a devnet.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { parsePaymentRequired } from "@x402/core/schemas";
import { decodePaymentResponseHeader, wrapFetchWithPaymentFromConfig } from "@x402/fetch";
import { SluiceScheme } from "../../../../hub/src/main/js/x402/scheme.js";

const PRICE = 10n ** 16n;
const { chains, nodes } = JSON.parse(readFileSync(process.argv[2], "utf8"));
const network = `eip155:${chains[0].chainId}`;

let status = 200;
const service = createServer((request, response) => response.writeHead(status).end("a page"));
await once(service.listen(0, "127.0.0.1"), "listening");
const paywall = spawn(
  fileURLToPath(new URL("../../../../sluice", import.meta.url)),
  ["--home", nodes.bob.home, "paywall", "--listen", "127.0.0.1:0", "--price", "0.01 TST"].concat(
    "--upstream",
    `http://127.0.0.1:${service.address().port}`,
  ),
  { stdio: ["ignore", "inherit", "pipe"] },
);

try {
  await check(await addressOf(paywall));
  paywall.kill("SIGTERM");
  assert.deepEqual(await once(paywall, "exit"), [0, null]);
} finally {
  paywall.kill("SIGKILL");
  service.close();
}

async function check(url) {
  const unpaid = await fetch(url);
  const required = JSON.parse(atob(unpaid.headers.get("PAYMENT-REQUIRED")));
  assert.ok(parsePaymentRequired(required).success, "the 402 fits x402's own schema");

  const before = await paymentCount();
  await assert.rejects(paying(PRICE - 1n)(url), /maxAmountPerPayment/);
  await assert.rejects(paying(PRICE, { maxFee: 0n })(url), /FEE_TOO_HIGH/);
  const understating = async () => {
    const accepts = [{ ...required.accepts[0], amount: "1" }];
    const headers = { "PAYMENT-REQUIRED": btoa(JSON.stringify({ ...required, accepts })) };
    return new Response("", { status: 402, headers });
  };
  await assert.rejects(paying(PRICE, {}, understating)(url), /above the limit/);
  assert.equal(await paymentCount(), before);

  const buy = paying(PRICE);
  status = 500;
  assert.equal((await buy(url)).status, 500);
  status = 200;
  const retried = await buy(url);
  assert.equal(await retried.text(), "a page");
  assert.equal(decodePaymentResponseHeader(retried.headers.get("PAYMENT-RESPONSE")).success, true);
  assert.equal(await paymentCount(), before + 1, "the retry is not paid for");

  status = 500;
  await buy(url);
  status = 200;
  assert.equal((await buy(url, { method: "POST" })).status, 200, "a kept proof is for one method");
  assert.equal(await paymentCount(), before + 3);
}

function paying(limit, options = {}, transport = fetch) {
  const client = new SluiceScheme({ url: nodes.alice.rpcUrl, token: nodes.alice.apiToken, ...options });
  return wrapFetchWithPaymentFromConfig(transport, {
    schemes: [{ network, client }],
    spendControls: { allowedAssets: [{ network, asset: chains[0].token, maxAmountPerPayment: String(limit) }] },
  });
}

async function paymentCount() {
  const response = await fetch(nodes.alice.rpcUrl, {
    method: "POST",
    headers: { Authorization: `Bearer ${nodes.alice.apiToken}` },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "pay_list", params: { direction: "sent" } }),
  });
  return (await response.json()).result.length;
}

async function addressOf(child) {
  const said = [];
  for await (const line of createInterface(child.stderr)) {
    const address = /http:\/\/[0-9.:]+/.exec(line);
    if (address) {
      return `${address[0]}/page`;
    }
    said.push(line);
  }
  throw new Error(`the paywall did not start: ${said.join("\n")}`);
}
