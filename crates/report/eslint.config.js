import js from "@eslint/js";
import globals from "globals";

const MARKUP = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

export default [
  { ignores: ["assets/vendor"] },
  js.configs.recommended,
  {
    files: ["assets/viewer/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...MARKUP.map((property) => ({ property, message: "Names from a model must stay text: use dom.js." })),
      ],
    },
  },
  { files: ["*.js", "browser-tests/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
