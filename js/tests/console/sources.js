// The console's pure modules, which are TypeScript, and so must be compiled for Node.
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const MODULES = [
  "sluice-console/parts/csv.ts",
  "sluice-console/parts/pasted.ts",
  "sluice-console/payments/words.ts",
  "sluice-console/store/freshness.ts",
  "../../ui/amounts.ts",
  "../../ui/format.ts",
];

const { outputFiles } = await build({
  stdin: {
    contents: MODULES.map((path) => `export * from "${path}";`).join("\n"),
    resolveDir: fileURLToPath(new URL(".", import.meta.url)),
  },
  bundle: true,
  format: "esm",
  write: false,
});

export const sources = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);
export const { formatUnits, shorten } = sources;
