// Small pieces that several views use.
import { el } from "./dom.js";
import { briefTime, formatTime, shorten } from "./format.js";
import { briefAmount, formatAmount } from "./money.js";

/**
 * @import { Child } from "./dom.js"
 * @import { Asset } from "./types.js"
 * @typedef {"good" | "warning" | "bad" | "plain"} Tone
 * @typedef {[name: string, value: Child] | false | undefined} Fact
 */

const NOTICE_MS = 8_000;

/** @type {(label: string, action: () => unknown, look?: string) => HTMLButtonElement} */
export const button = (label, action, look) =>
  el("button", { type: "button", class: look, "data-key": label, click: () => action() }, label);

/** @type {(text: string, tone: Tone) => HTMLElement} */
export const badge = (text, tone) => el("span", { class: `badge ${tone}` }, text);

/** @type {(tone: Tone, ...content: Child[]) => HTMLElement} */
export const callout = (tone, ...content) => el("div", { class: `callout ${tone}` }, ...content);

/** @type {(title: string, hint: string) => HTMLElement} */
export const emptyState = (title, hint) =>
  el("div", { class: "empty" }, el("strong", {}, title), el("p", {}, hint));

/** @param {string} hex */
export const shortId = (hex) => el("code", { title: hex }, shorten(hex));

/** @param {string} hex */
export const fullId = (hex) => el("code", { class: "whole" }, hex);

/** @type {(time: string, now: string) => HTMLElement} */
export const timeOf = (time, now) =>
  el("time", { datetime: time, title: formatTime(time) }, briefTime(time, now));

/** @type {(units: bigint | string, asset: Asset) => HTMLElement} */
export const briefSum = (units, asset) =>
  el("span", { title: formatAmount(units, asset) }, briefAmount(units, asset));

/**
 * Text that someone else wrote, isolated so that right-to-left marks in it reorder nothing else.
 *
 * @param {string} text
 */
export const foreignText = (text) => el("bdi", { class: "foreign" }, text);

/** @param {Fact[]} list */
export function facts(...list) {
  const pairs = list.flatMap((fact) =>
    fact ? [el("dt", {}, fact[0]), el("dd", {}, fact[1])] : [],
  );
  return el("dl", { class: "facts" }, ...pairs);
}

/**
 * Facts side by side, for a row of a list.
 *
 * @param {[name: string, value: Child][]} list
 */
export function figures(...list) {
  const pairs = list.map(([name, value]) =>
    el("div", {}, el("dt", { class: "muted small" }, name), el("dd", {}, value)),
  );
  return el("dl", { class: "figures" }, ...pairs);
}

/** @type {(title: string, ...tools: Child[]) => HTMLElement} */
export const pageHeading = (title, ...tools) =>
  el(
    "div",
    { class: "page-heading" },
    el("h1", {}, title),
    el("div", { class: "tools" }, ...tools),
  );

/**
 * @param {string} label
 * @param {string} text
 */
export function copyButton(label, text) {
  const control = button(label, async () => {
    try {
      await navigator.clipboard.writeText(text);
      control.textContent = "Copied";
    } catch {
      control.textContent = "Select the text to copy it";
    }
  });
  return control;
}

/**
 * Shows a notice. One of success goes by itself, and any other stays until it is dismissed.
 *
 * @param {string} text
 * @param {Tone} tone
 */
export function notify(text, tone) {
  const notice = callout(tone, foreignText(text));
  notice.append(button("Dismiss", () => notice.remove(), "quiet"));
  document.getElementById("notices")?.append(notice);
  if (tone === "good") {
    setTimeout(() => notice.remove(), NOTICE_MS);
  }
}
