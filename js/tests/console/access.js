// Signing in and out, what a lesser token may do, and that other sites get nothing.
/* global document, window */
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { bob, call, hub, tokenFor, unique } from "./devnet.js";
import { longListsOfEarnings } from "./income.js";
import { button, dialogOf, heading, see, until, visit } from "./tabs.js";

export async function signingInAndOut(tabs) {
  const { name, token } = await tokenFor(bob, "read");
  const page = await tabs.open(bob, { token: null, expected: /status of 401/ });
  await page.getByLabel("Token").fill("wrong");
  await page.keyboard.press("Enter");
  await see(page.getByRole("alert"), "does not take this token");

  await page.evaluate((hash) => (window.location.hash = hash), `token=${bob.apiToken}`);
  await heading(page, "Overview");
  assert.ok(!page.url().includes("token"), "the token stayed in the address bar");
  await page.reload();
  await button(page, "Sign out").click();
  await page.getByLabel("Token").waitFor();
  assert.equal(await page.evaluate(() => window.sessionStorage.length), 0);

  await page.getByLabel("Token").fill(`“${token}\u200B” `);
  await page.keyboard.press("Enter");
  await actionsAreOffForAReader(page);
  await call(bob, "token_revoke", { name });
  await page.evaluate(() => (window.location.hash = "network"));
  await see(page.getByRole("alert"), "does not take this token");
}

async function actionsAreOffForAReader(page) {
  const assertOff = async (within, ...names) => {
    for (const name of names) {
      assert.ok(await button(within, name).isDisabled(), `a reader can press ${name}`);
    }
  };
  await see(page.getByRole("banner"), "Read-only");
  await assertOff(page, "Open channel", "New invoice", "Pay");
  assert.equal(await page.getByRole("link", { name: "Webhooks" }).count(), 0);
  await page
    .getByLabel(/^Manage channel/)
    .first()
    .click();
  await assertOff(dialogOf(page), "Fund", "Pay", "Withdraw", "Close", "Force close", "Pause");
  await page.keyboard.press("Escape");
  await visit(page, "Invoices");
  await assertOff(page, "New invoice", "Reusable address");
  await longListsOfEarnings(page);
  await assertOff(page, "Edit payouts");
}

export async function anotherSiteIsKeptOut(tabs) {
  const server = createServer((_, response) => {
    response.writeHead(200, { "content-type": "text/html" }).end("<title>Another site</title>");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  try {
    const signedIn = await tabs.open(hub);
    await heading(signedIn, "Overview");
    const page = await signedIn.context().newPage();
    await page.goto(`http://127.0.0.1:${port}/`);
    const params = { name: `foreign-${unique}`, scopes: ["read"], expirySeconds: 60 };
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "token_create", params });
    const outcomes = await page.evaluate(
      ([url, token, body]) => {
        const post = (options) =>
          fetch(url, { method: "POST", body, ...options }).then(
            (response) => response.type,
            () => "blocked",
          );
        const headers = { authorization: `Bearer ${token}` };
        return Promise.all([
          post({ headers }),
          post({ credentials: "include" }),
          post({ headers, credentials: "include", mode: "no-cors" }),
        ]);
      },
      [hub.rpcUrl, hub.apiToken, body],
    );
    assert.deepEqual(outcomes.slice(0, 2), ["blocked", "blocked"]);
    assert.match(outcomes[2], /opaque|blocked/);
    const tokens = await call(hub, "token_list", {});
    assert.ok(!tokens.some(({ name }) => name === params.name), "another site made a call");

    let refused = false;
    page.on("console", (message) => (refused ||= message.text().includes("frame-ancestors")));
    await page.evaluate((src) => {
      document.body.append(Object.assign(document.createElement("iframe"), { src }));
    }, new URL("/", hub.rpcUrl).href);
    await until(() => refused, "the browser to refuse to frame the console");
  } finally {
    server.close();
    server.closeAllConnections();
  }
}
