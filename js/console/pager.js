// Pages through a list that the node gives after a cursor, with no total.
import { el } from "./dom.js";
import { formatCount } from "./format.js";
import { Panel } from "./panel.js";
import { button } from "./widgets.js";

/** @import { Child } from "./dom.js" */

const PAGE_SIZE = 25;

/** @type {(label: string, enabled: boolean, action: () => void) => HTMLElement} */
export function pageButton(label, enabled, action) {
  // Only aria-disabled: a disabled button loses the keyboard focus, as Next would on the last page.
  const control = button(label, () => control.ariaDisabled !== "true" && action());
  control.setAttribute("aria-disabled", String(!enabled));
  return control;
}

/**
 * @template Item
 * @param {(page: {after?: string, limit: number}) => Promise<Item[]>} load
 * @param {(item: Item) => string} cursorOf
 * @param {(items: Item[]) => Child[]} show
 */
export function pagedPanel(load, cursorOf, show) {
  /** The last cursor of each page before this one. @type {string[]} */
  let cursors = [];
  let shown = { previous: cursors, next: cursors };

  async function loadPage() {
    const asked = cursors;
    // It asks for one extra item, which shows whether there is a next page.
    return { asked, found: await load({ after: asked.at(-1), limit: PAGE_SIZE + 1 }) };
  }

  const panel = new Panel(loadPage, ({ asked, found }) => {
    const items = found.slice(0, PAGE_SIZE);
    const hasNext = found.length > PAGE_SIZE;
    shown = { previous: asked.slice(0, -1), next: [...asked, ...items.slice(-1).map(cursorOf)] };
    const pager = el(
      "div",
      { class: "pager", "data-key": "pager" },
      el("span", { class: "muted", role: "status" }, `Page ${formatCount(asked.length + 1)}`),
      pageButton("Previous", asked.length > 0, () => goTo(shown.previous)),
      pageButton("Next", hasNext, () => goTo(shown.next)),
    );
    return [el("div", {}, ...show(items)), (hasNext || asked.length > 0) && pager];
  });

  /** @param {string[]} destination */
  function goTo(destination) {
    cursors = destination;
    panel.reload();
  }

  return {
    element: panel.element,
    refresh: panel.refresh,
    restart: () => goTo([]),
    isFirstPage: () => cursors.length === 0,
  };
}
