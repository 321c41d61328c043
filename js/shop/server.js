// A shop with one article. It sends each customer to the node's checkout page, and ships when the
// node's webhook says that the order is paid. See docs/guides/shop.md.
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { Webhook } from "standardwebhooks";
import { call, invoiceOf, setting } from "./sluice.js";

/**
 * @import { IncomingMessage } from "node:http"
 * @typedef {{status: number, html?: string, location?: string}} Answer
 */

const ARTICLE = "A bag of coffee";
const PRICE = 5n;
const SYMBOL = process.env.SHOP_SYMBOL ?? "TST";
const ORDER_ID = /^order-[0-9a-f-]{36}$/;
const LONGEST_EVENT = 64 * 1024;

const shop = new URL(setting("SHOP_URL"));
const webhook = new Webhook(setting("WEBHOOK_SECRET"));
const asset = await findAsset();

async function findAsset() {
  const { chains } = await call("node_info");
  for (const { chainId, assets } of chains) {
    for (const { symbol, assetId, decimals } of assets) {
      if (symbol === SYMBOL) {
        return { chainId, assetId, one: 10n ** BigInt(decimals) };
      }
    }
  }
  throw new Error(`The node does not carry ${SYMBOL}: set SHOP_SYMBOL.`);
}

/**
 * @param {IncomingMessage} request
 * @returns {Promise<Answer>}
 */
async function answer(request) {
  const route = `${request.method} ${request.url}`;
  const order = route.replace("GET /orders/", "");
  if (route === "GET /") {
    const buy = `<button>Buy for ${PRICE} ${SYMBOL}</button>`;
    return { status: 200, html: `<form method="post" action="/orders">${buy}</form>` };
  } else if (route === "POST /orders") {
    return placeOrder();
  } else if (route === "POST /webhook") {
    return takeEvent(request);
  }
  return ORDER_ID.test(order) ? showOrder(order) : { status: 404, html: "No such page." };
}

async function placeOrder() {
  const order = `order-${randomUUID()}`;
  const { checkoutUrl } = await call("invoice_create", {
    amount: String(PRICE * asset.one),
    assetId: asset.assetId,
    chainId: asset.chainId,
    memo: ARTICLE,
    reference: order,
    returnUrl: new URL(`/orders/${order}`, shop).href,
  });
  return { status: 303, location: checkoutUrl };
}

/**
 * A customer gets here without paying too, so this only shows, and never ships.
 *
 * @param {string} order
 */
async function showOrder(order) {
  const invoice = await invoiceOf(order);
  if (!invoice) {
    return { status: 404, html: "No such order." };
  }
  const shipped = existsSync(slipOf(order)) ? "Shipped" : `Not shipped: it is ${invoice.status}`;
  const state = BigInt(invoice.refundedAmount ?? 0) > 0n ? "Refunded" : shipped;
  return { status: 200, html: `<p>${order}</p>\n<p role="status">${state}</p>` };
}

/**
 * It answers only once the shipment is stored. After any failure the node tries again.
 *
 * @param {IncomingMessage} request
 */
async function takeEvent(request) {
  if (!(Number(request.headers["content-length"]) <= LONGEST_EVENT)) {
    return { status: 413 };
  }
  const body = Buffer.concat(await request.toArray());
  /** @type {any} */
  let event;
  try {
    event = webhook.verify(body, /** @type {Record<string, string>} */ (request.headers));
  } catch {
    return { status: 401 };
  }
  if (event.type === "invoice.paid" && ORDER_ID.test(event.data.reference)) {
    ship(event.data.reference);
  }
  return { status: 204 };
}

/**
 * An event may come twice. The packing slip can be made only once.
 *
 * @param {string} order
 */
function ship(order) {
  if (!existsSync(slipOf(order))) {
    writeFileSync(slipOf(order), `${ARTICLE}\n`, { flag: "wx", flush: true });
    console.log(`Shipping ${order}`);
  }
}

/** @param {string} order */
function slipOf(order) {
  return `shipments/${order}.txt`;
}

mkdirSync("shipments", { recursive: true });
createServer(async (request, response) => {
  /** @type {Answer} */
  const { status, html, location } = await answer(request).catch((error) => {
    console.error(error.message);
    return { status: 503, html: "The shop cannot do that just now. Please try again." };
  });
  response.writeHead(status, location ? { location } : { "content-type": "text/html" });
  response.end(
    html &&
      `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width">
<title>Shop</title><link rel="icon" href="data:,"><h1>${ARTICLE}</h1>\n${html}\n`,
  );
}).listen(Number(process.env.SHOP_PORT ?? shop.port), "127.0.0.1", () =>
  console.log(`The shop is open at ${shop}`),
);
