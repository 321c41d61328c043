// Another origin: a service, the paywall in front of it, and a host of the wallet's static files.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { createInterface } from "node:readline";
import { bob } from "../peer/devnet.js";
import { sluice, walletUrl } from "./browser.js";
import { serveWallet } from "./static-host.js";

// The service behind the paywall. Asked directly, it is a site that embeds the wallet's client.
const client = await (await fetch(`${walletUrl}client.js`)).text();
export const served = [];
const service = createServer((request, response) => {
  if (request.url.startsWith("/static/")) {
    return serveWallet(request.url.slice("/static/".length), response);
  }
  served.push(request.url);
  response.setHeader("content-type", request.url === "/client.js" ? "text/javascript" : "text/html");
  const pages = {
    "/client.js": client,
    "/frame": `<iframe src="${walletUrl}"></iframe><iframe src="/static/"></iframe>`,
    "/site": `<button>Ask</button><script type="module">
      import { requestPayment } from "/client.js";
      document.querySelector("button").onclick = () =>
        (window.result = requestPayment("${walletUrl}", window.request));
    </script>`,
  };
  response.end(pages[request.url] ?? `<link rel=icon href="data:,"><h1>The article ${request.url}</h1>`);
});
await once(service.listen(0, "127.0.0.1"), "listening");
export const siteUrl = `http://127.0.0.1:${service.address().port}`;
const paywall = spawn(
  sluice,
  ["--home", bob.home, "paywall", "--listen", "127.0.0.1:0", "--upstream", siteUrl, "--price", "0.5 TST"],
  { stdio: ["ignore", "inherit", "pipe"] },
);
export const paywallUrl = new Promise((resolve, reject) => {
  paywall.on("exit", () => reject(new Error("the paywall has stopped")));
  createInterface(paywall.stderr).on("line", (line) => {
    const [, url] = /Buyers connect to (\S+),/.exec(line) ?? [];
    return url ? resolve(url) : console.error(line);
  });
});

export function closeSite() {
  paywall.removeAllListeners("exit").kill();
  service.close().closeAllConnections();
}
