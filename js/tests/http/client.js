// node client.js SERVICE BASE... sends every case to each base URL, and prints for each a line of JSON: what both ends saw.
import { once } from "node:events";
import { request as httpRequest } from "node:http";
import { WebSocket } from "ws";
import { bytesOf, cases, comparable, headersOf, summary } from "./cases.js";

const [service, ...bases] = process.argv.slice(2);

function send(outgoing, { request, answer }) {
  const finish = () => {
    if (request.body) {
      outgoing.write(bytesOf(request.body));
    }
    outgoing.addTrailers(request.trailers ?? []);
    outgoing.end();
  };
  if (request.steps) {
    outgoing.write(request.steps[0]);
  } else if (request.expect && !answer.ignoreExpect) {
    outgoing.once("continue", finish).flushHeaders();
  } else {
    finish();
  }
}

async function overHttp(base, known) {
  const { name, request, answer } = known;
  const url = new URL(base);
  const headers = [["Host", url.host], ["X-Case", name], ...headersOf(request)];
  if (request.chunked) {
    headers.push(["Transfer-Encoding", "chunked"]);
  } else if (request.body) {
    headers.push(["Content-Length", bytesOf(request.body).length]);
  }
  if (request.expect) {
    headers.push(["Expect", "100-continue"]);
  }
  const path = url.pathname.replace(/\/$/, "") + request.target;
  const outgoing = httpRequest({ host: url.hostname, port: url.port, method: request.method, path, headers: headers.flat(), maxHeaderSize: 65536 });
  const interim = [];
  outgoing.on("information", (head) => interim.push([head.statusCode, comparable(head.rawHeaders)]));
  send(outgoing, known);
  const [incoming] = await once(outgoing, "response");
  outgoing.on("error", () => {});
  const parts = [];
  const step = () => parts.length < (answer.steps?.length ?? 0) && fetch(`${service}/step/${name}`);
  let whole = true;
  try {
    await step();
    for await (const part of incoming) {
      parts.push(part);
      await step();
      if (request.steps?.[parts.length]) {
        outgoing.write(request.steps[parts.length]);
      } else if (request.steps) {
        outgoing.end();
      }
    }
  } catch {
    whole = false;
  }
  if (answer.early) {
    outgoing.destroy();
  }
  const fields = comparable(incoming.rawHeaders);
  // How a body is framed is each connection's own affair.
  delete fields["transfer-encoding"];
  return {
    interim: answer.ignoreExpect ? [] : interim,
    status: incoming.statusCode,
    headers: fields,
    body: whole ? summary(Buffer.concat(parts)) : "broken off",
    trailers: comparable(incoming.rawTrailers),
  };
}

function overWebSocket(base, { name, request, answer }) {
  const socket = new WebSocket(base.replace("http", "ws") + request.target, request.protocols ?? [], {
    headers: { "X-Case": name },
    perMessageDeflate: request.deflate ? { threshold: 0 } : false,
  });
  const messages = [];
  socket.on("open", () => request.messages.forEach((message) => socket.send(bytesOf(message), { binary: !message.text })));
  socket.on("message", (data, binary) => {
    messages.push([binary, summary(data)]);
    if (request.close && messages.length === request.messages.length + (answer.greeting ? 1 : 0)) {
      socket.close(...request.close);
    }
  });
  return new Promise((resolve, reject) => {
    socket.on("error", reject).on("unexpected-response", (outgoing, incoming) => resolve({ status: incoming.statusCode }));
    socket.on("close", (code, reason) =>
      resolve({ status: 101, protocol: socket.protocol, extensions: socket.extensions, messages, code, reason: String(reason) }),
    );
  });
}

async function observe(base, known) {
  const timeLimit = once(AbortSignal.timeout(90_000), "abort").then(() => ({ error: "no end" }));
  const sent = (known.needs === "webSocket" ? overWebSocket : overHttp)(base, known);
  const got = await Promise.race([sent.catch((error) => ({ error: error.message })), timeLimit]);
  return [known.name, { got, serviceSaw: await (await fetch(`${service}/seen/${known.name}`)).json() }];
}

for (const base of bases) {
  console.log(JSON.stringify(Object.fromEntries(await Promise.all(cases.map((known) => observe(base, known))))));
}
process.stdout.write("", () => process.exit());
