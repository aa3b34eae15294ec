import { runTool } from "./run-tool.mjs";

export const buildDashboard = () => runTool("vite", "vite", "build", "web", "--logLevel", "warn");
