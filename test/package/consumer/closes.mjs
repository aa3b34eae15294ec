import { connect, createDevNode } from "archethic-devnode";

// This process must end by itself, although the node had timers, ports, an open connection and a jump under way.
const node = await createDevNode({ clock: "running", fee: "none" });
await node.accounts[0].deploy(new URL("poll.exs", import.meta.url));
await node.setKeyBlockInterval(1);
const { url } = await node.listen({ wallet: true });
await (await fetch(`${url}/status`)).text();
const remote = await connect(url);
const jump = node.advanceTime("5000y").catch(() => {});
await remote.status();
await Promise.all([remote.close(), node.close(), jump]);
console.log("closed");
