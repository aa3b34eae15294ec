const { existsSync } = require("node:fs");
const { dirname, join } = require("node:path");

const MAIN = join("node_modules", "archethic-devnode", "dist", "cli", "main.js");

/** How to run one of devnode's commands: as configured, from the project's packages, or else from the PATH. */
exports.findDevnode = (configured, folder, args) => {
  const [command, ...first] = configured;
  if (command) return { command, args: [...first, ...args] };
  for (let at = folder; at; at = dirname(at) === at ? undefined : dirname(at)) {
    if (existsSync(join(at, MAIN))) return { command: "node", args: [join(at, MAIN), ...args] };
  }
  // On Windows, npm installs a command as a batch file.
  return process.platform === "win32"
    ? { command: "cmd", args: ["/c", "devnode", ...args] }
    : { command: "devnode", args };
};
