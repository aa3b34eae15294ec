import { defineConfig } from "vitest/config";

// The limits only end a run that hangs. Setting up installs VS Code, which takes minutes on a new machine.
export default defineConfig({
  test: {
    include: ["test/vscode/*.vscode.ts"],
    testTimeout: 600_000,
    hookTimeout: 1_200_000,
  },
});
