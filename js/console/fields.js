// Labelled inputs. Reading one with an invalid value throws, and moves the focus to it.
import { explain } from "./client.js";
import { el } from "./dom.js";
import { parseAmount } from "./money.js";

/**
 * @import { Attributes } from "./dom.js"
 * @import { Asset, NodeInfo } from "./types.js"
 * @typedef {{hint?: string, attributes?: Attributes, multiline?: boolean}} Options
 */

const ADDRESS = /^0x[0-9a-fA-F]{40}$/;
let fieldsMade = 0;

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} [hint]
 */
function labelled(label, control, hint) {
  control.id = `field-${++fieldsMade}`;
  if (hint) {
    control.setAttribute("aria-describedby", `${control.id}-hint`);
  }
  return el(
    "div",
    { class: "field" },
    el("label", { for: control.id }, label),
    control,
    hint && el("p", { id: `${control.id}-hint`, class: "muted small" }, hint),
  );
}

/**
 * @param {string} label
 * @param {Options} options
 */
export function textField(label, { hint, attributes, multiline } = {}) {
  const control = el(multiline ? "textarea" : "input", {
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    input: () => control.removeAttribute("aria-invalid"),
    ...attributes,
  });
  const value = () => control.value.trim();
  return {
    element: labelled(label, control, hint),
    value,
    /** @type {<Parsed>(parser: (text: string) => Parsed) => Parsed} */
    parse(parser) {
      try {
        return parser(value());
      } catch (error) {
        control.setAttribute("aria-invalid", "true");
        control.focus();
        throw new Error(`${label}: ${explain(error)}`, { cause: error });
      }
    },
  };
}

/**
 * @param {string} label
 * @param {{hint?: string, optional?: boolean}} options an optional amount may also be zero
 */
export function amountField(label, { hint, optional } = {}) {
  const attributes = { inputmode: "decimal", required: !optional };
  const field = textField(label, { hint, attributes });
  return {
    element: field.element,
    isEmpty: () => field.value() === "",
    /** @param {Asset} asset */
    units: (asset) =>
      field.parse((text) => {
        const units = parseAmount(text, asset);
        if (units === 0n && !optional) {
          throw new Error("It must be more than zero.");
        }
        return units.toString();
      }),
  };
}

/** @param {string} text */
export const isAddress = (text) => ADDRESS.test(text);

/** @param {string} text */
export function parseAddress(text) {
  if (!isAddress(text)) {
    throw new Error("An address is 0x and 40 hexadecimal digits.");
  }
  return text;
}

/**
 * @template Value
 * @param {string} label
 * @param {[name: string, value: Value][]} choices
 * @param {string} [hint]
 */
export function choiceField(label, choices, hint) {
  const control = el("select", {}, ...choices.map(([name]) => el("option", {}, name)));
  return {
    element: labelled(label, control, hint),
    value: () => choices[control.selectedIndex][1],
  };
}

/** @type {(info: NodeInfo, assets: Asset[]) => [string, Asset][]} */
export const assetChoices = (info, assets) =>
  assets.map((asset) => [
    info.chains.length > 1 ? `${asset.symbol} on chain ${asset.chainId}` : asset.symbol,
    asset,
  ]);

/**
 * @param {NodeInfo} info
 * @param {Asset[]} assets
 */
export const assetField = (info, assets) => choiceField("Asset", assetChoices(info, assets));

/**
 * @param {string} label
 * @param {Attributes} attributes
 */
export function option(label, attributes) {
  const control = el("input", attributes);
  const element = el("label", { class: "option" }, control, label);
  return { element, value: () => control.checked };
}

/** @param {{element: HTMLElement}[]} fields */
export const sideBySide = (...fields) =>
  el("div", { class: "side-by-side" }, ...fields.map((field) => field.element));
