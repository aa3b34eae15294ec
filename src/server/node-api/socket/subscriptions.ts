import type { Address } from "../../../protocol/address.js";
import { refusalOnWire } from "../../wire-errors.js";
import type { Operation } from "../graphql/documents.js";
import { type Answer, execute } from "../graphql/run.js";
import { priceView } from "../graphql/views.js";
import type { NodeApi } from "../node-api.js";

export interface Subscriber {
  readonly operation: Operation;
  deliver(answer: Answer, replied?: Promise<void>): void;
}

const FIELDS = ["transactionConfirmed", "transactionError", "oracleUpdate"] as const;
type Field = (typeof FIELDS)[number];

interface Asked {
  readonly field: Field;
  readonly address?: Address;
}

const topicOf = (field: Field, address: Address = "") => `${field} ${address}`;

/** Who listens to what, on all sockets. */
export class Subscriptions {
  private readonly topics = new Map<string, Set<Subscriber>>();

  constructor(private readonly api: NodeApi) {
    const { events } = api.engine;
    const stops = [
      events.on("transaction", ({ address }) =>
        this.publish("transactionConfirmed", address, () => ({ address, nbConfirmations: 1, maxConfirmations: 1 })),
      ),
      events.on("refusal", ({ transaction: { address }, refusal }) =>
        this.publish("transactionError", address, () => {
          const { context, ...error } = refusalOnWire(refusal);
          return { address, context, reason: error.message, error };
        }),
      ),
      events.on("oracle", (price) => this.publish("oracleUpdate", undefined, () => priceView(price))),
    ];
    api.closed.addEventListener("abort", () => {
      for (const stop of stops) stop();
    });
  }

  /** Undefined if the operation subscribes to nothing. */
  add(subscriber: Subscriber): { readonly address?: Address; end(): void } | undefined {
    const asked = this.askedBy(subscriber.operation);
    if (!asked) return undefined;
    const topic = topicOf(asked.field, asked.address);
    const subscribers = this.topics.get(topic) ?? new Set();
    this.topics.set(topic, subscribers.add(subscriber));
    const end = () => {
      if (subscribers.delete(subscriber) && subscribers.size === 0) this.topics.delete(topic);
    };
    return { address: asked.address, end };
  }

  /** A dry run finds the field and its address, through whatever fragments and variables. */
  private askedBy(operation: Operation): Asked | undefined {
    let asked: Asked | undefined;
    const noting = (field: Field) => (args: { address?: Address }) => {
      asked = { field, address: args.address };
    };
    execute(this.api.engine, operation, Object.fromEntries(FIELDS.map((field) => [field, noting(field)])));
    return asked;
  }

  private publish(field: Field, address: Address | undefined, describe: () => object): void {
    const subscribers = this.topics.get(topicOf(field, address));
    if (!subscribers) return;
    const root = { [field]: describe() };
    const replied = address === undefined ? undefined : this.api.replies.sent(address);
    for (const each of subscribers) each.deliver(execute(this.api.engine, each.operation, root), replied);
  }
}
