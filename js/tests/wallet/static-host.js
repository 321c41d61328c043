// Serves a copy of the hub's wallet page as a host of static files does, without the hub's headers.
import { once } from "node:events";
import { createServer } from "node:http";
import { walletUrl } from "./browser.js";

const files = new Map();
for (const name of ["", "main.js", "main.css", "logo.svg", "chevron.svg", "offline.js", "hub.json"]) {
  const file = await fetch(walletUrl + name);
  files.set(name, { type: file.headers.get("content-type"), text: await file.text() });
}

export function serveWallet(name, response) {
  const { type = "text/plain", text } = files.get(name) ?? {};
  response.writeHead(text ? 200 : 404, { "content-type": type }).end(text);
}

/** On an origin of its own. `refuses` gives the status for a file that is not to be served. */
export async function hostWallet(refuses) {
  const server = createServer((request, response) => {
    const name = request.url.slice(1);
    return refuses(name) ? response.writeHead(refuses(name)).end() : serveWallet(name, response);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `http://127.0.0.1:${server.address().port}/`;
}
