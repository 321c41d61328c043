// Builds the npm package sluice-peer into js/peer/target/package. Does nothing while that is up to date.
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { runIfStale } from "./stamp.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const PEER = "js/peer";
const PACKAGE = `${PEER}/target/package`;
const X402 = "js/x402";
const SCHEMA = "wire/src/main/protobuf";

/** @param {string[]} command a script, and its arguments */
const node = (...command) => execFileSync(process.execPath, command, { stdio: "inherit" });

function generateSchema() {
  const plugin = {
    local: [process.execPath, "node_modules/@bufbuild/protoc-gen-es/bin/protoc-gen-es"],
    out: `${PEER}/target/schema`,
    opt: "target=ts",
  };
  const template = JSON.stringify({ version: "v2", clean: true, plugins: [plugin] });
  node("node_modules/@bufbuild/buf/bin/buf", "generate", SCHEMA, "--template", template);
}

/**
 * The libraries are bundled, since npm installs none for a package that it takes from a folder.
 *
 * @param {"node" | "browser"} platform
 * @returns {Promise<string[]>} the folders of the libraries in the bundle
 */
async function bundle(platform) {
  const require = `import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);`;
  const { metafile } = await build({
    absWorkingDir: process.cwd(),
    entryPoints: [`${PEER}/src/in-${platform}.ts`],
    outfile: `${PACKAGE}/${platform}.js`,
    platform,
    bundle: true,
    format: "esm",
    target: "es2023",
    banner: platform === "node" ? { js: require } : {},
    external: ["bufferutil", "utf-8-validate"],
    metafile: true,
    logLevel: "warning",
  });
  return Object.keys(Object.values(metafile?.outputs ?? {})[0].inputs).flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
}

/** @param {string} library */
function noticeOf(library) {
  const { name, version, license } = JSON.parse(readFileSync(`${library}/package.json`, "utf8"));
  const files = readdirSync(library).filter((file) => /^licen[sc]e/i.test(file));
  const texts = files.map((file) => readFileSync(`${library}/${file}`, "utf8"));
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

/**
 * Copies a file's declarations, and those that they import.
 *
 * @param {string} file under src, with no extension
 */
function copyDeclarations(file, copied = new Set()) {
  if (copied.has(file)) {
    return;
  }
  copied.add(file);
  const text = readFileSync(`${PEER}/target/declarations/src/${file}.d.ts`, "utf8");
  mkdirSync(dirname(`${PACKAGE}/${file}`), { recursive: true });
  writeFileSync(`${PACKAGE}/${file}.d.ts`, text.replaceAll('.ts"', '.js"'));
  for (const [, imported] of text.matchAll(/"(\.[^"]+)\.ts"/g)) {
    copyDeclarations(posix.join(posix.dirname(file), imported), copied);
  }
}

async function buildPackage() {
  rmSync(PACKAGE, { recursive: true, force: true });
  const libraries = new Set([...(await bundle("node")), ...(await bundle("browser"))]);
  node("node_modules/typescript/bin/tsc", "-p", `${PEER}/tsconfig.json`, "--noCheck");
  copyDeclarations("index");
  const { name, version, description, license, type, engines } = JSON.parse(
    readFileSync(`${PEER}/package.json`, "utf8"),
  );
  const exports = { types: "./index.d.ts", browser: "./browser.js", default: "./node.js" };
  const manifest = { name, version, description, license, private: true, type, engines, exports };
  writeFileSync(`${PACKAGE}/package.json`, `${JSON.stringify(manifest, null, 2)}\n`);
  writeFileSync(`${PACKAGE}/THIRD-PARTY-NOTICES`, [...libraries].sort().map(noticeOf).join("\n\n"));
  cpSync(`${PEER}/README.md`, `${PACKAGE}/README.md`);
  cpSync("LICENSE", `${PACKAGE}/LICENSE`);
}

const tools = [readFileSync("scripts/peer.js"), readFileSync("package-lock.json")];
const schema = readFileSync(`${SCHEMA}/wire.proto`);
const sources = readdirSync(`${PEER}/src`, { recursive: true, encoding: "utf8" })
  .filter((file) => /\.(ts|json)$/.test(file))
  .sort()
  .map((file) => `src/${file}`)
  .concat("package.json", "README.md")
  .map((file) => readFileSync(`${PEER}/${file}`));
const buyer = readdirSync(X402, { recursive: true, encoding: "utf8" })
  .filter((file) => /\.js(on)?$/.test(file))
  .sort()
  .map((file) => readFileSync(`${X402}/${file}`));
await runIfStale(`${PEER}/target/schema/.stamp`, [...tools, schema], generateSchema);
await runIfStale(`${PEER}/target/.stamp`, [...tools, schema, ...sources, ...buyer], buildPackage);
