// The node's health: its status in the top bar, its alarms, and the overview's tiles.
import { explain } from "./client.js";
import { el, patch } from "./dom.js";
import { counted, formatCount } from "./format.js";
import { coalesced } from "./pacing.js";
import { badge, callout, foreignText } from "./widgets.js";

/**
 * @import { Context } from "./types.js"
 * @import { Tone } from "./widgets.js"
 * @typedef {{word: string, tone: Tone, detail: string, problem?: string}} State
 */

export class Health {
  #context;
  summary = el("div", { role: "status", "aria-label": "Health" });
  alarms = el("div", { class: "alarms", role: "status", "aria-label": "Alarms" });
  tiles = el("dl", { class: "tiles" });
  refresh = coalesced(async () => this.#show(await this.#check()));

  /** @param {Context} context */
  constructor(context) {
    this.#context = context;
    this.#show({ word: "Checking", tone: "plain", detail: "Asking the node" });
  }

  /** @returns {Promise<State>} */
  async #check() {
    const { client } = this.#context;
    const [health, info] = await Promise.allSettled([client.health(), client.read("node_info")]);
    if (info.status === "fulfilled") {
      this.#context.info = info.value;
    }
    if (health.status === "rejected") {
      const problem = "The node does not answer. This page catches up by itself once it does.";
      return { word: "Offline", tone: "bad", detail: "Trying again", problem };
    }
    if (!health.value.ready || info.status === "rejected") {
      const detail = health.value.live ? "It cannot sign now" : "It needs a restart";
      const problem = info.status === "rejected" ? explain(info.reason) : undefined;
      return { word: "Not ready", tone: "bad", detail, problem };
    }
    const { length } = this.#context.info.alarms;
    return length > 0
      ? { word: counted(length, "alarm"), tone: "warning", detail: "It can still sign" }
      : { word: "Healthy", tone: "good", detail: "Ready, with no alarms" };
  }

  /** @param {State} state */
  #show({ word, tone, detail, problem }) {
    const { alarms, channels, peers, chains } = this.#context.info;
    patch(this.summary, [badge(word, tone)]);
    patch(this.alarms, [
      problem && callout("bad", problem),
      ...alarms.map((alarm) => callout("warning", el("strong", {}, "Alarm"), foreignText(alarm))),
    ]);
    const behind = chains.filter((chain) => !chain.fresh).length;
    patch(this.tiles, [
      tile("Node", word, detail, tone),
      tile("Channels", formatCount(channels), "Not counting closed ones"),
      tile("Peers", formatCount(peers), "Connected now"),
      tile(
        chains.length === 1 ? `Chain ${chains[0].chainId}` : "Chains",
        behind > 0 ? "Behind" : "In step",
        chains.length === 1
          ? `Block ${formatCount(chains[0].headBlock)}`
          : `${chains.length - behind} of ${chains.length} in step`,
        behind > 0 ? "bad" : undefined,
      ),
    ]);
  }
}

/** @type {(name: string, value: string, detail: string, tone?: Tone) => HTMLElement} */
const tile = (name, value, detail, tone) =>
  el(
    "div",
    { class: "card" },
    el("dt", {}, name),
    el("dd", { class: `figure ${tone ?? ""}` }, value),
    el("dd", { class: "muted" }, detail),
  );
