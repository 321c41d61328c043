// The view of all channels: a filter, pages, and a selection that is kept when either changes.
import { channelRows, loadChannelPage, loadFees, noChannels } from "./channel-page.js";
import { el } from "./dom.js";
import { feesForm } from "./fees-form.js";
import { choiceField, textField } from "./fields.js";
import { formatCount } from "./format.js";
import { openForm } from "./open-form.js";
import { pageButton } from "./pager.js";
import { card, Panel } from "./panel.js";
import { Selection } from "./selection.js";
import { button, emptyState, pageHeading } from "./widgets.js";

/** @import { Context, View } from "./types.js" */

const PAGE_SIZE = 25;
const TYPING_PAUSE_MS = 200;
const STATUSES = ["Open", "Frozen", "Closing", "Disputed", "Closed"];

/**
 * @param {Context} context
 * @returns {View}
 */
export function channelsView(context) {
  const isHub = context.info.role === "hub";
  const search = textField("Search", {
    attributes: { type: "search", placeholder: "Id or address" },
  });
  const status = choiceField("Status", [
    ["Any status", ""],
    ...STATUSES.map((name) => /** @type {[string, string]} */ ([name, name.toLowerCase()])),
  ]);
  const filter = () => ({
    prefix: search.value() || undefined,
    status: status.value() || undefined,
  });
  const selection = new Selection();
  /** The last channel of each page before this one. @type {string[]} */
  let cursors = [];
  let shown = { cursors, total: 0, ids: /** @type {string[]} */ ([]) };
  let typing = 0;

  async function load() {
    const asked = cursors;
    const query = { ...filter(), after: asked.at(-1), limit: PAGE_SIZE };
    const page = await loadChannelPage(context, query);
    return { ...page, asked, fees: isHub ? await loadFees(context, page.entries) : undefined };
  }

  const panel = new Panel(load, ({ total, entries, asked, fees }) => {
    shown = { cursors: asked, total, ids: entries.map((entry) => entry.channelAddress) };
    selection.showPage(shown.ids);
    const feeColumn = fees && { fees, tick: selection.tickBox };
    return [
      entries.length > 0 ? channelRows(context, entries, feeColumn) : nothingFound(),
      (total > 0 || asked.length > 0) && pager(),
    ];
  });

  function nothingFound() {
    return search.value() || status.value() || cursors.length > 0
      ? emptyState("No channel matches", "It goes by how an id or an address starts.")
      : noChannels();
  }

  function pager() {
    const before = shown.cursors.length * PAGE_SIZE;
    const end = before + shown.ids.length;
    const range = end > before ? `${formatCount(before + 1)}–${formatCount(end)}` : "None";
    const hasNext = shown.ids.length === PAGE_SIZE && end < shown.total;
    return el(
      "div",
      { class: "pager" },
      el("span", { class: "muted", role: "status" }, `${range} of ${formatCount(shown.total)}`),
      pageButton("Previous", before > 0, () => goTo(shown.cursors.slice(0, -1))),
      pageButton("Next", hasNext, () => goTo([...shown.cursors, ...shown.ids.slice(-1)])),
    );
  }

  /** @param {string[]} destination */
  function goTo(destination) {
    cursors = destination;
    panel.reload();
  }

  function filterSoon() {
    clearTimeout(typing);
    typing = window.setTimeout(() => goTo([]), TYPING_PAUSE_MS);
  }

  const setFees = () => feesForm(context, [...selection.ids], filter(), shown.total);
  const heading = pageHeading(
    "Channels",
    isHub && button("Set fees", setFees),
    button("Open channel", () => openForm(context), "primary"),
  );
  const tools = el(
    "div",
    { class: "tools inline filter", input: filterSoon },
    search.element,
    status.element,
  );
  const list = card("Balances", tools, isHub && selection.element, panel.element);
  return { element: el("div", { class: "view" }, heading, list), refresh: panel.refresh };
}
