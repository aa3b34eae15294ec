import { defineConfig } from "vite";

export default defineConfig({
  build: {
    outDir: "../dist/web",
    emptyOutDir: true,
    // The first versions whose JSON.parse shows a number's source text.
    target: ["chrome123", "firefox135", "safari18.4"],
    modulePreload: { polyfill: false },
    license: { fileName: "licenses.md" },
  },
});
