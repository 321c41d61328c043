// The channels that are ticked, on any page.
import { el, patch } from "./dom.js";
import { formatCount, shorten } from "./format.js";
import { button } from "./widgets.js";

export class Selection {
  /** @type {Set<string>} */
  ids = new Set();
  /** @type {string[]} */
  #page = [];
  #wholePage = el("input", {
    type: "checkbox",
    change: () => this.#set(this.#page, this.#wholePage.checked),
  });
  #count = el("span", { class: "muted", role: "status" });
  #clear = button("Clear", () => this.#clearAll(), "quiet");
  element = el(
    "div",
    { class: "selection", hidden: true },
    el("label", { class: "option" }, this.#wholePage, "Select this page"),
    this.#count,
    this.#clear,
  );

  /** @param {{channelAddress: string}} channel */
  tickBox = ({ channelAddress }) =>
    el("input", {
      type: "checkbox",
      value: channelAddress,
      checked: this.ids.has(channelAddress),
      "aria-label": `Select channel ${shorten(channelAddress)}`,
      change: () => this.#set([channelAddress], !this.ids.has(channelAddress)),
    });

  /** @param {string[]} page */
  showPage(page) {
    this.#page = page;
    const ticked = page.filter((id) => this.ids.has(id)).length;
    this.#wholePage.checked = ticked > 0 && ticked === page.length;
    this.#wholePage.indeterminate = ticked > 0 && ticked < page.length;
    this.#clear.hidden = this.ids.size === 0;
    this.element.hidden = page.length === 0 && this.ids.size === 0;
    patch(this.#count, [this.ids.size > 0 && `${formatCount(this.ids.size)} selected`]);
  }

  #clearAll() {
    this.#wholePage.focus();
    this.#set([...this.ids], false);
  }

  /**
   * @param {string[]} ids
   * @param {boolean} ticked
   */
  #set(ids, ticked) {
    ids.forEach((id) => (ticked ? this.ids.add(id) : this.ids.delete(id)));
    for (const box of this.element.parentElement?.querySelectorAll("input") ?? []) {
      if (ids.includes(box.value) && box.type === "checkbox") {
        box.checked = ticked;
      }
    }
    this.showPage(this.#page);
  }
}
