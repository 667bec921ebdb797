// Paths are from the top of the repository, where `npm run lint` runs ESLint.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["plugins/npm/**", "tests/tools/*.cjs"], languageOptions: { globals: globals.node } },
  { files: ["plugins/npm/**/*.js"], languageOptions: { sourceType: "commonjs" } },
  // Parts of these scripts run in the page.
  { files: ["tests/tools/*.cjs"], languageOptions: { globals: globals.browser } },
  { files: ["templates/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  {
    files: ["src/export/snippets/mdbook.js"],
    languageOptions: { sourceType: "script", globals: { ...globals.browser, path_to_root: "readonly" } },
    rules: { "no-unused-vars": ["error", { varsIgnorePattern: "^showShortcuts$" }] },
  },
  {
    // The server declares these before it.
    files: ["src/serve/reload.js"],
    languageOptions: { globals: { ...globals.browser, address: "readonly", run: "readonly", seen: "readonly" } },
  },
];
