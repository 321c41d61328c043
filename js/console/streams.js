// The view of metered streams, both those that the node provides and those that it pays for.
import { el } from "./dom.js";
import { choiceField } from "./fields.js";
import { formatBytes, formatClock, formatCount, shorten } from "./format.js";
import { briefAmount, findAsset } from "./money.js";
import { pagedPanel } from "./pager.js";
import { card } from "./panel.js";
import { streamDialog } from "./stream-dialog.js";
import { directionOf, pricesOf, streamBadge, whyClosed } from "./stream-words.js";
import { briefSum, button, emptyState, figures, foreignText } from "./widgets.js";
import { pageHeading, shortId, timeOf } from "./widgets.js";

/** @import { Context, Stream, View } from "./types.js" */

/**
 * @param {Context} context
 * @returns {View}
 */
export function streamsView(context) {
  const status = choiceField("Status", [
    ["Any status", undefined],
    ["Open", "open"],
    ["Closed", "closed"],
  ]);
  const role = choiceField("Role", [
    ["Any role", undefined],
    ["Provider", "provider"],
    ["Consumer", "consumer"],
  ]);
  const list = pagedPanel(
    (page) =>
      context.client.read("stream_list", { status: status.value(), role: role.value(), ...page }),
    (/** @type {Stream} */ stream) => stream.streamId,
    (streams) => [
      streams.length > 0
        ? el("ul", { class: "rows" }, ...streams.map((stream) => row(context, stream)))
        : nothingFound(),
    ],
  );

  /** @returns {HTMLElement} */
  function nothingFound() {
    return status.value() || role.value() || !list.isFirstPage()
      ? emptyState("No stream matches", "Try another status or role.")
      : emptyState("No streams yet", "A stream pays for time and bytes as they are used.");
  }

  const tools = el(
    "div",
    { class: "tools inline", change: list.restart },
    status.element,
    role.element,
  );
  const content = card("Metered streams", tools, list.element);
  return {
    element: el("div", { class: "view" }, pageHeading("Streams"), content),
    refresh: list.refresh,
  };
}

/**
 * @param {Context} context
 * @param {Stream} stream
 */
function row(context, stream) {
  const { streamId, memo, bytes } = stream;
  const asset = findAsset(context.info, stream);
  const prices = pricesOf(stream, (units) => briefAmount(units, asset));
  const manage = button("Manage", () => streamDialog(context, streamId));
  manage.setAttribute("aria-label", `Manage stream ${shorten(streamId)}`);
  return el(
    "li",
    { class: "stream", "data-key": streamId },
    el(
      "div",
      {},
      el(
        "div",
        {},
        `Stream ${directionOf(stream)} `,
        shortId(stream.counterparty),
        " ",
        streamBadge(stream),
      ),
      el(
        "div",
        { class: "muted small" },
        timeOf(stream.openedAt, context.info.time),
        ...(memo ? [" · ", foreignText(memo)] : []),
      ),
      stream.status === "closed" && el("div", { class: "small" }, whyClosed(stream)),
    ),
    figures(
      ["Price", el("div", {}, ...prices.map((price) => el("div", {}, price)))],
      ["Time billed", formatClock(stream.seconds)],
      ["Data", el("span", { title: `${formatCount(bytes)} bytes` }, formatBytes(bytes))],
      ["Billed", briefSum(stream.billed, asset)],
      ["Paid", briefSum(stream.paid, asset)],
    ),
    manage,
  );
}
