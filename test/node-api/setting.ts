import { on, once } from "node:events";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { transactionToJson } from "../../src/chain/transaction-json.js";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { deriveKeyPair } from "../../src/protocol/crypto/keys.js";
import { sdkOriginKey, signTransaction } from "../../src/protocol/transaction/sign-transaction.js";
import { printJson } from "../../src/protocol/value/print-json.js";
import { driverOf } from "../support/engine.js";
import { startServer } from "../support/server.js";

export const CONTROL = "__absinthe__:control";

export const note = (content = "note") => draftOf("data", { content });

/** Signs without the SDK, which is slow at it. */
export function signed({ seed }, index, draft = note(), origin = sdkOriginKey()) {
  const nextPublicKey = deriveKeyPair(seed, index + 1).publicKey;
  const signed = signTransaction(draft, { previous: deriveKeyPair(seed, index), nextPublicKey, origin });
  const { previousSignature, originSignature } = signed.signatures;
  return { ...signed, signatures: { previousSignature, originSignature } };
}

/** A Phoenix socket in version 2 frames that has joined the control topic. */
async function openSocket(url, options) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/socket/websocket?vsn=2.0.0`, options);
  onTestFinished(() => socket.terminate());
  const messages = on(socket, "message");
  await once(socket, "open");
  const next = async () => JSON.parse((await messages.next()).value[0])[4];
  const push = (event, payload = {}) => {
    socket.send(JSON.stringify(["1", "1", CONTROL, event, payload]));
    return next();
  };
  await push("phx_join");
  return { socket, next, push, subscribe: (field) => push("doc", { query: `subscription { ${field} }` }) };
}

/** A served node with short ways to ask it things. Any error that it did not expect fails the test. */
export async function startNode(options) {
  const server = await startServer(options);
  const errors = [];
  server.engine.events.on("error", (error) => errors.push(error));
  onTestFinished(() => {
    if (errors.length > 0) throw errors[0];
  });
  const postText = (path, body) =>
    fetch(server.url + path, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: typeof body === "string" || body instanceof Buffer ? body : printJson(body),
    });
  const ask = async (path, body) => (await postText(path, body)).json();
  const rpc = (method, params) => ask("/api/rpc", { jsonrpc: "2.0", id: 1, method, params });
  return {
    ...server,
    ...driverOf(server.engine),
    postText,
    ask,
    rpc,
    submit: (transaction) => rpc("send_transaction", { transaction: transactionToJson(transaction) }),
    graphql: (query, variables) => ask("/api", { query, variables }),
    openSocket: (socketOptions) => openSocket(server.url, socketOptions),
  };
}
