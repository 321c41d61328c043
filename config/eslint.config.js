import js from "@eslint/js";
import globals from "globals";

const CONSOLE = ["js/console/**"];

export default [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  { rules: { curly: "error", eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { ignores: CONSOLE, languageOptions: { globals: globals.node } },
  { files: CONSOLE, languageOptions: { globals: globals.browser } },
];
