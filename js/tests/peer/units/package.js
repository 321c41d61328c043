// The package as a user installs it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { CHECKOUT } from "../internals.js";
import { fresh } from "./scratch.js";

describe("the package", () => {
  it("installs outside the checkout, with its types, and is under 150 KB gzipped in a page", async (test) => {
    const app = fresh();
    const run = (...command) =>
      execFileSync(command[0], command.slice(1), { cwd: app, encoding: "utf8" });
    fs.cpSync(process.argv[2] ?? join(CHECKOUT, "js/peer/target/package"), join(app, "peer"), {
      recursive: true,
    });
    fs.writeFileSync(join(app, "package.json"), '{"type": "module"}');
    run("npm", "install", "--offline", "--no-audit", "./peer");
    fs.writeFileSync(
      join(app, "main.js"),
      'import { Peer } from "sluice-peer"; Peer.open({ link: "no" }).catch((error) => console.log(error.reason));',
    );
    assert.equal(run(process.execPath, "main.js"), "INVALID_LINK\n");
    fs.writeFileSync(
      join(app, "typed.ts"),
      'import type { Peer } from "sluice-peer";\nexport const fee = async (peer: Peer): Promise<string> => (await peer.pay("")).fee;\n// @ts-expect-error\nexport const wrong = (peer: Peer) => peer.deposit(5);',
    );
    run(
      process.execPath,
      join(CHECKOUT, "node_modules/typescript/bin/tsc"),
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      "typed.ts",
    );
    const { outputFiles } = await build({
      entryPoints: [join(app, "main.js")],
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
    });
    const { length } = gzipSync(outputFiles[0].contents);
    test.diagnostic(`${length} bytes gzipped`);
    assert.ok(length > 30_000 && length < 150_000, `${length} bytes`);
  });
});
