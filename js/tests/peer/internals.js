// Lets a test import the peer's TypeScript, which Node 20 cannot run as it is.
import { build } from "esbuild";
import { randomUUID } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const CHECKOUT = fileURLToPath(new URL("../../../", import.meta.url));

export const read = (path) => readFileSync(CHECKOUT + path, "utf8");

/** All that these files under js/peer/src export. */
export async function load(...files) {
  // A new file under js would make ./sluice build again.
  const outfile = `${CHECKOUT}target/peer-${randomUUID()}.js`;
  const require = `import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);`;
  await build({
    stdin: {
      contents: files.map((file) => `export * from "./${file}.ts";`).join("\n"),
      resolveDir: `${CHECKOUT}js/peer/src`,
    },
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    banner: { js: require },
  });
  return import(outfile).finally(() => rmSync(outfile));
}
