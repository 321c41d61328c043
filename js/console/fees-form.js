// Sets a hub's fees on many channels at once.
import { Dialog } from "./dialog.js";
import { el } from "./dom.js";
import { amountField, assetChoices, choiceField, option, sideBySide, textField } from "./fields.js";
import { counted, formatCount } from "./format.js";
import { asPercent, assetsOf, briefAmount, formatAmount } from "./money.js";
import { facts } from "./widgets.js";

/**
 * @import { Asset, Context, ListedChannel } from "./types.js"
 * @typedef {{prefix?: string, status?: string}} Filter
 * @typedef {{feePpm?: number | null, feeFlat?: string | null, imbalancePpm?: number | null}} Fees
 */

const MOST_CHANNELS = 10_000;
const MILLION = 1_000_000;
const UNSET = { feePpm: null, feeFlat: null, imbalancePpm: null };
const TOO_MANY =
  `One change takes at most ${formatCount(MOST_CHANNELS)} channels, all or none. ` +
  "For more, set the default of an asset or of the whole node.";

/**
 * @param {{feePpm: number, feeFlat: string}} values
 * @param {Asset} asset
 */
export function describeFee({ feePpm, feeFlat }, asset) {
  const flat = BigInt(feeFlat) > 0n ? ` + ${briefAmount(feeFlat, asset)}` : "";
  return `fee ${asPercent(feePpm)}${flat}`;
}

/**
 * @param {Context} context
 * @param {string[]} selected
 * @param {Filter} filter
 * @param {number} matching how many channels pass the filter
 */
export function feesForm(context, selected, filter, matching) {
  const { info } = context;
  const scope = scopeFields(selected.length, matching);
  /** @type {[string, Asset | null][]} */
  const assets = [["Every asset", null], ...assetChoices(info, assetsOf(info))];
  const assetChoice = choiceField("Asset", assets);
  const fees = feeFields();
  const dialog = new Dialog(context);
  dialog.ask({
    title: "Set fees",
    content: [scope.element, assetChoice.element, ...fees.elements],
    action: "Review",
    async submit() {
      const asset = assetChoice.value();
      const values = fees.read(asset);
      if (scope.isMatching()) {
        confirm(context, dialog, values, asset, await findChannels(context, filter, asset));
      } else {
        confirm(context, dialog, values, asset, scope.isSelected() ? selected : undefined);
      }
    },
  });
}

/**
 * @param {number} selected
 * @param {number} matching
 */
function scopeFields(selected, matching) {
  /** @param {number} count */
  const fits = (count) => count > 0 && count <= MOST_CHANNELS;
  /** @type {(label: string, enabled: boolean, checked: boolean) => ReturnType<typeof option>} */
  const radio = (label, enabled, checked) =>
    option(label, { type: "radio", name: "scope", required: true, disabled: !enabled, checked });
  const canTick = fits(selected);
  const ticked = radio(`Those that are selected (${formatCount(selected)})`, canTick, canTick);
  const filtered = radio(
    `All that match the filter (${formatCount(matching)})`,
    fits(matching),
    false,
  );
  const everywhere = radio("The default of an asset, or of the whole node", true, false);
  return {
    element: el(
      "fieldset",
      {},
      el("legend", {}, "Apply to"),
      selected > 0 && ticked.element,
      filtered.element,
      everywhere.element,
      el("p", { class: "muted small" }, TOO_MANY),
    ),
    isSelected: ticked.value,
    isMatching: filtered.value,
  };
}

function feeFields() {
  const attributes = { inputmode: "numeric" };
  const rate = textField("Rate", { hint: "In millionths: 1000 is 0.1%.", attributes });
  const flat = amountField("Flat fee", { hint: "In the chosen asset.", optional: true });
  const imbalance = textField("Imbalance rate", {
    hint: "In millionths, added as the hub's side runs down. An empty field changes nothing.",
    attributes,
  });
  const inputs = el("fieldset", { class: "stack" }, sideBySide(rate, flat), imbalance.element);
  const unset = option("Unset these fees instead, so that the wider default holds", {
    type: "checkbox",
    change: () => (inputs.disabled = unset.value()),
  });
  return {
    elements: [inputs, unset.element],
    /** @type {(asset: Asset | null) => Fees} */
    read(asset) {
      if (unset.value()) {
        return UNSET;
      }
      if (!asset && !flat.isEmpty()) {
        throw new Error("A flat fee is an amount of one asset: choose which.");
      }
      const values = {
        feePpm: rate.parse(parsePpm),
        feeFlat: asset && !flat.isEmpty() ? flat.units(asset) : undefined,
        imbalancePpm: imbalance.parse(parsePpm),
      };
      if (Object.values(values).every((value) => value === undefined)) {
        throw new Error("Fill in at least one fee.");
      }
      return values;
    },
  };
}

/** @param {string} text */
function parsePpm(text) {
  if (!/^\d*$/.test(text) || Number(text) > MILLION) {
    throw new Error(`Write a whole number from 0 to ${MILLION}.`);
  }
  return text === "" ? undefined : Number(text);
}

/**
 * @param {Context} context
 * @param {Filter} filter
 * @param {Asset | null} asset
 */
async function findChannels({ client }, filter, asset) {
  const query = { ...filter, chainId: asset?.chainId, limit: MOST_CHANNELS };
  /** @type {{total: number, channels: ListedChannel[]}} */
  const { total, channels } = await client.read("chan_list", query);
  if (total === 0 || total > MOST_CHANNELS) {
    throw new Error(total === 0 ? "No channel matches." : TOO_MANY);
  }
  return channels.map((channel) => channel.channelAddress);
}

/**
 * @param {Context} context
 * @param {Dialog} dialog
 * @param {Fees} values
 * @param {Asset | null} asset
 * @param {string[] | undefined} channelAddresses
 */
function confirm({ client }, dialog, values, asset, channelAddresses) {
  const { feePpm, feeFlat, imbalancePpm } = values;
  const wide = asset ? `every channel in ${asset.symbol}` : "the whole node";
  const target = channelAddresses ? counted(channelAddresses.length, "channel") : wide;
  const nearer = channelAddresses
    ? !asset && "A channel that has a fee of its own for one asset keeps it."
    : `A fee that is set for ${asset ? "" : "a chain, an asset or "}a channel still comes first.`;
  /** @param {number} ppm */
  const rate = (ppm) => `${formatCount(ppm)} millionths (${asPercent(ppm)})`;
  dialog.ask({
    title: "Confirm the fees",
    content: [
      facts(
        ["For", target],
        ["Asset", asset ? `${asset.symbol} on chain ${asset.chainId}` : "Every asset"],
        values === UNSET && ["Fees", "Unset"],
        typeof feePpm === "number" && ["Rate", rate(feePpm)],
        !!feeFlat && !!asset && ["Flat fee", formatAmount(feeFlat, asset)],
        typeof imbalancePpm === "number" && ["Imbalance rate", rate(imbalancePpm)],
      ),
      nearer && el("p", { class: "muted" }, nearer),
    ],
    action: "Apply",
    async submit() {
      const scope = { chainId: asset?.chainId, assetId: asset?.assetId, channelAddresses };
      await client.change("settings_set", { ...scope, values });
      const note = el("p", {}, "Quotes that were already given hold for another minute at most.");
      dialog.finish(`Fees changed for ${target}`, "good", note);
    },
  });
}
