// Changes when one asset's earnings are paid out, and to whom.
import { explain } from "./client.js";
import { Dialog } from "./dialog.js";
import { el } from "./dom.js";
import { option, parseAddress, sideBySide, textField } from "./fields.js";
import { formatUnits, parseAmount } from "./money.js";
import { loading } from "./panel.js";
import { describePayouts, LABELS, NAMES } from "./payout-words.js";
import { callout, facts, fullId } from "./widgets.js";

/**
 * @import { Asset, Context, PayoutValues } from "./types.js"
 * @import { Fact } from "./widgets.js"
 *
 * @typedef {object} Change
 * @property {Partial<Record<keyof PayoutValues, string | number | null>>} values null unsets one
 * @property {string} beneficiary who is paid afterwards
 * @property {Fact[]} terms
 */

const MILLION = 1_000_000;
const UNSET = Object.fromEntries(NAMES.map((name) => [name, null]));
const NEW_BENEFICIARY =
  "Check every digit. The node will send earnings to this address without asking again, " +
  "perhaps at once, and a payout cannot be taken back.";

/**
 * @param {Context} context
 * @param {Asset} asset
 */
export async function payoutForm(context, asset) {
  const { chainId, assetId } = asset;
  const title = `Payouts of ${asset.symbol}`;
  const dialog = new Dialog(context);
  dialog.show(title, loading());
  try {
    const [{ values: current }, { values: wider }] = await Promise.all([
      context.client.read("settings_get", { chainId, assetId }),
      context.client.read("settings_get", { chainId }),
    ]);
    const fields = payoutFields(asset, current, wider.beneficiary);
    dialog.startOver();
    dialog.ask({
      title,
      content: fields.elements,
      action: "Review",
      submit: () => confirm(context, dialog, asset, current.beneficiary, fields.read()),
    });
  } catch (error) {
    dialog.finish("Could not load the settings", "bad", callout("bad", explain(error)));
  }
}

/**
 * @param {Asset} asset
 * @param {PayoutValues} current
 * @param {string} widerBeneficiary the one that is set for the chain or the node
 */
function payoutFields(asset, current, widerBeneficiary) {
  const beneficiary = textField(LABELS.beneficiary, {
    hint: "The address that gets the earnings. An empty field turns payouts off.",
    attributes: { value: current.beneficiary, placeholder: "0x…" },
  });
  /** @param {string} units */
  const decimal = (units) => ({
    value: formatUnits(units, asset.decimals).replaceAll(",", ""),
    inputmode: "decimal",
    required: true,
  });
  const threshold = textField(LABELS.payoutThreshold, {
    hint: `Pays out once a channel has this much ${asset.symbol} unsettled. 0 is no threshold.`,
    attributes: decimal(current.payoutThreshold),
  });
  const coinPrice = textField(LABELS.coinPrice, {
    hint: `What one of the chain's coin is worth in ${asset.symbol}, to weigh the gas. 0 is not set.`,
    attributes: decimal(current.coinPrice),
  });
  const whole = { inputmode: "numeric", required: true };
  const exhausted = textField(LABELS.payoutExhaustedPercent, {
    hint: "Also pays out once this percentage of a channel is on this side. 0 is never.",
    attributes: { ...whole, value: current.payoutExhaustedPercent },
  });
  const maxFee = textField(LABELS.payoutMaxFeePpm, {
    hint: "In millionths: 50000 is 5%.",
    attributes: { ...whole, value: current.payoutMaxFeePpm },
  });
  const inputs = el(
    "fieldset",
    { class: "stack" },
    beneficiary.element,
    threshold.element,
    sideBySide(exhausted, maxFee),
    coinPrice.element,
  );
  const unset = option("Unset these instead, so that the wider default holds", {
    type: "checkbox",
    change: () => (inputs.disabled = unset.value()),
  });
  return {
    elements: [inputs, unset.element],
    /** @returns {Change} */
    read() {
      if (unset.value()) {
        return { values: UNSET, beneficiary: widerBeneficiary, terms: [["Settings", "Unset"]] };
      }
      const wanted = {
        beneficiary: beneficiary.parse((text) => text && parseAddress(text)),
        payoutThreshold: threshold.parse((text) => parseAmount(text, asset).toString()),
        payoutExhaustedPercent: exhausted.parse((text) => parseWhole(text, 100)),
        payoutMaxFeePpm: maxFee.parse((text) => parseWhole(text, MILLION)),
        coinPrice: coinPrice.parse((text) => parseAmount(text, asset).toString()),
      };
      return changeTo(wanted, current, asset);
    },
  };
}

/** @type {(a: string | number, b: string | number) => boolean} */
const isSame = (a, b) => String(a).toLowerCase() === String(b).toLowerCase();

/**
 * Sends only what differs, so that the other settings still follow those of the chain or the node.
 *
 * @param {PayoutValues} wanted
 * @param {PayoutValues} current
 * @param {Asset} asset
 * @returns {Change}
 */
function changeTo(wanted, current, asset) {
  const changed = NAMES.filter((name) => !isSame(wanted[name], current[name]));
  if (changed.length === 0) {
    throw new Error("Change at least one setting.");
  }
  const words = describePayouts(wanted, asset);
  return {
    // An empty beneficiary stays empty: null would bring back that of the chain or the node.
    values: Object.fromEntries(changed.map((name) => [name, wanted[name]])),
    beneficiary: wanted.beneficiary,
    terms: changed.map((name) => name !== "beneficiary" && [LABELS[name], words[name]]),
  };
}

/** @type {(text: string, most: number) => number} */
function parseWhole(text, most) {
  if (!/^\d+$/.test(text) || Number(text) > most) {
    throw new Error(`Write a whole number from 0 to ${most}.`);
  }
  return Number(text);
}

/**
 * @param {Context} context
 * @param {Dialog} dialog
 * @param {Asset} asset
 * @param {string} before the beneficiary until now
 * @param {Change} change
 */
function confirm({ client }, dialog, asset, before, { values, beneficiary, terms }) {
  const { chainId, assetId, symbol } = asset;
  const isChanged = !isSame(beneficiary, before);
  const isRedirected = isChanged && beneficiary !== "";
  const payee = () => (beneficiary ? fullId(beneficiary) : "None: payouts are off");
  dialog.ask({
    title: isChanged ? "Confirm the beneficiary" : "Confirm the payouts",
    content: [
      isRedirected && callout("warning", NEW_BENEFICIARY),
      facts(
        ["Asset", `${symbol} on chain ${chainId}`],
        [LABELS.beneficiary, payee()],
        isChanged && before !== "" && ["Until now", fullId(before)],
        ...terms,
      ),
      el("p", { class: "muted" }, "A setting that is made for a channel still comes first."),
    ],
    action: isChanged ? "Change the beneficiary" : "Apply",
    dangerous: isRedirected,
    async submit() {
      await client.change("settings_set", { chainId, assetId, values });
      dialog.finish(`Payouts changed for ${symbol}`, "good", facts([LABELS.beneficiary, payee()]));
    },
  });
}
