import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const scratch = mkdtempSync(join(tmpdir(), "sluice-peer-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** A new directory, which goes when the tests end. */
export const fresh = () => mkdtempSync(join(scratch, "test-"));
