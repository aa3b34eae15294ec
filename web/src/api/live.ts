import { Store } from "../store.js";
import { readJson } from "./json.js";
import type { EventOf } from "./types.js";

const EVENTS_PER_SECOND = 4;
const RETRY_MS = 750;
const MAX_FUNCTION_LOGS = 50;

export const connection = new Store<"connecting" | "live" | "lost">("connecting");

/**
 * Rises whenever the node may have changed. Views then read again what they show, and never patch it from events.
 * That makes a flood of events, a revert and a restart all the same thing.
 */
export const revision = new Store(0);

/** Public functions leave no trace, so their logs are known only from events. Newest first. */
export const functionLogs = new Store<readonly EventOf<"logs">[]>([]);

export const refresh = () => revision.set(revision.value + 1);

function receive({ action, payload }: { action: string; payload: unknown }): void {
  if (action === "subscribe") connection.set("live");
  if (action === "subscribe" || action === "reverts") functionLogs.set([]);
  const log = action === "logs" ? (payload as EventOf<"logs">) : undefined;
  if (log && log.entry === undefined) functionLogs.set([log, ...functionLogs.value].slice(0, MAX_FUNCTION_LOGS));
  else refresh();
}

/** Listens to the node's events for as long as the page is open. */
export function stayConnected(): void {
  const socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/websocket`);
  const payload = { type: "all", max_per_second: EVENTS_PER_SECOND };
  socket.onopen = () => socket.send(JSON.stringify({ action: "subscribe", payload }));
  socket.onmessage = ({ data }) => receive(readJson(String(data)) as Parameters<typeof receive>[0]);
  socket.onclose = () => {
    connection.set("lost");
    setTimeout(stayConnected, RETRY_MS);
  };
}
