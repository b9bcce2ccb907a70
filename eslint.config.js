import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target", "server"] },
  js.configs.recommended,
  { files: ["static/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["browser-tests/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
