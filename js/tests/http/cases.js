// The cases of cases.json, which a client sends to service.js directly and through a paywall. The two must agree.
// A request names its case in the header X-Case. `needs` marks those that not every client can send:
// `steps` (the answer goes on only after GET /step/NAME), `webSocket`, and `rawHttp` (Expect, a request's trailers, full duplex).
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

export const cases = JSON.parse(readFileSync(new URL("cases.json", import.meta.url), "utf8"));

/** What a proxy or a payment may add or change. */
const NOT_COMPARED = /^(host|via|x-forwarded-.*|sluice-.*|payment-.*|connection|keep-alive|sec-websocket-(key|accept))$/;

/** `bytes: n` stands for n bytes, of which the one at index i is i % 251. */
export function bytesOf(body) {
  const plain = body.bytes ? Buffer.alloc(body.bytes, Buffer.from([...Array(251).keys()])) : Buffer.from(body.text);
  return body.gzip ? gzipSync(plain) : plain;
}

export function headersOf(part) {
  return [...(part.headers ?? []), ...(part.largeHeader ? [["X-Large", "x".repeat(part.largeHeader)]] : [])];
}

export function summary(bytes) {
  return bytes.length > 200 ? `${bytes.length} bytes, ${createHash("sha256").update(bytes).digest("hex")}` : bytes.toString("latin1");
}

/** Node's raw headers by name, each name's values in order. A paid answer is marked private. */
export function comparable(raw) {
  const fields = {};
  for (let i = 0; i < raw.length; i += 2) {
    const name = raw[i].toLowerCase();
    const value = name === "cache-control" ? raw[i + 1].replace(/^private(, )?/, "") : raw[i + 1];
    if (!NOT_COMPARED.test(name) && (value || name !== "cache-control")) {
      (fields[name] ??= []).push(summary(Buffer.from(value, "latin1")));
    }
  }
  return fields;
}
