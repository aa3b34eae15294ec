import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import type { WebSocket, WebSocketServer } from "ws";
import type { ControlContext } from "../../../control/action.js";
import * as p from "../../../control/inputs/parameters.js";
import { perform } from "../../../control/invoke.js";
import { parseJson } from "../../../protocol/value/parse-json.js";
import { Exact, jsonOnWire } from "../../../protocol/value/print-json.js";
import { type Value, ValueMap } from "../../../protocol/value/value.js";
import { DevnodeError } from "../../../support/errors.js";
import { lazy, lazyRequire } from "../../../support/lazy.js";
import { MAX_BODY_BYTES, refuseUpgrade } from "../../http-io.js";
import { admissions } from "../../memory/admission.js";
import { BoundedSocket } from "../../memory/bounded-socket.js";
import { errorReply } from "../error-reply.js";
import { Client, MAX_UNREAD_BYTES } from "./client.js";
import { ConnectionLimit } from "./connection-limit.js";
import { SOURCES, TOPICS, type Topic } from "./topics.js";

const DEFAULT_MAX_SOCKETS = 256;
const MAX_UNANSWERED = 1000;
const TRY_AGAIN_LATER = 1013;

const ws = lazyRequire<typeof import("ws")>("ws");

const anything = () => p.parameter<Value, Value>("", {}, (given) => given).optional();
const REQUEST = p.fields({ target: p.line("").optional(), action: p.line(""), tag: anything(), payload: anything() });
const SUBSCRIPTION = p.fields({
  type: p.choices("Topics.", [...TOPICS, "all"]),
  max_per_second: p.integer("How many events of each topic to send in a second.", 1).optional(),
});

/** `/websocket`: the control actions as tagged requests, and events for those who subscribe. */
export class ControlSocket {
  private readonly clients = new Set<Client>();
  /** What stops each topic's source. One runs only while it has a listener, so the others cost nothing. */
  private readonly sources = new Map<Topic, () => void>();
  private readonly connectionLimit: ConnectionLimit;
  private readonly server = lazy<WebSocketServer>(
    () => new (ws().WebSocketServer)({ noServer: true, maxPayload: MAX_BODY_BYTES, clientTracking: false }),
  );

  constructor(
    private readonly context: ControlContext,
    private readonly capacity = DEFAULT_MAX_SOCKETS,
  ) {
    this.connectionLimit = new ConnectionLimit(capacity);
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const enter = () => this.server().handleUpgrade(request, socket, head, (opened) => this.attend(opened, socket));
    if (!/^\/websocket\/?(\?|$)/.test(request.url ?? "")) {
      const message = "There is no socket here. The control API's is at /websocket, and the node API's at /socket.";
      refuseUpgrade(socket, 404, { code: "unknown_route", message });
    } else if (!this.connectionLimit.admit(socket, enter)) {
      const message = `${this.capacity} clients are connected, and as many are waiting. Close some, and try again.`;
      refuseUpgrade(socket, 400, { code: "too_many_connections", message });
    }
  }

  close(): void {
    this.connectionLimit.close();
    for (const client of this.clients) client.dismiss();
    this.clients.clear();
    this.followTopics();
  }

  private attend(socket: WebSocket, stream: Duplex): void {
    const onError = (error: unknown) => this.context.engine.events.emit("error", error);
    const client = new Client(new BoundedSocket(socket, stream, MAX_UNREAD_BYTES), onError);
    const gone = new AbortController();
    let unanswered = 0;
    this.clients.add(client);
    // ws has closed the connection by then, with the reason.
    socket.on("error", () => {});
    socket.once("close", () => {
      gone.abort();
      this.clients.delete(client);
      this.followTopics();
    });
    socket.on("message", (data: Buffer) => {
      const isOverloaded = ++unanswered > MAX_UNANSWERED;
      let isAnswered = false;
      const respond = async () => {
        const reply = await this.answer(client, String(data), isOverloaded, gone.signal);
        if (!gone.signal.aborted) client.send(jsonOnWire(reply));
      };
      // A frame that is not parsed has no tag to answer to.
      const giveUp = () => socket.close(TRY_AGAIN_LATER, "The node holds too many unanswered requests");
      const room = admissions.others.enter(data.length, () => isAnswered);
      (room?.then(respond, giveUp) ?? respond()).catch(onError).finally(() => {
        unanswered--;
        isAnswered = true;
      });
    });
  }

  private async answer(client: Client, text: string, isOverloaded: boolean, signal: AbortSignal): Promise<object> {
    let request: Value = null;
    let payload: object;
    try {
      request = parseJson(text);
      if (isOverloaded)
        throw new DevnodeError(
          "too_many_requests",
          `${MAX_UNANSWERED} requests of this connection await their replies`,
        );
      const { action, payload: given } = p.read(REQUEST, request);
      const isSubscription = action === "subscribe" || action === "unsubscribe";
      payload = isSubscription
        ? this.subscribe(client, action, given)
        : await perform(this.context, action, given, signal);
    } catch (error) {
      payload = errorReply(this.context.engine, error).reply;
    }
    const echo = (name: string, otherwise: string) =>
      new Exact((request instanceof ValueMap ? request.get(name) : undefined) ?? otherwise);
    return { origin: echo("target", "chain"), action: echo("action", "error"), tag: echo("tag", "untagged"), payload };
  }

  private subscribe(client: Client, action: "subscribe" | "unsubscribe", given: Value | undefined): object {
    const data = p.read(SUBSCRIPTION, given ?? {});
    for (const topic of data.type.flatMap((each) => (each === "all" ? TOPICS : [each]))) {
      if (action === "subscribe") client.subscribe(topic, data.max_per_second);
      else client.unsubscribe(topic);
    }
    this.followTopics();
    return { result: "ok", subscribed_to: client.topics };
  }

  private followTopics(): void {
    const wanted = new Set([...this.clients].flatMap((client) => client.topics));
    for (const [topic, stop] of this.sources) {
      if (wanted.has(topic)) continue;
      stop();
      this.sources.delete(topic);
    }
    for (const topic of wanted) {
      if (!this.sources.has(topic))
        this.sources.set(
          topic,
          SOURCES[topic](this.context, (make) => this.publish(topic, make)),
        );
    }
  }

  private publish(topic: Topic, make: () => object): void {
    const event = lazy(() => jsonOnWire({ origin: "chain", action: topic, payload: make() }));
    for (const client of this.clients) client.offer(topic, event);
  }
}
