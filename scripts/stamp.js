import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";

/**
 * Runs a build step unless its stamp shows that it has already succeeded on the same inputs.
 *
 * @param {string} stamp a file in a directory that the step makes
 * @param {(string | Buffer)[]} inputs
 * @param {() => void | Promise<void>} step
 */
export async function runIfStale(stamp, inputs, step) {
  const hash = createHash("sha256");
  inputs.forEach((input) => hash.update(input).update("\0"));
  const fingerprint = hash.digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === fingerprint) {
    return;
  }
  rmSync(stamp, { force: true });
  await step();
  writeFileSync(stamp, fingerprint);
}
