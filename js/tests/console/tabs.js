// Browser tabs that note every error and foreign request, and ways to wait for what they show.
/* global addEventListener, document */
import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";

/**
 * @import { Browser, Locator, Page, ViewportSize } from "playwright-core"
 * @import { CrowdedHub } from "./crowded-hub.js"
 *
 * @typedef {object} Options
 * @property {string | null} [token] by default the node's own
 * @property {string} [at] the title of the page to go to
 * @property {ViewportSize} [viewport]
 * @property {RegExp} [expected] errors that the scenario causes on purpose
 * @property {CrowdedHub} [crowd] answers in the node's place
 */

export const PHONE = { width: 375, height: 700 };
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 90_000);
const POLL_MS = 50;
const MOST_TAB_STOPS = 40;
/** A node on a loaded machine may fall behind its chain for a moment. */
const NOT_READY = /status of 503 .*\/health$/;

/**
 * An answer can move a button between the press of the mouse and its release. The browser would
 * then drop the click, and Playwright checks only where the press lands.
 */
function keepClicksOnTheirTarget() {
  addEventListener("pointerdown", (event) => event.target.setPointerCapture(event.pointerId));
}

export class Tabs {
  #browser;
  /** @type {Page[]} */
  #pages = [];
  /** @type {string[]} */
  #faults = [];

  /** @param {Browser} browser */
  constructor(browser) {
    this.#browser = browser;
  }

  /**
   * @param {{rpcUrl: string, apiToken: string}} node
   * @param {Options} options
   */
  async open(node, { token = node.apiToken, at, viewport, expected, crowd } = {}) {
    const { origin } = new URL(node.rpcUrl);
    const context = await this.#browser.newContext({
      viewport,
      reducedMotion: "reduce",
      locale: "en-US",
    });
    context.setDefaultTimeout(PATIENCE_MS);
    await context.addInitScript(keepClicksOnTheirTarget);
    const page = await context.newPage();
    this.#pages.push(page);
    page.on("pageerror", (error) => this.#faults.push(`uncaught: ${error.stack}`));
    page.on("console", (message) => {
      const text = `${message.text()} at ${message.location().url}`;
      if (message.type() === "error" && !expected?.test(text) && !NOT_READY.test(text)) {
        this.#faults.push(`logged: ${text}`);
      }
    });
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== origin) {
        this.#faults.push(`a request to another origin: ${request.url()}`);
      }
    });
    await crowd?.serve(page);
    await page.goto(token ? `${origin}/#token=${token}` : origin);
    if (at) {
      await visit(page, at);
    }
    return page;
  }

  assertNoFaults() {
    assert.deepEqual(this.#faults, [], "the browser met errors");
  }

  async closeAll() {
    await Promise.all(this.#pages.map((page) => page.context().close()));
  }

  /** For the report of a failure. */
  async describe() {
    const texts = await Promise.all(
      this.#pages.map(async (page) => {
        const text = await page.locator("body").innerText({ timeout: 5_000 }).catch(String);
        return `${page.url()} shows: ${text.replace(/\s+/g, " ")}`;
      }),
    );
    return ["", ...this.#faults, ...texts].join("\n\n");
  }
}

/** @param {Page} page */
export const dialogOf = (page) => page.getByRole("dialog");

/** @type {(page: Page, name: string) => Locator} */
export const region = (page, name) => page.getByRole("region", { name, exact: true });

/** @type {(within: Page | Locator, name: string) => Locator} */
export const button = (within, name) => within.getByRole("button", { name, exact: true });

/** @type {(page: Page, name: string | RegExp) => Promise<void>} */
export const heading = (page, name) => page.getByRole("heading", { name, exact: true }).waitFor();

/** @type {(place: Locator, text: string | RegExp) => Promise<void>} */
export const see = (place, hasText) => place.filter({ hasText }).first().waitFor();

/** @type {(page: Page, name: string) => Promise<void>} */
export async function visit(page, name) {
  if (page.viewportSize().width === PHONE.width) {
    await button(page, "Menu").press("Enter");
  }
  await page.getByRole("navigation").getByRole("link", { name, exact: true }).press("Enter");
  await heading(page, name);
}

/** @type {(page: Page, target: Locator) => Promise<void>} */
export async function tabTo(page, target) {
  await target.waitFor();
  for (let stop = 0; stop < MOST_TAB_STOPS; stop++) {
    await page.keyboard.press("Tab");
    if (await target.evaluate((element) => element.matches(":focus"))) {
      return;
    }
  }
  assert.fail(`the Tab key does not reach ${target}`);
}

/** @param {Page} page */
export async function assertFitsWidth(page) {
  const overflows = await page.evaluate(() =>
    [document.documentElement, ...document.querySelectorAll("dialog")].map(
      (box) => box.scrollWidth - box.clientWidth,
    ),
  );
  assert.equal(Math.max(...overflows), 0, `${page.url()} scrolls sideways`);
}

/** @type {(condition: () => boolean | Promise<boolean>, what: string) => Promise<void>} */
export async function until(condition, what) {
  const deadline = performance.now() + PATIENCE_MS;
  while (!(await condition())) {
    assert.ok(performance.now() < deadline, `waited in vain for ${what}`);
    await pause(POLL_MS);
  }
}

/** Fills fields by their labels. */
export async function fill(within, values) {
  for (const [label, value] of Object.entries(values)) {
    await within.getByLabel(label, { exact: true }).fill(value);
  }
}

/** Presses buttons in turn. */
export async function press(within, ...names) {
  for (const name of names) {
    await button(within, name).click();
  }
}

/** The error that the dialog's form shows. */
export const seeProblem = (page, text) => see(dialogOf(page).locator("form > [role=alert]"), text);

/** Answers these methods in the node's place. A function that gives nothing leaves the call to it. */
export function answerWith(page, answers) {
  return page.route("**/rpc", (route) => {
    const { id, method, params } = route.request().postDataJSON();
    const result = answers[method]?.(params);
    return result ? route.fulfill({ json: { jsonrpc: "2.0", id, result } }) : route.fallback();
  });
}
