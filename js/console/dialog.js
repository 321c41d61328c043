// A modal dialog that leads through steps: a form, a review, and an outcome.
import { explain } from "./client.js";
import { el, patch } from "./dom.js";
import { button, callout, foreignText, notify } from "./widgets.js";

/**
 * @import { Child } from "./dom.js"
 * @import { Context } from "./types.js"
 * @import { Tone } from "./widgets.js"
 *
 * @typedef {object} Step
 * @property {string} title
 * @property {Child[]} content
 * @property {string} action the label of the button that submits it
 * @property {() => unknown} submit an error that it throws is shown in the step
 * @property {string} [waiting] what to say while it runs
 * @property {boolean} [dangerous]
 */

export class Dialog {
  #context;
  /** @type {HTMLElement[]} */
  #steps = [];
  #element = el("dialog", { close: () => this.#element.remove() });

  /** @param {Context} context */
  constructor(context) {
    this.#context = context;
    // A double click must not confirm the step that its first click brought up.
    this.#element.addEventListener("click", ignoreRepeat, { capture: true });
    document.body.append(this.#element);
    this.#element.showModal();
  }

  get isOpen() {
    return this.#element.open;
  }

  /** @param {Step} step */
  ask({ title, content, action, submit, waiting = "Waiting for the node…", dangerous }) {
    const status = el("div", { role: "status" });
    const problem = el("div", { role: "alert" });
    const confirm = el("button", { class: dangerous ? "danger" : "primary" }, action);
    const back = this.#leaveButton();
    let busy = false;
    /** @param {boolean} value */
    const setBusy = (value) => {
      busy = value;
      back.disabled = value;
      confirm.setAttribute("aria-disabled", String(value));
      patch(status, [value && el("p", { class: "loading" }, waiting)]);
    };
    /** @param {Event} event */
    const run = async (event) => {
      event.preventDefault();
      if (busy) {
        return;
      }
      setBusy(true);
      patch(problem, []);
      try {
        await submit();
      } catch (error) {
        patch(problem, [callout("bad", foreignText(explain(error)))]);
        this.#tellIfClosed(`${title}: ${explain(error)}`, "bad");
      }
      setBusy(false);
    };
    const footer = el("footer", {}, back, confirm);
    this.#push(title, el("form", { submit: run }, ...content, problem, status, footer));
  }

  /**
   * A step with nothing to submit.
   *
   * @param {string} title
   * @param {Child[]} content
   */
  show(title, ...content) {
    this.#push(title, ...content);
  }

  /**
   * The last step, with no way back.
   *
   * @param {string} title
   * @param {Tone} tone
   * @param {Child[]} content
   */
  finish(title, tone, ...content) {
    this.#steps = [];
    const done = button("Done", () => this.#element.close(), "primary");
    this.#push(title, ...content, el("footer", {}, done));
    this.#element.querySelector("h2")?.classList.add("outcome", tone);
    this.#tellIfClosed(title, tone);
    this.#context.refresh();
  }

  /** Forgets the steps so far, so that the next is the first. */
  startOver() {
    this.#steps = [];
  }

  /**
   * @param {string} text
   * @param {Tone} tone
   */
  #tellIfClosed(text, tone) {
    if (!this.isOpen && !this.#context.client.signal.aborted) {
      notify(text, tone);
    }
  }

  #leaveButton() {
    if (this.#steps.length === 0) {
      return button("Cancel", () => this.#element.close());
    }
    return button("Back", () => {
      this.#steps.pop();
      this.#showNewest();
    });
  }

  /**
   * @param {string} title
   * @param {Child[]} content
   */
  #push(title, ...content) {
    const dismiss = button("×", () => this.#element.close(), "quiet dismiss");
    dismiss.setAttribute("aria-label", "Dismiss");
    const heading = el("h2", { tabindex: -1 }, title);
    this.#steps.push(el("div", { class: "step" }, heading, ...content, dismiss));
    this.#showNewest();
  }

  /** Never focuses a button or a tick box, which a key that is still held would press. */
  #showNewest() {
    const step = this.#steps[this.#steps.length - 1];
    const heading = step.querySelector("h2");
    this.#element.replaceChildren(step);
    this.#element.setAttribute("aria-label", heading?.textContent ?? "");
    const field = step.querySelector("[type=radio]:enabled, .field > :enabled");
    (field instanceof HTMLElement ? field : heading)?.focus();
  }
}

/** @param {MouseEvent} event */
function ignoreRepeat(event) {
  if (event.detail > 1 && event.target instanceof HTMLButtonElement) {
    event.preventDefault();
    event.stopPropagation();
  }
}
