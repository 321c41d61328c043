// Shows the console to whoever has a token, and the sign-in form to others.
import "./theme.css";
import "./controls.css";
import "./layout.css";
import { Client, explain } from "./client.js";
import { el } from "./dom.js";
import { sleep } from "./pacing.js";
import { loading } from "./panel.js";
import { shell } from "./shell.js";
import { signIn, welcome } from "./sign-in.js";
import { forgetToken, storedToken, storeToken, takeTokenFromAddress } from "./token.js";
import { button, callout } from "./widgets.js";

const RETRY_MS = 2_000;
const TOKEN_FORM = /^[!-~]+$/;
const REFUSED = "The node does not take this token. It may have expired, or been revoked.";

const page = /** @type {HTMLElement} */ (document.getElementById("page"));
let session = new AbortController();

function endSession() {
  session.abort();
  session = new AbortController();
  document.querySelector("dialog")?.remove();
  document.getElementById("notices")?.replaceChildren();
  document.title = "Sluice";
}

/** @param {string} [problem] */
function signOut(problem) {
  endSession();
  forgetToken();
  page.replaceChildren(
    signIn(problem, (token) => {
      storeToken(token);
      start();
    }),
  );
  page.querySelector("input")?.focus();
}

async function start() {
  const token = storedToken();
  if (!token || !TOKEN_FORM.test(token)) {
    signOut(token ? REFUSED : undefined);
    return;
  }
  endSession();
  const client = new Client(token, session.signal, () => signOut(REFUSED));
  const state = el("div", { role: "status" }, loading());
  page.replaceChildren(welcome(state, button("Sign out", signOut)));
  while (!client.signal.aborted) {
    try {
      const info = await client.read("node_info");
      page.replaceChildren(shell(client, info, signOut));
      return;
    } catch (error) {
      state.replaceChildren(callout("warning", `${explain(error)} Trying again…`));
      await sleep(RETRY_MS);
    }
  }
}

addEventListener("hashchange", () => takeTokenFromAddress() && start());
takeTokenFromAddress();
start();
