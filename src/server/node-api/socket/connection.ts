import type { IncomingMessage } from "node:http";
import { OperationTypeNode } from "graphql";
import { type Value, ValueMap } from "../../../protocol/value/value.js";
import { messageOf } from "../../../support/errors.js";
import { RealNodeCrash } from "../../warn.js";
import type { Operation } from "../graphql/documents.js";
import { type Answer, answerOf, readOperation, runQuery } from "../graphql/run.js";
import type { NodeApi } from "../node-api.js";
import type { Frame, Framing } from "./frames.js";
import type { Outbox } from "./outbox.js";
import type { Subscriptions } from "./subscriptions.js";

const CONTROL = "__absinthe__:control";
export const MAX_SUBSCRIPTIONS = 100_000;

type Reply = readonly [status: "ok" | "error", response: object];

const refusal = (message: string): Reply => ["error", { errors: [{ message }] }];

function answerOrCrash(answer: () => Answer): Answer {
  try {
    return answer();
  } catch (error) {
    if (error instanceof RealNodeCrash) return { errors: [{ message: error.message }] };
    throw error;
  }
}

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

  receive(frame: Frame, size: number): void {
    const { topic, event } = frame;
    if (topic === "phoenix" && event === "heartbeat") this.reply(frame, null, ["ok", {}]);
    else if (topic === CONTROL && event === "phx_join") this.join(frame);
    else if (topic === CONTROL && this.joinRef !== undefined) this.onChannel(frame, this.joinRef, size);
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
    // A copy, since a piece of a string keeps its whole frame alive.
    this.joinRef = structuredClone(frame.joinRef);
    this.reply(frame, frame.joinRef, ["ok", {}]);
  }

  private onChannel(frame: Frame, joinRef: Value, size: number): void {
    const { event, payload } = frame;
    if (event === "doc") this.answerDocument(frame, joinRef, size);
    else if (event === "unsubscribe") this.reply(frame, joinRef, this.unsubscribe(payload));
    else if (event !== "phx_leave") this.reply(frame, joinRef, ["error", { reason: "unknown event" }]);
    else {
      this.leave();
      this.reply(frame, joinRef, ["ok", {}]);
      this.send({ joinRef, ref: joinRef, topic: CONTROL, event: "phx_close", payload: {} });
    }
  }

  /** At once, unless it needs something of a forked network. */
  private answerDocument(frame: Frame, joinRef: Value, size: number): void {
    const answer = () => this.reply(frame, joinRef, this.run(frame.payload, size));
    const answered = this.api.engine.reading(answer);
    if (answered) answered.catch((error: unknown) => this.reply(frame, joinRef, refusal(messageOf(error))));
  }

  private run(payload: Value, size: number): Reply {
    const operation = readOperation(this.api.engine, payload, "socket");
    if (typeof operation === "string") return refusal(operation);
    if ("errors" in operation) return ["error", answerOf(operation)];
    if (operation.definition.operation === OperationTypeNode.SUBSCRIPTION) return this.subscribe(operation, size);
    const answer = answerOrCrash(() => runQuery(this.api, this.client.request, operation));
    return [answer.data ? "ok" : "error", answer];
  }

  private subscribe(operation: Operation, size: number): Reply {
    if (this.endings.size >= MAX_SUBSCRIPTIONS)
      return refusal(`A socket holds at most ${MAX_SUBSCRIPTIONS} subscriptions`);
    const subscriptionId = `__absinthe__:doc:${++this.subscribed}`;
    const subscription = this.subscriptions.add({
      operation,
      size,
      deliver: (answer, replied) => {
        const send = () =>
          this.endings.has(subscriptionId) && this.client.outbox.isOpen && this.sendData(subscriptionId, answer);
        this.client.outbox.afterReply({ replied, send });
      },
    });
    if (typeof subscription === "string") return refusal(subscription);
    this.endings.set(subscriptionId, subscription.end);
    if (subscription.address) this.client.outbox.follow(subscription.address);
    return ["ok", { subscriptionId }];
  }

  private sendData(subscriptionId: string, answer: () => Answer): void {
    const payload = { result: answerOrCrash(answer), subscriptionId };
    this.send({ joinRef: null, ref: null, topic: subscriptionId, event: "subscription:data", payload });
  }

  private unsubscribe(payload: Value): Reply {
    const subscriptionId = payload instanceof ValueMap ? payload.get("subscriptionId") : undefined;
    if (typeof subscriptionId !== "string") return refusal("unsubscribe needs a subscriptionId");
    this.endings.get(subscriptionId)?.();
    this.endings.delete(subscriptionId);
    return ["ok", { subscriptionId }];
  }
}
