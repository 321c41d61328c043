// Writes a web3j wrapper for each contract that contracts.js has compiled, for the tests that call
// a contract directly. Does nothing while they are up to date.
//
//   node wrappers.js OUTPUT_DIR JAVA_PACKAGE JAVA CODEGEN_CLASSPATH COMPILED_DIR...
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { runIfStale } from "./stamp.js";

const [outputDir, javaPackage, java, codegenClasspath, ...compiledDirs] = process.argv.slice(2);
const contracts = compiledDirs.flatMap((directory) =>
  readdirSync(directory)
    .filter((file) => file.endsWith(".abi"))
    .sort()
    .map((file) => ({
      abi: join(directory, file),
      bin: join(directory, file.replace(/abi$/, "bin")),
    })),
);

await runIfStale(
  join(outputDir, ".stamp"),
  [
    readFileSync(new URL(import.meta.url)),
    javaPackage,
    codegenClasspath,
    ...contracts.flatMap(({ abi, bin }) => [abi, readFileSync(abi), readFileSync(bin)]),
  ],
  () => {
    rmSync(outputDir, { recursive: true, force: true });
    mkdirSync(outputDir, { recursive: true });
    for (const { abi, bin } of contracts) {
      execFileSync(java, [
        ...["-XX:TieredStopAtLevel=1", "-cp", codegenClasspath],
        "org.web3j.codegen.SolidityFunctionWrapperGenerator",
        ...["-a", abi, "-b", bin, "-o", outputDir, "-p", javaPackage],
      ]);
    }
  },
);
