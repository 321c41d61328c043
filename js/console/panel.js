// A card that loads its content, and says so while it waits or when it fails.
import { explain } from "./client.js";
import { el, patch } from "./dom.js";
import { coalesced } from "./pacing.js";
import { button, callout } from "./widgets.js";

/** @import { Child } from "./dom.js" */

export const loading = () => el("p", { class: "loading" }, "Loading…");

/** @type {(title: string, tool: Child, ...content: Child[]) => HTMLElement} */
export const card = (title, tool, ...content) =>
  el(
    "section",
    { class: "card", "aria-label": title },
    el("header", {}, el("h2", {}, title), tool),
    ...content,
  );

/** @template Data */
export class Panel {
  #load;
  #show;
  #newestLoad = 0;
  #problem = el("div", { class: "problem" });
  #content = el("div", {}, loading());
  #loaded = false;

  /**
   * @param {() => Promise<Data>} load
   * @param {(data: Data) => Child[]} show
   */
  constructor(load, show) {
    this.#load = load;
    this.#show = show;
    this.element = el("div", {}, this.#problem, this.#content);
    this.refresh = coalesced(() => this.reload());
  }

  /** Loads at once, and drops the answers to earlier loads. A failure leaves the old content. */
  async reload() {
    const load = ++this.#newestLoad;
    try {
      const data = await this.#load();
      if (load === this.#newestLoad) {
        patch(this.#content, this.#show(data));
        patch(this.#problem, []);
        this.#loaded = true;
      }
    } catch (error) {
      if (load === this.#newestLoad) {
        this.#fail(error);
      }
    }
  }

  /** @param {unknown} error */
  #fail(error) {
    const text = `${this.#loaded ? "Out of date" : "Could not load"}: ${explain(error)}`;
    const retry = button("Try again", () => this.reload(), "quiet");
    patch(this.#problem, [callout("warning", el("span", {}, text), retry)]);
    if (!this.#loaded) {
      patch(this.#content, []);
    }
  }
}
