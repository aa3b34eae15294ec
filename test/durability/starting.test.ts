import { once } from "node:events";
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, truncateSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openWorkspace, workspacePaths } from "../../src/cli/open-workspace.js";
import { dumpWorkspace, resetWorkspace } from "../../src/engine/workspace/dump.js";
import { createDevNode } from "../../src/index.js";
import { runCommand } from "../support/command.js";
import { scratchFolder } from "../support/engine.js";

async function workspace() {
  const config = { dataDir: scratchFolder() };
  const engine = openWorkspace({ ...config, prefunded: 3 });
  await engine.emit({ microblock: false, keyBlocks: 3 });
  await engine.close();
  const paths = workspacePaths(config);
  const contents = () => readdirSync(paths.folder).map((name) => readFileSync(join(paths.folder, name), "latin1"));
  return { config, ...paths, contents };
}

test("a start that cannot have its ports changes no workspace, and makes none", async () => {
  const { config, contents } = await workspace();
  const before = contents();
  const holder = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => holder.close());
  await once(holder, "listening");
  const busy = String(holder.address().port);
  for (const flags of [
    ["--reset", "--port", busy, "--node-port", "off", "--wallet-port", "off"],
    ["--reset", "--port", "0", "--wallet-port", busy],
    ["--clock", "manual", "--port", "0", "--node-port", busy],
    ["--workspace", "new", "--port", "0", "--node-port", busy],
  ]) {
    expect((await runCommand(["start", "--data-dir", config.dataDir, ...flags])).stderr).toMatch(`${busy} is in use`);
  }
  expect([contents(), readdirSync(config.dataDir)]).toEqual([before, ["default"]]);
});

test("a reset whose new chain cannot be made keeps the old one", async () => {
  const { chain, contents } = await workspace();
  const before = contents();
  expect(() => resetWorkspace(chain, { accounts: [{ address: undefined, balance: 1n }] })).toThrow();
  expect(contents()).toEqual(before);
});

test("an emptied workspace is refused until it is reset", async () => {
  const { config, chain } = await workspace();
  truncateSync(chain, 0);
  expect(() => openWorkspace(config)).toThrow(/it is empty.*--reset/);
  expect(() => dumpWorkspace(chain, join(config.dataDir, "dump"))).toThrow("is damaged");
  const engine = openWorkspace({ ...config, reset: true });
  expect(engine.accounts).toHaveLength(3);
  await engine.close();
});

test("a workspace whose chain was deleted starts anew with a warning", async () => {
  const { config, chain } = await workspace();
  rmSync(chain);
  const warn = vi.fn();
  for (let starts = 0; starts < 2; starts++) await openWorkspace(config, warn).close();
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("is gone"));
});

test("a workspace that lost its log before anything was in its file starts anew with a warning", async () => {
  const [live, dataDir] = [scratchFolder(), scratchFolder()];
  const engine = openWorkspace({ dataDir: live });
  cpSync(live, dataDir, { recursive: true, filter: (name) => !name.endsWith("-wal") });
  await engine.close();
  const warn = vi.fn();
  await openWorkspace({ dataDir }, warn).close();
  expect(warn).toHaveBeenCalledOnce();
});

describe.skipIf(process.platform === "win32")("what is read-only", () => {
  /** Root may write anywhere, so the command gives that up. */
  const env = process.getuid?.() === 0 && {
    NODE_OPTIONS: `--require ${new URL("as-nobody.cjs", import.meta.url).pathname}`,
  };

  async function readOnly(modes) {
    const made = await workspace();
    chmodSync(made.config.dataDir, 0o777);
    for (const name of readdirSync(made.folder)) chmodSync(join(made.folder, name), modes.files);
    chmodSync(made.folder, modes.folder);
    onTestFinished(() => chmodSync(made.folder, 0o755));
    const run = (...args) => runCommand([...args, "--data-dir", made.config.dataDir], { env });
    return { ...made, run };
  }

  test.each([
    ["folder", { folder: 0o555, files: 0o666 }],
    ["files", { folder: 0o777, files: 0o444 }],
  ])("is named as the cause, and nothing is lost: the workspace's %s", async (_name, modes) => {
    const { run, contents } = await readOnly(modes);
    const before = contents();
    for (const flags of [[], ["--reset"]])
      expect((await run("start", "--port", "0", ...flags)).stderr).toMatch(/^error: Cannot write .* is read-only/);
    expect(contents()).toEqual(before);
  });

  test("can be dumped, and a read-only dump loaded", async () => {
    const { run, config, folder } = await readOnly({ folder: 0o555, files: 0o444 });
    const dump = join(config.dataDir, "dump");
    expect((await run("dump", join(folder, "dump"))).stderr).toMatch("is read-only");
    expect(await run("dump", dump)).toMatchObject({ status: 0, stderr: "" });
    chmodSync(dump, 0o444);
    expect(await run("load", dump, "--workspace", "copy")).toMatchObject({ status: 0, stderr: "" });
    const node = await createDevNode({ file: join(config.dataDir, "copy", "chain.sqlite") });
    expect((await node.status().finally(() => node.close())).height).toBe(3);
  });
});
