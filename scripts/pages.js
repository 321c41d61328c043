// Bundles each web page under js into hub/target/pages, from where a node's jar takes it.
// A page is a folder with a main script. It becomes main.js and main.css, beside its HTML and images.
import { build } from "esbuild";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import "./peer.js"; // The wallet is built on it.

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const pages = readdirSync("js").filter((name) =>
  ["js", "ts", "tsx"].some((type) => existsSync(`js/${name}/main.${type}`)),
);
for (const page of pages) {
  const outdir = `hub/target/pages/io/sluice/hub/pages/${page}`;
  rmSync(outdir, { recursive: true, force: true });
  await build({
    absWorkingDir: process.cwd(),
    entryPoints: readdirSync(`js/${page}`)
      .filter((file) => /^(main|client|offline)\.(js|tsx?)$|\.(html|svg)$/.test(file))
      .map((file) => `js/${page}/${file}`),
    outdir,
    loader: { ".html": "copy", ".svg": "copy" },
    assetNames: "[name]",
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    jsx: "automatic",
    jsxImportSource: "preact",
    logLevel: "warning",
  });
}
