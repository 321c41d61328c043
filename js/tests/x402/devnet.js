import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as pause } from "node:timers/promises";
import { connectBuyer } from "sluice-x402";

export const PRICE = 10n ** 16n;
export const { chains, nodes } = JSON.parse(readFileSync(process.argv[2], "utf8"));
export const network = `eip155:${chains[0].chainId}`;
export const sluice = process.argv[3];
export const servers = [];
export const children = [];

export const decode = (header) => header && JSON.parse(atob(header));
export const receiptOf = (response) => decode(response.headers.get("PAYMENT-RESPONSE"));

export async function call(node, method, params = {}) {
  const response = await fetch(node.rpcUrl, {
    method: "POST",
    headers: { Authorization: `Bearer ${node.apiToken}` },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
  });
  const { result, error } = await response.json();
  assert.equal(error, undefined);
  return result;
}

export async function tokenFor(node, scope, budget) {
  const budgets = budget && [{ assetId: chains[0].token, amount: String(budget) }];
  return (await call(node, "token_create", { name: `x402-${randomUUID().slice(0, 8)}`, scopes: [scope], budgets })).token;
}

const payingToken = await tokenFor(nodes.alice, "pay", 10_000n * PRICE);

/** Alice's buyer, with a token that can only pay. Its `tries` are what it has sent, apart from the messages of tabs. */
export async function buyerWith({ fetch: transport = fetch, ...options } = {}) {
  const tries = [];
  const recording = async (input, init) => {
    const response = await transport(input, init);
    const headers = new Headers(init.headers);
    if (!headers.has("Sluice-Tab-Message")) {
      tries.push({ status: response.status, header: headers.get("PAYMENT-SIGNATURE"), receipt: receiptOf(response) });
    }
    return response;
  };
  const buyer = await connectBuyer({ url: nodes.alice.rpcUrl, token: payingToken, maxPrice: "0.05 TST", fetch: recording, ...options });
  return Object.assign(buyer, { tries });
}

/** Closes the buyer's one tab, and checks that Bob has kept what he charged and no more. */
export async function assertTabCloses(buyer, charged) {
  const [tabId, ...others] = new Set(buyer.tries.flatMap(({ header }) => decode(header)?.payload.tabId ?? []));
  assert.deepEqual(others, []);
  await until(async () => (await buyer.close()) === 0n);
  return assertTabIsClosed(tabId, charged);
}

export async function assertTabIsClosed(tabId, charged) {
  const tab = await until(async () => {
    const now = await call(nodes.bob, "tab_get", { tabId });
    return now.status === "closed" && BigInt(now.returned) === BigInt(now.paid) - BigInt(now.charged) && now;
  });
  assert.equal(BigInt(tab.charged), charged);
  return tab;
}

export async function until(condition) {
  const deadline = performance.now() + 30_000;
  for (let met; ; await pause(10)) {
    if ((met = await condition())) {
      return met;
    }
    assert.ok(performance.now() < deadline, `never true: ${condition}`);
  }
}

export async function assertPage(pending) {
  const response = await pending;
  assert.deepEqual([response.status, await response.text()], [200, "a page"]);
  return response;
}

const paymentsSeen = new Set();

/** Only the difference between two counts means anything. */
export async function paymentCount() {
  (await call(nodes.alice, "pay_list", { direction: "sent", limit: 20 })).forEach(({ paymentId }) => paymentsSeen.add(paymentId));
  return paymentsSeen.size;
}

export async function assertPayments(count, action) {
  const before = await paymentCount();
  await action();
  assert.equal((await paymentCount()) - before, count);
}

export async function listen(handler) {
  const server = createServer(handler);
  // On a busy machine it could close an idle connection just as a client uses it.
  server.keepAliveTimeout = 0;
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

export async function startPaywall(service, routes) {
  const words = ["--home", nodes.bob.home, "paywall", "--listen", "127.0.0.1:0", "--price", "0.01 TST", "--upstream", service];
  if (routes) {
    const file = join(dirname(process.argv[2]), "x402-routes.conf");
    writeFileSync(file, routes);
    words.push("--routes", file);
  }
  const child = spawn(sluice, words, { stdio: ["ignore", "inherit", "pipe"] });
  children.push(child);
  const said = [];
  for await (const line of createInterface(child.stderr)) {
    const address = /http:\/\/[0-9.:]+/.exec(line);
    if (address) {
      child.stderr.resume();
      return { url: address[0], stop: () => child.kill("SIGTERM") && once(child, "exit") };
    }
    said.push(line);
  }
  throw new Error(`the paywall did not start: ${said.join("\n")}`);
}

export function stopAll() {
  children.forEach((child) => child.kill("SIGKILL"));
  servers.forEach((server) => server.close().closeAllConnections());
}
