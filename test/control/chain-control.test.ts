import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { loadDump } from "../../src/engine/workspace/dump.js";
import { DAY, scratchFolder, source } from "../support/engine.js";
import { START, startServer } from "../support/server.js";
import { COUNTER, deploy, ticker, UCO, WATCHER } from "./contracts.js";
import { connect } from "./socket-client.js";

describe("emission", () => {
  test("status follows a transfer", async () => {
    const { get, engine } = await startServer();
    const [alice, bob] = engine.accounts;
    await get(`/spend?from=${alice.address.toLowerCase()}&to=1&amount=${5 * UCO}`);
    const { accounts, chain, devmode_settings } = await get("/status");
    expect(accounts[0]).toEqual({ index: 0, address: alice.address, seed: alice.seed, balance: 999_994 * UCO });
    expect(chain).toMatchObject({ height: 1, mempool_height: 0 });
    expect(chain.all_balances).toContainEqual({ address: bob.address, balance: 1_000_005 * UCO });
    expect(devmode_settings).toMatchObject({
      auto_emit_microblocks: true,
      keyblock_interval: 0,
      microblock_interval: 0,
    });
  });

  test("with auto-emit off, transactions wait for a microblock", async () => {
    const { get } = await startServer();
    await get("/auto_emit_mb?auto_emit=off");
    const good = await get("/spend?from=0&to=1&amount=5");
    const bad = await get(`/spend?from=2&to=1&amount=${2_000_000 * UCO}`);
    expect([good.status, bad.status]).toEqual(["pending", "pending"]);
    const first = await get("/pool_txs?limit=1");
    expect(first).toMatchObject({ size: 2, transactions: [{ address: good.address, transfers: [{ amount: 5 }] }] });
    expect(await get(`/pool_txs?cursor=${first.next}`)).toMatchObject({
      transactions: [{ address: bad.address }],
      next: null,
    });
    expect((await get("/tx_pool/2")).transactions).toMatchObject([{ address: bad.address }]);
    expect((await get(`/transaction/${good.address}`)).status).toBe("pending");
    expect((await get(`/trace/${good.address}`)).error.code).toBe("transaction_pending");
    expect((await get("/emit_kb")).chain.height).toBe(1);
    expect(await get("/emit_mb")).toMatchObject({
      chain: { height: 1 },
      transactions: [{ address: good.address, fee: UCO }],
      failures: [{ address: bad.address, code: "insufficient_funds" }],
    });
    const next = await get("/spend?from=0&to=1&amount=5");
    expect(await get("/emit?traces")).toMatchObject({ chain: { height: 2 }, traces: [[{ address: next.address }]] });
    const last = await get("/spend?from=0&to=1&amount=5");
    expect((await get("/auto_emit_mb?auto_emit=on")).transactions).toMatchObject([{ address: last.address }]);
  });

  test("intervals emit by themselves until they are turned off", async () => {
    const { get } = await startServer();
    await get("/auto_emit_mb?auto_emit=off");
    await get("/spend?from=0&to=1&amount=5");
    await get("/mb_interval?secs=1");
    expect((await get("/kb_interval?secs=1")).devmode_settings).toMatchObject({
      keyblock_interval: 1,
      microblock_interval: 1,
    });
    await vi.waitUntil(async () => {
      const { chain } = await get("/status");
      return chain.height > 0 && chain.mempool_height === 0;
    }, 20_000);
    expect((await get("/kb_interval?secs=0")).devmode_settings).toMatchObject({
      keyblock_interval: 0,
      microblock_interval: 1,
    });
  });
});

describe("time", () => {
  test("a jump fires what the schedule announced", async () => {
    const server = await startServer();
    const contract = await deploy(server, ticker("0 8 * * *"));
    const mornings = [0, 1, 2].map((day) => START + day * DAY + 8 * 3600);
    const trigger = { kind: "interval", cron: "0 8 * * *" };
    const { triggers } = await server.get(`/schedule?repeats=9&until=${START + 3 * DAY}`);
    expect(triggers).toEqual(mornings.map((time) => ({ time, contract, trigger })));
    const jump = await server.get("/advance_time?by=3d");
    expect(jump).toMatchObject({ from: START, time: START + 3 * DAY, fired: 3, failed: 0, cancelled: false });
    expect(jump.firings.map(({ time }) => time)).toEqual(mornings);
    expect(jump.firings[2].address).toBe((await server.get(`/balance/${contract}`)).last_address);
    expect((await server.get("/advance_time?seconds=90")).chain.time).toBe(START + 3 * DAY + 90);
    expect(await server.get("/advance_time?to=2030-02-01T01:00:00+01:00&skip_ticks=on")).toMatchObject({
      time: START + 31 * DAY,
      fired: 0,
    });
    expect((await server.get(`/state/${contract}`)).state).toEqual({ ticks: 3 });
  });

  test("a failing tick is counted and explained", async () => {
    const server = await startServer();
    await deploy(server, source('actions triggered_by: interval, at: "0 8 * * *" do\n  State.set("a", 1 / 0)\nend'));
    const jump = await server.get("/advance_time?by=2d&traces=on");
    expect(jump).toMatchObject({ fired: 0, failed: 2 });
    expect(jump.failures[0]).toMatchObject({ location: { line: 3 }, trace: [{ status: "failed" }] });
  });

  test("the clock starts and stops", async () => {
    const { get } = await startServer();
    expect(await get("/clock")).toMatchObject({ mode: "manual", time: START });
    expect((await get("/clock?mode=running")).mode).toBe("running");
    expect((await get("/status")).clock).toBe("running");
  });

  describe("an endless jump reports progress, and stops", () => {
    async function jumping(start) {
      const server = await startServer({ fee: "none" });
      await deploy(server, ticker("* * * * *"));
      const watcher = await connect(server);
      await watcher.ask("subscribe", { type: "progress" });
      const started = await start(server);
      await watcher.until(({ action }) => action === "progress");
      expect((await server.get("/status")).jump).toMatchObject({ from: START, done: false });
      return { ...server, ...started, ended: () => watcher.until(({ payload }) => payload.done) };
    }

    test("on request", async () => {
      const { get, jump } = await jumping(({ get }) => ({ jump: get("/advance_time?by=1000y") }));
      expect((await get("/cancel_advance")).cancelled).toBe(true);
      const { cancelled, time, fired } = await jump;
      expect([cancelled, time]).toEqual([true, START + fired * 60]);
      expect((await get("/cancel_advance")).cancelled).toBe(false);
    });

    test("when its HTTP client hangs up", async () => {
      const caller = new AbortController();
      const { get, ended } = await jumping(({ url }) => {
        fetch(`${url}/advance_time?by=1000y`, { signal: caller.signal }).catch(() => {});
      });
      caller.abort();
      await ended();
      expect((await get("/clock")).jump).toBeUndefined();
    });

    test("when its socket closes", async () => {
      const { get, ended, socket } = await jumping(async (server) => {
        const { socket } = await connect(server);
        socket.send('{"target": "chain", "action": "advance_time", "payload": {"by": "1000y"}}');
        return { socket };
      });
      socket.close();
      await Promise.all([once(socket, "close"), ended()]);
      expect((await get("/clock")).jump).toBeUndefined();
    });
  });
});

describe("the oracle", () => {
  test("takes prices or content", async () => {
    const server = await startServer();
    const contract = await deploy(server, WATCHER);
    const seen = async () => (await server.get(`/state/${contract}`)).state.seen;
    expect((await server.get("/schedule")).oracle_watchers).toEqual([contract]);
    const reply = await server.get("/oracle?usd=0.25&eur=0.2");
    expect(reply).toMatchObject({ fired: 1, failed: 0, price: { usd: 0.25, eur: 0.2 } });
    expect((await server.get(`/transaction/${reply.address}`)).type).toBe("oracle");
    expect(await seen()).toBe('{"uco":{"eur":0.2,"usd":0.25}}');
    expect((await server.post("/oracle", { content: { uco: { usd: 3 } } })).price).toMatchObject({ usd: 3, eur: 0.2 });
    await server.post("/oracle", { content: "rain" });
    expect(await seen()).toBe("rain");
  });

  test("follows a series as time passes", async () => {
    const { get, post } = await startServer();
    await post("/oracle_series", { every: "1h", points: [{ usd: 1 }, { usd: 2 }, { after: "5h", usd: 3 }] });
    await get("/advance_time?by=2h");
    const { history, coming } = await get("/oracle_history");
    expect(history.map(({ usd, time }) => [usd, time - START])).toEqual([
      [0.05, 0],
      [1, 3600],
      [2, 7200],
    ]);
    expect(coming).toEqual([{ usd: 3, time: START + 5 * 3600 }]);
    expect((await post("/oracle_series", [{ usd: 1 }])).error.message).toContain("points[0]");
    expect((await post("/oracle_series", [{ usd: 1, time: START }])).error.code).toBe("invalid_time");
    expect((await get("/oracle_history")).coming).toEqual(coming);
    await post("/oracle_series", []);
    expect((await get("/oracle_history")).coming).toEqual([]);
  });
});

describe("history", () => {
  test("a snapshot can be reverted to again and again", async () => {
    const { get } = await startServer();
    const { id } = await get("/snapshot");
    const before = await get("/status");
    for (let round = 0; round < 2; round++) {
      await get("/spend?from=0&to=1&amount=5");
      await get("/advance_time?by=1d");
      await get("/http_mock?url=*");
      await get("/snapshot");
      await get(`/revert?id=${id}`);
      expect(await get("/status")).toEqual(before);
    }
    expect((await get("/snapshots")).snapshots).toEqual([{ id, time: START, height: 0 }]);
  });

  test("a rollback goes to a height or a hash, and a reset to the start", async () => {
    const { get } = await startServer();
    const chains = [(await get("/settle")).chain];
    for (let count = 0; count < 3; count++) chains.push((await get("/spend?from=0&to=1&amount=5")).chain);
    expect((await get(`/rollback?hash=${chains[2].top_hash.toLowerCase()}`)).chain).toEqual(chains[2]);
    expect((await get("/rollback?height=1")).chain).toEqual(chains[1]);
    expect((await get("/balance/1")).balance).toBe(1_000_000 * UCO + 5);
    expect((await get("/reset")).chain).toEqual(chains[0]);
  });

  test("a dump loads as the same chain", async () => {
    const server = await startServer();
    const contract = await deploy(server, COUNTER);
    await server.post("/send", { from: 1, contract, action: "add", args: [2, ""] });
    await server.get("/advance_time?by=1w");
    const folder = scratchFolder();
    writeFileSync(join(folder, "dump"), Buffer.from(await (await fetch(`${server.url}/dump`)).arrayBuffer()));
    loadDump(join(folder, "dump"), join(folder, "chain.sqlite"));
    const copy = await startServer({ file: join(folder, "chain.sqlite"), time: undefined });
    expect(await copy.get(`/contract/${contract}`)).toEqual(await server.get(`/contract/${contract}`));
  });
});
