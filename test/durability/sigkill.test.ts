import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { balanceOf } from "../../src/chain/assets.js";
import { transactionToJson } from "../../src/chain/transaction-json.js";
import { Engine } from "../../src/engine/engine.js";
import { generateAccounts } from "../../src/engine/keys/accounts.js";
import { signAt } from "../../src/engine/keys/keyring.js";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { UNIT } from "../../src/protocol/amount.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { startCommand } from "../support/command.js";
import { action, driverOf, START, scratchFolder, source } from "../support/engine.js";

const COUNT = 'State.set("count", State.get("count", 0) + 1)';
const HOUR = 3600;
const killDelays = (seed, count) => fc.sample(fc.noBias(fc.integer({ min: 30, max: 400 })), { seed, numRuns: count });

function workspace() {
  const folder = scratchFolder();
  return {
    async start() {
      const node = await startCommand(["--data-dir", folder, "--quiet"]);
      onTestFinished(() => node.stop("SIGKILL"));
      return node;
    },
    /** Opens it as a restart would. */
    async open(use) {
      const engine = new Engine({ file: join(folder, "default", "chain.sqlite"), clock: "manual", time: START });
      await engine.settled();
      engine.store.verify();
      return Promise.resolve(use(driverOf(engine))).finally(() => engine.close());
    },
  };
}

async function submit(url, transaction) {
  const body = printJson({
    jsonrpc: "2.0",
    id: 1,
    method: "send_transaction",
    params: { transaction: transactionToJson(transaction) },
  });
  const reply = await fetch(`${url}/api/rpc`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body,
  });
  return (await reply.json()).result.transaction_address;
}

test("killed under load, it has every confirmed transaction and none by half", async () => {
  const { start, open } = workspace();
  const contract = await open(({ deploy }) => deploy(source(action("count()", COUNT))));
  const senders = generateAccounts().slice(1, 5);
  const draft = draftOf("transfer", {
    ucoTransfers: [{ to: contract, amount: UNIT }],
    recipients: [{ address: contract, action: "count", args: [] }],
  });
  const confirmed = [];
  let lengths = senders.map(() => 0);

  for (const delay of killDelays(1, 6)) {
    const node = await start();
    const sendNext = async (sender) => {
      const seed = Buffer.from(senders[sender].seed, "hex");
      confirmed.push(await submit(node.url, signAt({ seed }, lengths[sender]++, draft)));
    };
    await sendNext(0);
    const load = Promise.allSettled(
      senders.map(async (_, sender) => {
        for (let sent = 0; sent < 10_000; sent++) await sendNext(sender);
      }),
    );
    await sleep(delay);
    await node.stop("SIGKILL");
    await load;

    await open(({ engine: { store, chains }, length, state, uco }) => {
      expect(confirmed.filter((address) => !chains.transaction(address))).toEqual([]);
      lengths = senders.map(({ address }) => length(address));
      const calls = lengths.reduce((sum, each) => sum + each);
      expect([state(contract).count, length(contract), uco(contract)]).toEqual([calls, calls + 1, 99 + calls]);
      expect(senders.map(({ address }) => uco(address))).toEqual(lengths.map((each) => 1_000_000 - 2 * each));
      expect(balanceOf(store.outputs.rows.unspent(contract))).toEqual(chains.balance(contract));
      expect(store.blocks.loose()).toEqual([]);
    });
  }
});

test("killed in the middle of a jump, it fires no trigger twice and skips none", async () => {
  const { start, open } = workspace();
  const ticker = source('actions triggered_by: interval, at: "0 * * * *" do\n  Contract.set_content(Time.now())\nend');
  const contracts = await open(async ({ deploy }) => [
    await deploy(ticker, { name: "a", uco: 400_000 }),
    await deploy(ticker, { name: "b", uco: 400_000 }),
  ]);
  for (const delay of killDelays(2, 5)) {
    const node = await start();
    await node.request("/advance_time?by=1h");
    const jump = node.request("/advance_time?by=40y").catch(() => "cut off");
    await sleep(delay);
    await node.stop("SIGKILL");
    expect(await jump).toBe("cut off");
  }
  await open(async ({ engine }) => {
    const hours = ((await engine.advanceTime({ by: 2 * HOUR })).time - START) / HOUR;
    expect(hours).toBeGreaterThan(7);
    for (const contract of contracts) {
      const times = engine.chains.range(contract, 2, 1e9).map(({ data }) => Number(data.content));
      expect(times).toEqual(Array.from({ length: hours }, (_, hour) => START + (hour + 1) * HOUR));
    }
  });
});

test("killed while a cascade waits for HTTP, it finishes the cascade after the restart", async () => {
  const { start, open } = workspace();
  let answers = false;
  const server = createServer((_request, response) => answers && response.end("late")).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, "listening");
  const [relay, fetcher] = await open(async ({ deploy }) => [
    await deploy(source(action("relay(to)", 'Contract.add_recipient(address: to, action: "get", args: [])'))),
    await deploy(
      source(
        action("get()", COUNT, `State.set("reply", Http.request("http://127.0.0.1:${server.address().port}/").body)`),
      ),
    ),
  ]);

  const node = await start();
  const seed = Buffer.from(generateAccounts()[1].seed, "hex");
  const call = signAt(
    { seed },
    0,
    draftOf("transfer", { recipients: [{ address: relay, action: "relay", args: [fetcher] }] }),
  );
  const asked = once(server, "request");
  submit(node.url, call).catch(() => {});
  await asked;
  await node.stop("SIGKILL");
  answers = true;
  await open(({ state, length }) => {
    expect([length(relay), state(fetcher)]).toEqual([2, { count: 1, reply: "late" }]);
  });
});
