// Runs `npm ci` in the checkout, unless node_modules already matches the lock file.
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runIfStale } from "./stamp.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
await runIfStale(
  "node_modules/.sluice-stamp",
  [readFileSync("package-lock.json"), process.platform, process.arch],
  () => {
    execSync("npm ci --include=dev --include=optional --prefer-offline --loglevel=error", {
      stdio: "inherit",
    });
  },
);
