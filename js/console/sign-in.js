// The sign-in form, and the other screens that come before the console.
import { el } from "./dom.js";
import { textField } from "./fields.js";

/** @import { Child } from "./dom.js" */

export const logo = () => el("img", { src: "console/logo.svg", alt: "", class: "logo" });

/** @param {Child[]} content */
export const welcome = (...content) =>
  el("main", { class: "card welcome" }, logo(), el("h1", {}, "Sluice console"), ...content);

/**
 * @param {string | undefined} problem
 * @param {(token: string) => void} onToken
 */
export function signIn(problem, onToken) {
  const token = textField("Token", { attributes: { type: "password", required: true } });
  /** @param {Event} event */
  const submit = (event) => {
    event.preventDefault();
    onToken(token.value());
  };
  return welcome(
    el(
      "p",
      { class: "muted" },
      "Run ",
      el("code", {}, "sluice console"),
      " for a link that signs you in, or paste an API token. It is kept until this tab closes.",
    ),
    problem && el("div", { class: "callout bad", role: "alert" }, problem),
    el("form", { submit }, token.element, el("button", { class: "primary" }, "Sign in")),
  );
}
