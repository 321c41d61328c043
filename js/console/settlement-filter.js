// The fields that narrow the history of settlements.
import { el } from "./dom.js";
import { choiceField, isAddress, textField } from "./fields.js";

/** @type {Record<string, string>} */
export const TYPES = {
  payout: "Automatic payout",
  withdrawal: "Withdrawal",
  close: "Channel close",
  dispute: "Dispute",
  sweep: "Sweep from the wallet",
};

const TYPING_PAUSE_MS = 200;
const DAYS = { min: "1971-01-01", max: "2999-12-31" };

/**
 * @param {string} party what to call the other side of a channel
 * @param {() => void} onChange
 */
export function settlementFilter(party, onChange) {
  const from = textField("From", { attributes: { type: "date", ...DAYS } });
  const to = textField("To", { attributes: { type: "date", ...DAYS } });
  const type = choiceField("Type", [
    ["Any type", ""],
    ...Object.entries(TYPES).map(([word, name]) => /** @type {[string, string]} */ ([name, word])),
  ]);
  const hub = textField(party, { attributes: { type: "search", placeholder: "Whole address" } });
  const fields = [from, to, type, hub];
  let typing = 0;

  function changeSoon() {
    clearTimeout(typing);
    typing = window.setTimeout(onChange, TYPING_PAUSE_MS);
  }

  /** Says what is wrong with the fields, if anything. The node is not asked until that is mended. */
  function fault() {
    const days = [from.value(), to.value()].filter(Boolean);
    if (days.some((day) => day < DAYS.min || day > DAYS.max)) {
      return "Write a year from 1971 to 2999.";
    }
    if (days.length === 2 && days[0] > days[1]) {
      return "The first day is after the last.";
    }
    return hub.value() && !isAddress(hub.value()) && "An address is 0x and 40 hexadecimal digits.";
  }

  const elements = fields.map((field) => field.element);
  return {
    element: el("div", { class: "filters inset", input: changeSoon }, ...elements),
    fault,
    isSet: () => fields.some((field) => field.value() !== ""),
    query: () => ({
      from: midnight(from.value(), 0),
      until: midnight(to.value(), 1),
      type: type.value() || undefined,
      hub: hub.value().toLowerCase() || undefined,
    }),
  };
}

/**
 * The start of a day in the user's time zone, in which the rows are shown too.
 *
 * @param {string} day
 * @param {number} daysLater
 */
function midnight(day, daysLater) {
  const [year, month, date] = day.split("-").map(Number);
  return day ? new Date(year, month - 1, date + daysLater).toISOString() : undefined;
}
