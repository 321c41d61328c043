// The plug-in's limits and retries, with the unmodified @x402/fetch and a real paywall.
import assert from "node:assert/strict";
import { subscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { get } from "node:http";
import { pipeline } from "node:stream";
import { json } from "node:stream/consumers";
import { setImmediate as nextTurn } from "node:timers/promises";
import { parsePaymentRequired } from "@x402/core/schemas";
import { decodePaymentResponseHeader, wrapFetchWithPaymentFromConfig } from "@x402/fetch";
import { SluiceScheme } from "sluice-x402";
import { assertPage, assertPayments, chains, listen, network, nodes, paymentCount, PRICE, servers } from "./devnet.js";

let status = 200;
/** How the service, or a proxy, misbehaves. */
let fault = "";
/** The service's answer that has sent half of its body. */
let unfinished;

/** The service behind the paywall. */
export function serve(request, response) {
  if (request.url === "/dir") {
    response.writeHead(301, { Location: "/dir/" }).end();
  } else if (request.url === "/home") {
    response.writeHead(302, { Location: `http://${request.headers.host}` }).end();
  } else if (fault === "half a body") {
    unfinished = response;
    response.write("a pa");
  } else {
    response.writeHead(status).end("a page");
  }
}

export function reset() {
  [status, fault] = [200, ""];
}

export const checks = [
  limitsAndRetries,
  redirects,
  lostRequests,
  slowPayments,
  repeatsDuringAPayment,
  otherOrigins,
  unfollowedRedirects,
  redirectsToABusySeller,
  concurrentRequests,
];

async function limitsAndRetries(url) {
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
  assert.equal((await buy(url)).status, 200);
  assert.equal(await paymentCount(), before + 3, "and is still there for its own");
}

async function redirects(url) {
  for (const path of ["/dir", "/home"]) {
    await assertPayments(1, () => assertPage(paying(PRICE)(new URL(path, url))));
  }
}

async function lostRequests(url) {
  const proxy = await listen((request, response) => {
    // No connection stays open while the next one is to be refused.
    response.setHeader("Connection", fault === "refused" ? "close" : "keep-alive");
    if (request.headers["payment-signature"] && Number(fault)) {
      response.writeHead(Number(fault)).end();
    } else {
      relay(request, response, url);
    }
  });
  const server = servers.at(-1);
  const buy = paying(PRICE, {}, async (request) => {
    if (request.headers.has("PAYMENT-SIGNATURE") && fault === "refused") {
      server.close();
      return fetch(request).finally(() => once(server.listen(new URL(proxy).port, "127.0.0.1"), "listening"));
    }
    const givenUp = request.headers.has("PAYMENT-SIGNATURE") && fault === "given up";
    return fetch(request, givenUp ? { signal: AbortSignal.abort() } : {});
  });
  await assertPayments(1, async () => {
    for (fault of ["refused", "given up"]) {
      await assert.rejects(buy(proxy));
    }
    fault = "half a body";
    const begun = await buy(proxy);
    unfinished.destroy();
    await assert.rejects(begun.text());
    for (fault of ["502", "503"]) {
      assert.equal((await buy(proxy)).status, Number(fault));
    }
    fault = "";
    await assertPage(buy(proxy));
  });

  // The paywall has delivered this page, so the kept proof is refused.
  await assertPayments(2, async () => {
    const losing = await listen((request, response) => relay(request, response, url, fault === "answer lost"));
    const again = paying(PRICE);
    fault = "answer lost";
    await assert.rejects(again(losing));
    fault = "";
    await assertPage(again(losing));
  });
}

/** The node's answers come as they do after its wait of a minute, or are lost. */
async function slowPayments(url) {
  const node = await listen(async (request, response) => {
    const call = await json(request);
    if (call.method === "pay_send") {
      call.params.waitSeconds = 0;
    }
    const headers = { Authorization: request.headers.authorization };
    const answer = await fetch(nodes.alice.rpcUrl, { method: "POST", headers, body: JSON.stringify(call) });
    const text = await answer.text();
    return fault === "answer lost" ? response.destroy() : response.end(text);
  });
  const buy = paying(PRICE, { url: node });
  await assertPayments(1, () => assertPage(buy(url)));
  await assertPayments(1, async () => {
    fault = "answer lost";
    await assert.rejects(buy(url), /did not answer/);
    await assert.rejects(buy(url), /did not answer/);
    fault = "";
    await assertPage(buy(url));
  });
}

/** The application times out twice while the first payment is under way. */
async function repeatsDuringAPayment(url) {
  let answer;
  const mayAnswer = new Promise((resolve) => (answer = resolve));
  const node = await listen(async (request, response) => {
    const headers = { Authorization: request.headers.authorization };
    const body = JSON.stringify(await json(request));
    await mayAnswer;
    response.end(await (await fetch(nodes.alice.rpcUrl, { method: "POST", headers, body })).text());
  });
  let onOffer;
  const buy = paying(PRICE, { url: node }, async (request) => {
    const response = await fetch(request);
    // Read here, so that the client reaches the plug-in before the next turn of the event loop.
    const whole = new Response(await response.text(), response);
    setImmediate(onOffer);
    return whole;
  });
  await assertPayments(1, async () => {
    const requests = [];
    for (const timesOut of [true, true, false]) {
      const timeout = new AbortController();
      const request = buy(url, { signal: timeout.signal });
      requests.push(timesOut ? assert.rejects(request, { name: "AbortError" }) : assertPage(request));
      await new Promise((resolve) => (onOffer = resolve));
      if (timesOut) {
        timeout.abort();
      }
    }
    answer();
    await Promise.all(requests);
  });
}

async function otherOrigins(url) {
  const shown = [];
  const other = await listen(async (request, response) => {
    if (request.headers["payment-signature"]) {
      shown.push(request.headers["payment-signature"]);
      response.end();
    } else if (request.url === "/redirect") {
      response.writeHead(302, { Location: url }).end();
    } else if (request.url === "/disguised") {
      response.writeHead(302, { Location: [`${url}/x`, "/../../page"] }).end();
    } else {
      response.writeHead(402, { "PAYMENT-REQUIRED": (await fetch(url)).headers.get("PAYMENT-REQUIRED") }).end();
    }
  });
  let kept;
  const buy = paying(PRICE, {}, (request) => {
    kept ??= request.headers.get("PAYMENT-SIGNATURE");
    return fetch(request);
  });
  status = 500;
  await buy(url);
  status = 200;
  for (const path of ["/copy", "/redirect", "/disguised"]) {
    await buy(other + path);
  }
  const preImageIn = (header) => JSON.parse(atob(header)).payload.preImage;
  assert.equal(shown.length, 3);
  assert.ok(!shown.map(preImageIn).includes(preImageIn(kept)), "the seller's proof goes to nobody else");
  await assertPayments(0, () => assertPage(buy(url)));
}

async function unfollowedRedirects(url) {
  const other = await listen((request, response) => {
    response.writeHead(Number(request.url.slice(1)), { Location: url }).end();
  });
  const buy = paying(PRICE);
  await assertPayments(1, async () => {
    status = 502;
    for (const [code, redirect] of [
      [300, "follow"],
      [302, "manual"],
    ]) {
      assert.equal((await buy(`${other}/${code}`, { redirect })).status, code);
      await nextTurn();
      const failed = await buy(url);
      assert.equal(failed.status, 502);
      await failed.text();
    }
    status = 200;
    await assertPage(buy(url));
  });
}

async function redirectsToABusySeller(url) {
  const held = [];
  let onHeld;
  const seller = await listen((request, response) => {
    if (request.url === "/slow") {
      held.push(response);
      onHeld();
    } else {
      relay(request, response, url);
    }
  });
  const other = await listen((_, response) => response.writeHead(302, { Location: seller }).end());
  const Agent = globalThis[Symbol.for("undici.globalDispatcher.1")].constructor;
  const dispatcher = new Agent({ connections: 2 });
  const occupyConnection = () =>
    new Promise((resolve, reject) => {
      onHeld = resolve;
      fetch(`${seller}/slow`, { dispatcher }).catch(reject);
    });
  const buy = paying(PRICE, {}, (request) => fetch(request, { dispatcher }));

  await occupyConnection();
  await assertPayments(1, async () => {
    status = 502;
    await buy(other, { redirect: "manual" });
    assert.equal((await buy(seller)).status, 502);
    assert.equal((await buy(seller)).status, 502);
  });

  // This redirect is followed late, and must not pass for a request to the seller, whose proof is kept.
  await occupyConnection();
  status = 200;
  await assertPayments(1, async () => {
    const redirected = buy(other);
    await new Promise((resolve) => subscribe("undici:request:headers", resolve));
    await nextTurn();
    held.forEach((response) => response.end());
    await assertPage(redirected);
  });
  await assertPayments(0, () => assertPage(buy(seller)));
  await dispatcher.destroy();
}

async function concurrentRequests(url) {
  const together = (buy) => Promise.all([1, 2, 3].map(() => assertPage(buy(url))));
  await assertPayments(3, () => together(paying(PRICE)));

  // A queue holds the first paid request back, and the second takes its proof.
  let first = true;
  const queued = paying(PRICE, {}, async (request) => {
    if (request.headers.has("PAYMENT-SIGNATURE") && first) {
      first = false;
      await assertPage(queued(url));
    }
    return fetch(request);
  });
  await assertPayments(2, () => assertPage(queued(url)));
}

function relay(request, response, url, loseThePage = false) {
  const proof = request.headers["payment-signature"];
  get(url, { headers: proof ? { "PAYMENT-SIGNATURE": proof } : {} }, (answer) => {
    if (proof && loseThePage) {
      answer.resume().on("end", () => response.destroy());
    } else {
      delete answer.headers.connection;
      pipeline(answer, response.writeHead(answer.statusCode, answer.headers), () => {});
    }
  }).on("error", () => response.destroy());
}

function paying(limit, options = {}, transport = fetch) {
  const client = new SluiceScheme({ url: nodes.alice.rpcUrl, token: nodes.alice.apiToken, ...options });
  return wrapFetchWithPaymentFromConfig(transport, {
    schemes: [{ network, client }],
    spendControls: { allowedAssets: [{ network, asset: chains[0].token, maxAmountPerPayment: String(limit) }] },
  });
}
