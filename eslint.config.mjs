import js from "@eslint/js";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

export default [
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2022, sourceType: "script" },
    rules: {
      // tsc knows the browser's globals, and checks every name.
      "no-undef": "off",
      // A page's scripts are served as one, and use each other's top-level names.
      "no-unused-vars": ["error", { vars: "local" }],
      eqeqeq: "error",
      "max-len": ["error", 110],
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-syntax": [
        "error",
        ...markup.map((name) => ({
          selector: `Identifier[name=${name}]`,
          message: "Names from the network must stay text.",
        })),
      ],
    },
  },
  { files: ["**/*.mjs"], languageOptions: { sourceType: "module" } },
];
