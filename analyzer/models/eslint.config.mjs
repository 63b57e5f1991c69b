import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import js from "@eslint/js";
import nodeGlobals from "globals";

const folder = fileURLToPath(new URL(".", import.meta.url));
const declaration = /^(?:async )?(function\*?|class|const|let|var) ([\w$]+)/gm;

const models = readdirSync(folder, { recursive: true })
  .filter((path) => path.endsWith(".js"))
  .map((path) => ({
    path: path.replaceAll(sep, "/"),
    names: [...readFileSync(join(folder, path), "utf8").matchAll(declaration)].map(([, keyword, name]) => [
      name,
      keyword === "let" || keyword === "var" ? "writable" : "readonly",
    ]),
  }));

/** The browser's models and Node's are never in one realm. */
function sees(model, other) {
  const platforms = [model, other].map((one) => one.path.match(/^(browser|node)\//)?.[1]);
  return model !== other && (platforms.includes(undefined) || platforms[0] === platforms[1]);
}

export default [
  js.configs.recommended,
  { linterOptions: { reportUnusedDisableDirectives: "error" } },
  { files: ["**/*.mjs"], languageOptions: { globals: nodeGlobals.node } },
  // Each model sees the top-level names of the others as globals, so a clash between two is a redeclaration.
  ...models.map((model) => ({
    files: [model.path],
    languageOptions: {
      sourceType: "script",
      parserOptions: { ecmaFeatures: { impliedStrict: true } },
      globals: {
        $: "readonly",
        ...Object.fromEntries(models.flatMap((other) => (sees(model, other) ? other.names : []))),
      },
    },
    // An unused parameter that starts with `_` holds a place, or gives a built-in its `length`.
    rules: { "no-unused-vars": ["error", { vars: "local", argsIgnorePattern: "^_" }] },
  })),
];
