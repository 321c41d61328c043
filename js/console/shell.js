// The frame around the views: navigation, health, and what keeps them up to date.
import { channelsView } from "./channels.js";
import { el } from "./dom.js";
import { earningsView } from "./earnings.js";
import { Feed } from "./feed.js";
import { Health } from "./health.js";
import { networkView } from "./network.js";
import { overview } from "./overview.js";
import { paymentsView } from "./payments.js";
import { logo } from "./sign-in.js";
import { streamsView } from "./streams.js";
import { button, shortId } from "./widgets.js";

/**
 * @import { Client } from "./client.js"
 * @import { Context, NodeInfo, View } from "./types.js"
 */

/** Views are also loaded on a timer, since peers, blocks and meters change without an event. */
const REFRESH_MS = 5_000;

/**
 * @param {Client} client
 * @param {NodeInfo} info
 * @param {() => void} signOut
 */
export function shell(client, info, signOut) {
  /** @type {Context} */
  const context = { client, info, refresh };
  const health = new Health(context);
  const feed = new Feed(client, refresh);
  const tabs = [
    tab("Overview", overview(context, health, feed)),
    tab("Channels", channelsView(context)),
    tab("Payments", paymentsView(context, feed)),
    tab("Streams", streamsView(context)),
    tab("Earnings", earningsView(context)),
    tab("Network", networkView(context)),
  ];
  const stage = el("div");
  const main = el("main", { tabindex: -1 }, health.alarms, stage);
  let current = tabs[0];

  function refresh() {
    if (!document.hidden && !client.signal.aborted) {
      health.refresh();
      current.view.refresh();
    }
  }

  function navigate() {
    current = tabs.find(({ link }) => link.hash === location.hash) ?? tabs[0];
    tabs.forEach(({ link }) => link.setAttribute("aria-current", String(link === current.link)));
    document.title = `${current.title} · Sluice ${info.role}`;
    stage.replaceChildren(current.view.element);
    refresh();
  }

  const { signal } = client;
  const timer = setInterval(refresh, REFRESH_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  addEventListener("hashchange", navigate, { signal });
  document.addEventListener("visibilitychange", refresh, { signal });
  navigate();
  feed.follow();

  const bar = el(
    "div",
    { class: "bar" },
    el("div", { class: "brand" }, logo(), "Sluice"),
    el("nav", { "aria-label": "Views" }, ...tabs.map(({ link }) => link)),
    el("div", { class: "identity" }, `${info.role} `, shortId(info.address)),
    health.summary,
    button("Sign out", () => signOut(), "quiet"),
  );
  const skip = button("Skip to content", () => main.focus(), "skip");
  return el("div", {}, skip, el("header", { class: "top" }, bar), main);
}

/**
 * @param {string} title
 * @param {View} view
 */
function tab(title, view) {
  return { title, view, link: el("a", { href: `#${title.toLowerCase()}` }, title) };
}
