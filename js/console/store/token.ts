// Keeps the token for the life of the tab. Each token gets a page load of its own, so nothing
// that one token read is left for the next.
import { signal } from "@preact/signals";

const KEY = "sluice.token";
const FORM = /^[!-~]+$/;

takeFromAddress();
addEventListener("hashchange", () => takeFromAddress() && location.reload());

export const token = sessionStorage.getItem(KEY);
export const session = signal<"none" | "refused" | "open">(token ? "open" : "none");

if (token && !FORM.test(token)) {
  refuseToken();
}

export function signIn(text: string) {
  sessionStorage.setItem(KEY, text);
  location.reload();
}

export function signOut() {
  sessionStorage.removeItem(KEY);
  location.reload();
}

export function refuseToken() {
  sessionStorage.removeItem(KEY);
  session.value = "refused";
}

/** Moves a token from the address bar into storage, and tells whether there was one. */
function takeFromAddress(): boolean {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (given !== null) {
    history.replaceState(null, "", location.pathname + location.search);
    sessionStorage.setItem(KEY, given);
  }
  return given !== null;
}
