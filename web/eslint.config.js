import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { rules: { curly: "error", eqeqeq: "error", "prefer-const": "error" } },
  { files: ["engine.js", "page.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["worker.js"], languageOptions: { sourceType: "script", globals: globals.worker } },
  // The tests also have functions that run in the page.
  { files: ["tests/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
