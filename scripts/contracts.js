// Compiles a directory of Solidity. For each deployable contract in it, it writes NAME.abi, NAME.bin
// and a class NAMECode that holds the bytecode. Does nothing while they are up to date.
//
//   node contracts.js SOURCE_DIR OUTPUT_DIR JAVA_PACKAGE
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { runIfStale } from "./stamp.js";

/**
 * @typedef {{object: string}} Bytecode
 * @typedef {{abi: unknown[], evm: {bytecode: Bytecode, deployedBytecode: Bytecode}}} Contract
 * @typedef {object} CompilerOutput
 * @property {{formattedMessage: string, errorCode?: string}[]} [errors]
 * @property {Record<string, Record<string, Contract>>} contracts
 */

// Nodes compare the deployed code with this build's, so a change here makes a different contract.
// Without the metadata hash, a change to a comment does not.
const SETTINGS = {
  evmVersion: "cancun",
  viaIR: true,
  optimizer: { enabled: true, runs: 10_000 },
  metadata: { appendCBOR: false },
};

// Every warning fails the build but this one, which any transient reentrancy guard draws.
const USES_TSTORE = "2394";

const require = createRequire(import.meta.url);
const [sourceDir, outputDir, javaPackage] = process.argv.slice(2);
const sources = Object.fromEntries(
  readdirSync(sourceDir)
    .filter((file) => file.endsWith(".sol"))
    .sort()
    .map((file) => [file, { content: readFileSync(join(sourceDir, file), "utf8") }]),
);

/** @returns {[string, Contract][]} the deployable contracts, by name */
function compile() {
  const wanted = { "*": ["abi", "evm.bytecode.object", "evm.deployedBytecode.object"] };
  const outputSelection = Object.fromEntries(Object.keys(sources).map((file) => [file, wanted]));
  const input = { language: "Solidity", sources, settings: { ...SETTINGS, outputSelection } };
  /** @param {string} path */
  const readImport = (path) => ({ contents: readFileSync(require.resolve(path), "utf8") });
  /** @type {CompilerOutput} */
  const output = JSON.parse(require("solc").compile(JSON.stringify(input), { import: readImport }));
  const problems = (output.errors ?? []).filter(({ errorCode }) => errorCode !== USES_TSTORE);
  if (problems.length > 0) {
    problems.forEach((problem) => console.error(problem.formattedMessage));
    process.exit(1);
  }
  return Object.entries(output.contracts).flatMap(([file, contracts]) =>
    Object.entries(contracts).filter(([name]) => isDeployable(sources[file].content, name)),
  );
}

/**
 * @param {string} source
 * @param {string} name
 */
function isDeployable(source, name) {
  return new RegExp(`^contract ${name}\\b`, "m").test(source);
}

/**
 * @param {string} name
 * @param {Contract} contract
 */
function write(name, { abi, evm }) {
  const packageDir = join(outputDir, ...javaPackage.split("."));
  mkdirSync(packageDir, { recursive: true });
  writeFileSync(join(outputDir, `${name}.abi`), JSON.stringify(abi));
  writeFileSync(join(outputDir, `${name}.bin`), evm.bytecode.object);
  writeFileSync(
    join(packageDir, `${name}Code.java`),
    `package ${javaPackage};

/** The bytecode of ${name}, in hex. Generated. */
public final class ${name}Code {
  public static final String CREATION = "0x${evm.bytecode.object}";
  public static final String RUNTIME = "0x${evm.deployedBytecode.object}";

  private ${name}Code() {}
}
`,
  );
}

await runIfStale(
  join(outputDir, ".stamp"),
  [
    JSON.stringify(sources),
    readFileSync(new URL(import.meta.url)),
    readFileSync(require.resolve("solc/package.json")),
    readFileSync(require.resolve("@openzeppelin/contracts/package.json")),
    javaPackage,
  ],
  () => {
    const contracts = compile();
    rmSync(outputDir, { recursive: true, force: true });
    mkdirSync(outputDir, { recursive: true });
    contracts.forEach(([name, contract]) => write(name, contract));
  },
);
