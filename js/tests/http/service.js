// Answers each case, and prints its port. GET /seen/NAME takes what it saw of that case's request.
import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import { WebSocketServer } from "ws";
import { bytesOf, cases, comparable, headersOf, summary } from "./cases.js";

const seen = new Map();
const steps = new EventEmitter();
const caseOf = (request) => cases.find(({ name }) => name === request.headers["x-case"]);

function note(request) {
  const saw = { method: request.method, target: request.url, headers: comparable(request.rawHeaders) };
  // A length of zero on these says no more than none does.
  if (/GET|HEAD|DELETE/.test(request.method) && request.headers["content-length"] === "0") {
    delete saw.headers["content-length"];
  }
  seen.set(request.headers["x-case"], saw);
  return saw;
}

function control(request, response) {
  const [, action, name] = request.url.split("/");
  if (action === "step") {
    steps.emit(name);
    response.end();
  } else {
    response.end(JSON.stringify(seen.get(name) ?? null));
    seen.delete(name);
  }
}

async function serve(request, response) {
  const known = caseOf(request);
  if (!known) {
    return control(request, response);
  }
  const { name, answer } = known;
  const saw = note(request);
  const headers = headersOf(answer).flat();
  response.sendDate = false;
  if (request.headers.expect && !answer.early && !answer.ignoreExpect) {
    response.writeContinue();
  }
  if (answer.echo) {
    return request.pipe(response);
  }
  if (!answer.early) {
    saw.body = summary(Buffer.concat(await request.toArray()));
    saw.trailers = comparable(request.rawTrailers);
  }
  for (const interim of answer.interim ?? []) {
    response.socket.write(`HTTP/1.1 ${interim.status} Interim\r\n${interim.headers.map((h) => `${h.join(": ")}\r\n`).join("")}\r\n`);
  }
  const body = answer.body && bytesOf(answer.body);
  if (answer.closeDelimited) {
    return response.socket.end(`HTTP/1.0 200 OK\r\n\r\n${body}`);
  }
  if (body && !answer.chunked) {
    headers.push("Content-Length", body.length);
  }
  response.writeHead(answer.status, headers);
  if (answer.breakOff) {
    return response.write(body, () => response.socket.end());
  }
  for (const part of answer.steps ?? []) {
    const asked = once(steps, name);
    response.flushHeaders();
    await asked;
    response.write(part);
  }
  response.addTrailers(answer.trailers ?? []);
  response.end(body);
}

function upgrade(request, socket, head) {
  const { answer } = caseOf(request);
  note(request);
  if (answer.status) {
    return socket.end(`HTTP/1.1 ${answer.status} No\r\nContent-Length: 0\r\nConnection: close\r\n\r\n`);
  }
  const sockets = new WebSocketServer({ noServer: true, perMessageDeflate: { threshold: 0 }, handleProtocols: () => answer.protocol });
  sockets.handleUpgrade(request, socket, head, (peer) => {
    if (answer.greeting) {
      peer.send(answer.greeting);
    }
    peer.on("message", (data, binary) => {
      peer.send(data, { binary });
      if (answer.close) {
        peer.close(...answer.close);
      }
    });
  });
}

const handle = (request, response) => serve(request, response).catch(() => response.destroy());
const server = createServer({ maxHeaderSize: 65536, keepAliveTimeout: 600_000 }, handle);
server.on("checkContinue", handle).on("upgrade", upgrade);
server.listen(0, "127.0.0.1", () => console.log(server.address().port));
process.stdin.on("end", () => process.exit()).resume();
