import { once } from "node:events";
import Archethic from "@archethicjs/sdk";
import { expect, onTestFinished, vi } from "vitest";
import WebSocket from "ws";
import { Engine } from "../../src/engine/engine.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { serve } from "../../src/server/serve.js";

export const UCO = 100_000_000n;
export const START_BALANCE = 1_000_000n * UCO;
export const STRANGER = `0000${"AB".repeat(32)}`;

/** In upper case, as the node writes it; the SDK writes lower case. */
export const hex = (bytes) => Buffer.from(bytes).toString("hex").toUpperCase();

export const until = (check) => vi.waitFor(check, { timeout: 10_000, interval: 5 });

/** A node and its wallet on free ports, closed when the test ends. */
export async function startNode(options = {}) {
  const engine = new Engine({ time: Date.UTC(2030, 0, 1) / 1000, clock: "manual", ...options });
  const errors = [];
  engine.events.on("error", (error) => errors.push(error));
  const served = await serve(engine, { port: 0, walletPort: { port: 0, required: true } });
  const close = () => served.close().then(() => engine.close());
  onTestFinished(async () => {
    await close();
    expect(errors).toEqual([]);
  });
  return {
    ...served,
    endpoint: served.url.replace("127.0.0.1", "localhost"),
    engine,
    close,
    balanceOf: (address) => engine.chains.uco(address),
  };
}

/** The official SDK as a dApp starts it, but with its wallet's address changed to this node's. */
export async function connectSdk({ walletUrl }) {
  const archethic = new Archethic(undefined);
  const channel = archethic.rpcWallet._channel;
  expect(channel.url).toBe("ws://localhost:12345");
  channel.url = walletUrl;
  archethic.rpcWallet.setOrigin({ name: "Test dApp" });
  const quiet = vi.spyOn(console, "log").mockImplementation(() => {});
  await archethic.connect().finally(() => quiet.mockRestore());
  const pay = (to, amount) => archethic.transaction.new().setType("transfer").addUCOTransfer(to, amount);
  return { archethic, rpc: archethic.rpcWallet, pay };
}

/** A bare client, for what the JavaScript SDK cannot send. */
export async function connectRaw({ walletUrl }, options = {}) {
  const socket = new WebSocket(walletUrl, options);
  const messages = [];
  const waiting = new Map();
  let lastId = 0;
  socket.on("message", (frame) => {
    const message = JSON.parse(String(frame));
    messages.push(message);
    waiting.get(message.id)?.(message);
  });
  const closed = new Promise((resolve) => socket.on("close", resolve));
  await once(socket, "open");
  socket.on("error", () => {});

  function request(method, payload = {}) {
    const id = ++lastId;
    socket.send(printJson({ jsonrpc: "2.0", id, method, params: { origin: { name: "Raw" }, version: 1, payload } }));
    return new Promise((resolve, reject) =>
      waiting.set(id, ({ result, error }) => (error ? reject(error) : resolve(result))),
    );
  }

  async function exchange(text) {
    socket.send(text);
    return JSON.parse(String((await once(socket, "message"))[0]));
  }

  return { socket, messages, closed, request, exchange };
}

export const transfer = (to, amount) => ({
  type: "transfer",
  version: 3,
  data: { ledger: { uco: { transfers: [{ to, amount }] } } },
});

/** The error of a request that must fail. */
export const failureOf = (request) =>
  Promise.resolve(request).then(
    (result) => expect.unreachable(`It succeeded with ${printJson(result)}`),
    (error) => error,
  );

/** Sends an SDK transaction to the node that the wallet named, and waits for its confirmation. */
export const sendToNode = (transaction) =>
  new Promise((resolve, reject) =>
    transaction
      .on("fullConfirmation", resolve)
      .on("error", (_context, reason) => reject(reason))
      .send(),
  );
