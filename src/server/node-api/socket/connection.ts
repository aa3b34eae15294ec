import type { IncomingMessage } from "node:http";
import { OperationTypeNode } from "graphql";
import { type Value, ValueMap } from "../../../protocol/value.js";
import type { Operation } from "../graphql/documents.js";
import { answerOf, readOperation, runQuery } from "../graphql/run.js";
import type { NodeApi } from "../node-api.js";
import type { Frame, Framing } from "./frames.js";
import type { Outbox } from "./outbox.js";
import type { Subscriptions } from "./subscriptions.js";

const CONTROL = "__absinthe__:control";
export const MAX_SUBSCRIPTIONS = 100_000;

type Reply = readonly [status: "ok" | "error", response: object];

const refusal = (message: string): Reply => ["error", { errors: [{ message }] }];

export interface Client {
  readonly request: IncomingMessage;
  readonly framing: Framing;
  readonly outbox: Outbox;
}

/** One client's side of Absinthe's protocol: it joins the control topic, then sends documents to it. */
export class Connection {
  /** Absent until the control topic is joined. */
  private joinRef: Value | undefined;
  private readonly endings = new Map<string, () => void>();
  private subscribed = 0;

  constructor(
    private readonly api: NodeApi,
    private readonly subscriptions: Subscriptions,
    private readonly client: Client,
  ) {}

  receive(frame: Frame): void {
    const { topic, event } = frame;
    if (topic === "phoenix" && event === "heartbeat") this.reply(frame, null, ["ok", {}]);
    else if (topic === CONTROL && event === "phx_join") this.join(frame);
    else if (topic === CONTROL && this.joinRef !== undefined) this.onChannel(frame, this.joinRef);
    else if (event === "phx_leave") this.reply(frame, frame.joinRef, ["ok", {}]);
    else this.reply(frame, null, ["error", { reason: "unmatched topic" }]);
  }

  leave(): void {
    for (const end of this.endings.values()) end();
    this.endings.clear();
    this.joinRef = undefined;
  }

  private send(frame: Frame<unknown>): void {
    this.client.outbox.send(this.client.framing.write(frame));
  }

  private reply({ ref, topic }: Frame, joinRef: Value, [status, response]: Reply): void {
    this.send({ joinRef, ref, topic, event: "phx_reply", payload: { status, response } });
  }

  private join(frame: Frame): void {
    this.leave();
    this.joinRef = frame.joinRef;
    this.reply(frame, frame.joinRef, ["ok", {}]);
  }

  private onChannel(frame: Frame, joinRef: Value): void {
    const { event, payload } = frame;
    if (event === "doc") this.reply(frame, joinRef, this.run(payload));
    else if (event === "unsubscribe") this.reply(frame, joinRef, this.unsubscribe(payload));
    else if (event !== "phx_leave") this.reply(frame, joinRef, ["error", { reason: "unknown event" }]);
    else {
      this.leave();
      this.reply(frame, joinRef, ["ok", {}]);
      this.send({ joinRef, ref: joinRef, topic: CONTROL, event: "phx_close", payload: {} });
    }
  }

  private run(payload: Value): Reply {
    const operation = readOperation(this.api.engine, payload, "socket");
    if (typeof operation === "string") return refusal(operation);
    if ("errors" in operation) return ["error", answerOf(operation)];
    if (operation.definition.operation === OperationTypeNode.SUBSCRIPTION) return this.subscribe(operation);
    const answer = runQuery(this.api, this.client.request, operation);
    return [answer.data ? "ok" : "error", answer];
  }

  private subscribe(operation: Operation): Reply {
    if (this.endings.size >= MAX_SUBSCRIPTIONS)
      return refusal(`A socket holds at most ${MAX_SUBSCRIPTIONS} subscriptions`);
    const subscriptionId = `__absinthe__:doc:${++this.subscribed}`;
    const subscription = this.subscriptions.add({
      operation,
      deliver: (result, replied) => {
        const payload = { result, subscriptionId };
        const frame = { joinRef: null, ref: null, topic: subscriptionId, event: "subscription:data", payload };
        this.client.outbox.afterReply({ replied, send: () => this.endings.has(subscriptionId) && this.send(frame) });
      },
    });
    if (!subscription) return refusal("The subscription selects nothing to listen to");
    this.endings.set(subscriptionId, subscription.end);
    if (subscription.address) this.client.outbox.follow(subscription.address);
    return ["ok", { subscriptionId }];
  }

  private unsubscribe(payload: Value): Reply {
    const subscriptionId = payload instanceof ValueMap ? payload.get("subscriptionId") : undefined;
    if (typeof subscriptionId !== "string") return refusal("unsubscribe needs a subscriptionId");
    this.endings.get(subscriptionId)?.();
    this.endings.delete(subscriptionId);
    return ["ok", { subscriptionId }];
  }
}
