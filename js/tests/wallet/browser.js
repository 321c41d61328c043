// Phones in a real browser, and what the wallet's tests do on their screens.
import assert from "node:assert/strict";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { formatEther, parseEther } from "viem";
import { bob, call, chain, main } from "../peer/devnet.js";

const PATIENCE_MS = 90_000;
const [executablePath, program, screenshots] = process.argv.slice(3);
assert.ok(program, "arguments: PATH/TO/devnet.json BROWSER_PATH PATH/TO/sluice [SCREENSHOT_DIRECTORY]");

export const sluice = program;
export const { walletUrl } = await call(bob, "node_info");
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
});
const faults = [];

/** A phone whose Ethereum wallet answers by these methods, and notes what it is asked. */
export async function device(address, methods, options = {}) {
  const context = await browser.newContext({ viewport: { width: 360, height: 720 }, ...options });
  const asked = [];
  const all = { eth_requestAccounts: () => [address], eth_chainId: () => chain.chainId, ...methods };
  context.setDefaultTimeout(PATIENCE_MS);
  context.on("weberror", (error) => faults.push(error.error().stack));
  await context.exposeFunction("askWallet", ({ method, params }) => {
    asked.push(method);
    return all[method](params);
  });
  await context.addInitScript("window.ethereum = { request: (call) => askWallet(call) }");
  return { context, asked };
}

/** Its user agrees to everything. */
export function deviceOf(account, options) {
  const methods = {
    personal_sign: ([raw]) => account.signMessage({ message: { raw } }),
    eth_signTypedData_v4: ([, json]) => account.signTypedData(JSON.parse(json)),
    eth_sendTransaction: ([{ to, data, value, gas }]) =>
      main.client.sendTransaction({ account, chain: null, to, data, value: BigInt(value), gas: BigInt(gas) }),
  };
  return device(account.address, methods, options);
}

export const button = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" });
export const heading = (page, name) => page.getByRole("heading", { name }).waitFor();
export const fact = (page, name) => page.locator("dt", { hasText: name }).locator("+ dd").innerText();
export const sumOf = async (page, name) => parseEther((await fact(page, name)).split(" ")[0]);
export const balanceIs = (page, units) =>
  page.getByRole("status").getByText(`${formatEther(units)} TST`, { exact: true }).waitFor();

/** The peer's address, from the settings, which it opens. */
export async function ownAddress(page) {
  await page.getByRole("link", { name: "Settings" }).click();
  return page.getByText("list you as a client").locator("code").innerText();
}

/** Until then the browser has no copy of the page for when its host is down. */
export const isKept = (page) => page.waitForFunction("navigator.serviceWorker.ready.then(() => true)");

export async function windowFrom(page, name) {
  const [opened] = await Promise.all([page.waitForEvent("popup"), button(page, name).click()]);
  await opened.setViewportSize(page.viewportSize());
  return opened;
}

/** The window may be gone before the browser has reported the click, which then counts as failed. */
export async function clickToClose(window, name) {
  await button(window, name).click({ trial: true });
  await Promise.all([window.waitForEvent("close"), button(window, name).click().catch(() => {})]);
}

export async function look(page, name) {
  assert.ok(await page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name);
  for (const colorScheme of screenshots ? ["dark", "light"] : []) {
    await page.emulateMedia({ colorScheme });
    await page.screenshot({ path: join(screenshots, `${name}-${colorScheme}.png`), fullPage: true });
  }
}

export async function step(scenario, ...given) {
  const start = performance.now();
  const result = await scenario(...given);
  console.log(`ok ${scenario.name} (${Math.round(performance.now() - start)} ms)`);
  return result;
}

/** It fails too if a page has thrown, and then prints what each page shows. */
export async function inBrowser(steps) {
  try {
    await steps();
    assert.deepEqual(faults, []);
  } catch (error) {
    for (const page of browser.contexts().flatMap((context) => context.pages())) {
      const text = await page.locator("body").innerText({ timeout: 1_000 }).catch(String);
      console.error(`${page.url().slice(0, 80)} shows:\n${text}\n`);
    }
    console.error(faults);
    throw error;
  } finally {
    await browser.close();
  }
}
