// The package against a devnet's Java nodes. All cases run at once, as they mostly wait for blocks.
// Usage: node life.js PATH/TO/devnet.json PATH/TO/sluice quick|full [BROWSER_PATH]
import { describe } from "node:test";
import { inABrowser } from "./life/browser.js";
import { disputes } from "./life/disputes.js";
import { everyday } from "./life/everyday.js";
import { killed } from "./life/kills.js";
import { recovery } from "./life/recovery.js";

const [sluice, size, executablePath] = process.argv.slice(3);
const isFull = size === "full";

describe("sluice-peer", { concurrency: true, timeout: 280_000 }, () => {
  everyday();
  killed(isFull);
  disputes();
  recovery(sluice, isFull);
  inABrowser(executablePath);
});
