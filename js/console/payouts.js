// The card that shows when one asset's earnings are paid out, and to whom.
import { el } from "./dom.js";
import { assetField } from "./fields.js";
import { assetsOf } from "./money.js";
import { card, Panel } from "./panel.js";
import { payoutForm } from "./payout-form.js";
import { describePayouts, LABELS, NAMES } from "./payout-words.js";
import { button, callout, emptyState, facts } from "./widgets.js";

/**
 * @import { Asset, Context, PayoutValues, View } from "./types.js"
 * @import { Fact } from "./widgets.js"
 * @typedef {{asset: Asset, values: PayoutValues, sources: Record<string, string>}} Shown
 */

const TITLE = "Automatic payouts";
const NO_TRIGGER = "With no threshold and no level of exhaustion, nothing starts a payout.";
/** @type {Record<string, string>} */
const SOURCES = { default: "default", node: "set for the node", chain: "set for the chain" };

/**
 * @param {Context} context
 * @returns {View}
 */
export function payoutSettings(context) {
  const assets = assetsOf(context.info);
  if (assets.length === 0) {
    const empty = emptyState("No assets", "The node's configuration names none.");
    return { element: card(TITLE, null, empty), refresh() {} };
  }
  const assetChoice = assetField(context.info, assets);

  /** @returns {Promise<Shown>} */
  async function load() {
    const asset = assetChoice.value();
    const { chainId, assetId } = asset;
    return { asset, ...(await context.client.read("settings_get", { chainId, assetId })) };
  }

  const panel = new Panel(load, (shown) => [summary(shown)]);
  const edit = button("Edit", () => payoutForm(context, assetChoice.value()));
  edit.setAttribute("aria-label", "Edit payouts");
  const tools = el(
    "div",
    { class: "tools inline", change: () => panel.reload() },
    assetChoice.element,
    edit,
  );
  return { element: card(TITLE, tools, panel.element), refresh: panel.refresh };
}

/** @param {Shown} shown */
function summary({ asset, values, sources }) {
  const words = describePayouts(values, asset);
  /** @type {(name: keyof PayoutValues) => Fact} */
  const fact = (name) => {
    const source = SOURCES[sources[name]];
    const origin = source && el("span", { class: "muted small" }, ` · ${source}`);
    return [LABELS[name], el("span", {}, words[name], origin)];
  };
  const isIdle = values.payoutThreshold === "0" && values.payoutExhaustedPercent === 0;
  return el(
    "div",
    { class: "stack inset" },
    facts(...NAMES.map(fact)),
    values.beneficiary !== "" && isIdle && callout("warning", NO_TRIGGER),
  );
}
