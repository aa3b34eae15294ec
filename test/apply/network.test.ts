import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Crypto, Keychain, Utils } from "@archethicjs/sdk";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { rehearse } from "../../src/apply/apply-on-network.js";
import { generateAccounts } from "../../src/engine/keys/accounts.js";
import { Endpoint } from "../../src/network/endpoint.js";
import { DevnodeError } from "../../src/support/errors.js";
import { loadSetUp } from "../../src/testing/set-up/load-set-up.js";
import { seedOfName } from "../../src/testing/set-up/named-chains.js";
import { runCommand } from "../support/command.js";
import { source } from "../support/engine.js";
import { hex, sdkClient } from "../support/sdk.js";
import { ADD, COUNT, counter, project, registry, UPDATE_CODE } from "./project.js";
import { closeNetworks, networkOf, SEED } from "./real-routes.js";

// Most of their time goes in keeping to the real node's rate of requests, so they run side by side.

afterAll(closeNetworks);

const COUNTER = source(ADD, COUNT);
const codeOf = ({ failure }) => failure?.error.code;

async function deployAndAdd({ deployer, contract }) {
  const counter = await contract("Counter", COUNTER, { uco: 10 });
  if ((await counter.read("count")) === 0) await deployer.call(counter, "add", [5]);
  return counter;
}

test.concurrent("the command rehearses, sends, finds nothing to send, and upgrades, and no seed gets out", async (context) => {
  const { cwd, write } = project({}, mkdtempSync(join(tmpdir(), "devnode-")));
  context.onTestFinished(() => rmSync(cwd, { recursive: true }));
  const network = await networkOf();
  const printed = [];
  async function run(...flags) {
    const result = await runCommand(["apply", "--network", network.url, "--json", ...flags], {
      cwd,
      env: { DEVNODE_SEED: SEED },
    });
    printed.push(result.stdout, result.stderr);
    expect(result.status, result.stderr).toBe(0);
    return JSON.parse(result.stdout);
  }
  const rehearsal = await run();
  expect([rehearsal.sent, rehearsal.transactions.length, rehearsal.fees]).toEqual([false, 7, 7]);
  expect(network.bodies.join()).not.toContain("jsonrpc");
  expect(await run("--send")).toEqual({
    ...rehearsal,
    sent: true,
    transactions: rehearsal.transactions.map((each) => ({ ...each, answers: expect.any(Array) })),
  });
  expect(network.sent.map(({ address }) => address)).toEqual(rehearsal.transactions.map(({ address }) => address));
  const contract = network.node.contract(rehearsal.contracts.Counter.address);
  expect([await contract.balance(), await contract.read("count")]).toEqual([10, 5]);
  expect(await run("--send")).toMatchObject({
    sent: false,
    transactions: [],
    contracts: { Counter: { change: "none" } },
  });

  write("contracts/counter.exs", counter(2));
  write("contracts/registry.exs", registry(2));
  const { contracts, warnings } = await run("--send");
  expect(contracts).toMatchObject({ Registry: { change: "upgraded" }, Counter: { change: "upgraded" } });
  expect(warnings.map(({ code, name }) => `${code} ${name}`)).toEqual([
    "result-changed Registry",
    "result-changed Counter",
  ]);
  expect([await contract.read("version"), await contract.read("count")]).toEqual([2, 5]);
  expect(await network.node.warnings()).toEqual([]);

  const everything = [...printed, ...network.bodies].join().toUpperCase();
  for (const seed of [SEED, seedOfName(SEED, "Counter")]) expect(everything).not.toContain(seed);
  expect(readdirSync(cwd)).toEqual(["contracts", "deploy.mjs"]);
}, 120_000);

test.concurrent("a run that stops at each transaction in turn ends as one that did not, and pays the same", async () => {
  const network = await networkOf();
  const stops = [];
  for (let run = 1; run <= 3; run++) {
    network.onSend = () => network.sent.length < run;
    const outcome = await (await network.rehearse(deployAndAdd, { timeLimitSeconds: run < 3 ? 1 : 20 })).send();
    stops.push([codeOf(outcome), outcome.report.transactions.length, outcome.unconfirmed !== undefined]);
  }
  expect(stops).toEqual([
    ["timed_out", 2, true],
    ["timed_out", 2, true],
    [undefined, 1, false],
  ]);
  const counter = await network.node.apply(deployAndAdd, { deployer: network.deployer });
  expect([await counter.read("count"), await counter.balance(), await network.deployer.balance()]).toEqual([
    5, 10, 987,
  ]);
});

test.concurrent("sending stops where the network differs from the rehearsal", async () => {
  const network = await networkOf();
  const { node, deployer } = network;
  const counter = await node.apply(deployAndAdd, { deployer });
  const twice = async ({ deployer }) => [
    await deployer.call(counter, "add", [1]),
    await deployer.call(counter, "add", [2]),
  ];
  async function sendAfter(change) {
    const rehearsed = await network.rehearse(twice);
    await change();
    const { failure, report } = await rehearsed.send();
    return [report.transactions.length, failure.error.message];
  }
  expect(await sendAfter(() => node.accounts[1].call(counter, "add", [1]))).toEqual([
    0,
    expect.stringContaining("is at transaction 3, and was at 2"),
  ]);
  expect(await sendAfter(() => node.setState(counter, { count: 100 }))).toEqual([
    1,
    expect.stringMatching(/whose state has .*101.* where the rehearsal had .*7/),
  ]);
  expect(await sendAfter(() => node.setBalance(deployer, 0))).toEqual([
    0,
    expect.stringMatching(/it refuses \w+: Insufficient funds/),
  ]);
  expect(network.sent).toHaveLength(2);
});

test.concurrent("a rehearsal refuses what a network cannot do, and then nothing is sent", async () => {
  const network = await networkOf();
  const codes = [];
  const rehearsed = await network.rehearse(async ({ node, deployer, contract }) => {
    await contract("Counter", COUNTER);
    const cheats = [
      () => node.setBalance(deployer, 5),
      () => node.advanceTime("1d"),
      () => node.clock("running"),
      () => node.snapshot(),
      () => node.impersonate(deployer).transfer(deployer, 1),
      () => node.dump("secrets.devnode"),
      () => node.listen(),
      () => deployer.deploy(COUNTER),
    ];
    for (const cheat of cheats) codes.push(await cheat().catch(({ code }) => code));
    expect(deployer).not.toHaveProperty("seed");
    await deployer.transfer(node.account("someone"), (await deployer.balance()) - 0.5);
  });
  expect(codes).toEqual(Array(8).fill("cheat_refused"));
  expect(codeOf(rehearsed)).toBe("insufficient_funds");
  await expect(rehearsed.send()).rejects.toBe(rehearsed.failure.error);
  expect(network.sent).toEqual([]);
});

test.concurrent("an address that an answer has only on the fork is not sent", async () => {
  const network = await networkOf();
  const counter = await network.node.accounts[0].deploy(COUNTER);
  const rehearsed = await network.rehearse(async ({ deployer }) => {
    const { generated } = await deployer.call(counter, "add", [1]);
    await deployer.send({ content: generated[0].address });
  });
  expect(codeOf(rehearsed)).toBe("address_only_on_fork");
});

test.concurrent("a call that still waits for its answer is not paid twice", async () => {
  const network = await networkOf();
  const { node } = network;
  // It answers only once its state says so, and a real node may be as slow.
  const slow = COUNTER.replace(/State.set\("count".*\n.*/, 'if State.get("ready") do\n$&\nend');
  const counter = await node.accounts[0].deploy(slow);
  await node.setState(counter, { ready: true });
  const call = ({ deployer }) => deployer.call(counter, "add", [5]);
  const first = await network.rehearse(call, { timeLimitSeconds: 1 });
  await node.setState(counter, {});
  expect((await first.send()).failure.error.message).toMatch(/^The answer of \w+ did not come within/);
  await node.setState(counter, { ready: true });
  const rehearsed = await network.rehearse(call, { timeLimitSeconds: 0 });
  expect(rehearsed.failure.error.message).toContain("has not answered the same call of an earlier run");
});

test.concurrent("an upgrade's rehearsal shows what it changes", async () => {
  const network = await networkOf();
  const { node, deployer } = network;
  const UPDATE = UPDATE_CODE.replace("@OWNER", `0x${deployer.address}`);
  const old = source(UPDATE, ADD, COUNT, "export fun double(n) do\n  2 * n\nend");
  const codes = {
    Changed: source(UPDATE, ADD.replaceAll("add(n)", "add(n, m)"), COUNT.replace('"count", 0', '"total"')),
    Final: source(ADD, COUNT),
    Strange: old.replace(deployer.address, node.accounts[1].address),
    Locked: `${old}condition inherit: [type: true, content: true]`,
    Fine: `${old}# A note`,
  };
  const setUp =
    (codeOf) =>
    async ({ deployer, contract }) => {
      for (const name of Object.keys(codes)) {
        const placed = await contract(name, codeOf(name), {
          upgrade: (placed, code) => deployer.call(placed, "update_code", [code]),
        });
        if (placed.change === "deployed") await deployer.call(placed, "add", [5]);
      }
    };
  await node.apply(
    setUp(() => old),
    { deployer },
  );
  const { report, failure } = await network.rehearse(setUp((name) => codes[name]));
  expect([failure, report.transactions.length]).toEqual([undefined, 5]);
  const told = report.warnings
    .filter(({ location }) => !location)
    .map(({ name, message }) => `${name}: ${message.replace(/\. A further.*/, "")}`);
  expect(told).toEqual([
    "Changed: The action add/1 is now add/2",
    "Changed: The function double/1 is gone",
    'Changed: The new code reads the key "total", which the state lacks, so it gets nil',
    "Changed: count() gave 5, and now gives null",
    "Final: The action update_code/1 is gone",
    "Final: The function double/1 is gone",
    "Final: The new code CAN NEVER BE UPGRADED AGAIN",
    "Strange: The new code MAY NEVER BE UPGRADED AGAIN",
    "Locked: The new code MAY NEVER BE UPGRADED AGAIN",
  ]);
});

test.concurrent("a keychain's services are the chains of their names", async () => {
  const network = await networkOf();
  const { sdk } = sdkClient(network.url);
  const keychain = new Keychain(Crypto.randomSecretKey())
    .addService("Master", "m/650'/Master")
    .addService("Counter", "m/650'/Counter")
    .addService("Wallet", "m/650'/Wallet/0")
    .addAuthorizedPublicKey(Crypto.deriveKeyPair("access", 0).publicKey);
  const access = sdk.account.newAccessTransaction("access", Crypto.deriveAddress(keychain.seed, 0));
  for (const each of [sdk.account.newKeychainTransaction(keychain, 0), access])
    await network.node.submit(each.originSign(Utils.originPrivateKey));
  const addressOf = (service) => hex(keychain.deriveAddress(service));
  await network.deployer.transfer(addressOf("Master"), 100);

  const secret = { seed: "access", service: "Master" };
  const rehearsed = await network.rehearse(deployAndAdd, { secret });
  expect([rehearsed.deployer, codeOf(await rehearsed.send())]).toEqual([addressOf("Master"), undefined]);
  expect(await network.node.contract(addressOf("Counter")).read("count")).toBe(5);
  expect(codeOf(await network.rehearse(({ addressOf }) => addressOf("Wallet"), { secret }))).toBe("unusable_service");
  await expect(network.rehearse(deployAndAdd, { secret: { ...secret, service: "Mister" } })).rejects.toThrow(
    'Did you mean "Master"?',
  );
  await expect(network.rehearse(deployAndAdd, { secret: { ...secret, seed: "other" } })).rejects.toThrow(
    "opens no keychain",
  );
});

test("a public seed is refused off loopback, before any request", async () => {
  const request = vi
    .spyOn(Endpoint.prototype, "request")
    .mockRejectedValue(new DevnodeError("asked", "A request was made"));
  onTestFinished(() => request.mockRestore());
  const { seed } = generateAccounts(30)[29];
  const setUp = await loadSetUp(deployAndAdd);
  const codeFor = (url, secret) => rehearse(setUp, { url, secret }).catch(({ code }) => code);
  for (const url of ["https://node.invalid", "http://127.0.0.1.invalid", "http://localhost.invalid"])
    for (const secret of [{ seed: seed.toLowerCase() }, { seed, service: "Master" }])
      expect(await codeFor(url, secret)).toBe("public_seed");
  expect(request).not.toHaveBeenCalled();
  expect(await codeFor("http://localhost", { seed })).toBe("asked");
});

test("a seed that is missing, or given as a flag, is refused and not repeated", async () => {
  const { url, bodies } = await networkOf();
  const run = (...flags) => runCommand(["apply", "--network", url, ...flags], project());
  expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining("needs a seed") });
  const { stderr } = await run(`--seed=${SEED}`);
  expect([stderr.includes("never a flag"), stderr.includes(SEED), bodies]).toEqual([true, false, []]);
});
