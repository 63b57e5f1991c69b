import js from "@eslint/js";
import globals from "globals";

export default [
  // Apps that foreclick scans are data, and have bugs on purpose.
  { ignores: ["target/", "examples/", "**/fixtures/", "**/tests/apps/", "**/tests/cases/", "**/tests/snippets/"] },
  js.configs.recommended,
  { linterOptions: { reportUnusedDisableDirectives: "error" } },
  { files: ["**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["**/*.mjs", "**/*.cjs", "**/tests/**/*.js"], languageOptions: { globals: globals.node } },
  { files: ["**/*.spec.js"], languageOptions: { sourceType: "module" } },
];
