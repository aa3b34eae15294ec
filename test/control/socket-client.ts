import { once } from "node:events";
import { onTestFinished } from "vitest";
import { WebSocket } from "ws";

export function dial(url, options = {}) {
  const socket = new WebSocket(url.replace(/^http/, "ws"), options);
  socket.on("error", () => {});
  onTestFinished(() => socket.terminate());
  return socket;
}

/** 101, or the status and message of the refusal. */
export function handshake(socket) {
  return new Promise((resolve) => {
    socket.once("open", () => resolve({ status: 101 }));
    socket.once("unexpected-response", async (_, response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, ...JSON.parse(body).error });
    });
  });
}

export async function connect({ url }) {
  const socket = dial(`${url}/websocket`);
  const messages = [];
  socket.on("message", (data) => messages.push(JSON.parse(String(data))));
  await once(socket, "open");
  let tags = 0;
  async function until(test) {
    while (!messages.some(test)) await once(socket, "message");
    return messages.find(test);
  }
  return {
    socket,
    messages,
    until,
    events: (topic) => messages.filter((each) => each.action === topic && !each.tag).map(({ payload }) => payload),
    async ask(action, payload = {}) {
      const tag = `tag ${++tags}`;
      socket.send(JSON.stringify({ target: "chain", action, tag, payload }));
      return (await until((message) => message.tag === tag)).payload;
    },
  };
}
