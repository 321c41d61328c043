// Each case that fetch can send goes to the service directly, and is bought through a paywall. The two must agree.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { bytesOf, cases, comparable, headersOf, summary } from "../http/cases.js";
import { buyerWith, children, until } from "./devnet.js";

export const checks = [payingChangesNothingButThePrice];

/** Fetch sends no body with a GET. */
const sendable = cases.filter(({ needs = "steps", request }) => needs === "steps" && !(request.method === "GET" && request.body));

export async function startService() {
  const child = spawn(process.execPath, [fileURLToPath(new URL("../http/service.js", import.meta.url))], { stdio: ["pipe", "pipe", "inherit"] });
  children.push(child);
  return `http://127.0.0.1:${await once(createInterface(child.stdout), "line")}`;
}

async function observe(send, base, service, { name, request, answer }) {
  const bytes = request.body && bytesOf(request.body);
  const got = {};
  try {
    const response = await send(base + request.target, {
      method: request.method,
      headers: [["X-Case", name], ...headersOf(request)],
      body: request.chunked ? new Blob([bytes]).stream() : bytes,
      duplex: "half",
      redirect: "manual",
    });
    const headers = comparable([...response.headers].filter(([field]) => field !== "transfer-encoding").flat());
    Object.assign(got, { status: response.status, headers, url: response.url.slice(base.length) });
    const parts = [];
    const step = () => parts.length < (answer.steps?.length ?? 0) && fetch(`${service}/step/${name}`);
    await step();
    for await (const part of response.body ?? []) {
      parts.push(part);
      await step();
    }
    got.body = summary(Buffer.concat(parts));
  } catch (error) {
    assert.ok(answer.breakOff, new Error(name, { cause: error }));
    return "broken off";
  }
  return { got, serviceSaw: await (await fetch(`${service}/seen/${name}`)).json() };
}

async function payingChangesNothingButThePrice(service, paywall) {
  const observeAll = async (send, base) =>
    Object.fromEntries(await Promise.all(sendable.map(async (known) => [known.name, await observe(send, base, service, known)])));
  const direct = await observeAll(fetch, service);
  assert.ok(sendable.length > 25 && direct.plain.serviceSaw.target === "/a");
  for (const maxTab of ["0", "1 TST"]) {
    const buyer = await buyerWith({ maxTab });
    assert.deepEqual(await observeAll(buyer.fetch, paywall), direct);
    await until(async () => (await buyer.close()) === 0n);
  }
}
