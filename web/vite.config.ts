import { defineConfig } from "vite";
import { LIBRARY } from "../src/language/library/index.js";

const signatures = [...LIBRARY].flatMap(([module, functions]) =>
  functions.map(({ name, parameters }) => [`${module}.${name}`, parameters.map((each) => each.name).join(", ")]),
);

export default defineConfig({
  define: { LIBRARY_SIGNATURES: JSON.stringify(signatures) },
  build: {
    outDir: "../dist/web",
    emptyOutDir: true,
    // The first versions whose JSON.parse shows a number's source text.
    target: ["chrome123", "firefox135", "safari18.4"],
    modulePreload: { polyfill: false },
    license: { fileName: "licenses.md" },
  },
});
