// Builds the wallet as static files: node scripts/wallet.js DIRECTORY [JOIN_LINK]
import { cpSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";

const [given, joinLink] = process.argv.slice(2);
if (!given || given.startsWith("-")) {
  console.error("usage: node scripts/wallet.js DIRECTORY [JOIN_LINK]");
  process.exit(2);
}
// Before the build, which changes the working directory.
const directory = resolve(given);
await import("./pages.js");
if (joinLink !== undefined) {
  const { decodeLink } = await import("sluice-peer");
  try {
    decodeLink(joinLink);
  } catch (error) {
    console.error(/** @type {Error} */ (error).message);
    process.exit(2);
  }
}
cpSync("hub/target/pages/io/sluice/hub/pages/wallet", directory, { recursive: true });
if (joinLink !== undefined) {
  writeFileSync(resolve(directory, "hub.json"), JSON.stringify({ joinLink }));
}
console.log(`The wallet is in ${directory}. Serve it over HTTPS, on an origin of its own.`);
