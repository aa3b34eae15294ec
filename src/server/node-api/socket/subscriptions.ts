import type { DocumentNode } from "graphql";
import type { Address } from "../../../protocol/address.js";
import { after } from "../../../support/timers.js";
import { BYTES_PER_CHARACTER, type Operation } from "../graphql/documents.js";
import { type Answer, execute } from "../graphql/run.js";
import { priceView } from "../graphql/views.js";
import type { NodeApi } from "../node-api.js";

export interface Subscriber {
  readonly operation: Operation;
  /** Of the frame that asked, which its variables keep alive. */
  readonly size: number;
  deliver(answer: () => Answer, replied?: Promise<void>): void;
}

/** Over all sockets. */
export const MAX_SUBSCRIBED_BYTES = 192 * 1024 * 1024;
const SUBSCRIPTION_BYTES = 1200;
/** A client that subscribes in order to send again must not hear of its last try, so it gets this long to send. */
const RESEND_MS = 150;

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
  private readonly documentUses = new Map<DocumentNode, number>();
  private bytes = 0;

  constructor(private readonly api: NodeApi) {
    api.outcomes.announce = ({ field, address, describe }) => this.publish(field, address, describe);
    const stop = api.engine.events.on("oracle", (price) =>
      this.publish("oracleUpdate", undefined, () => priceView(price)),
    );
    api.closed.addEventListener("abort", stop);
  }

  /** A string says why it cannot. */
  add(subscriber: Subscriber): { readonly address?: Address; end(): void } | string {
    if (this.bytes > MAX_SUBSCRIBED_BYTES) return "The node holds too many subscriptions. End some, and try again.";
    const asked = this.askedBy(subscriber.operation);
    if (!asked) return "The subscription selects nothing to listen to";
    const topic = topicOf(asked.field, asked.address);
    const subscribers = this.topics.get(topic) ?? new Set();
    this.topics.set(topic, subscribers.add(subscriber));
    this.count(subscriber, 1);
    const end = () => {
      if (!subscribers.delete(subscriber)) return;
      if (subscribers.size === 0) this.topics.delete(topic);
      this.count(subscriber, -1);
    };
    const { outcomes } = this.api;
    const missed = asked.address && subscribers.size === 1 ? outcomes.justMissed(asked.address) : undefined;
    if (missed?.field === asked.field) after(RESEND_MS, () => outcomes.repeat(missed));
    return { address: asked.address, end };
  }

  /** A document that several share counts once. */
  private count({ operation: { document, length }, size }: Subscriber, change: 1 | -1): void {
    const before = this.documentUses.get(document) ?? 0;
    const uses = before + change;
    if (uses === 0) this.documentUses.delete(document);
    else this.documentUses.set(document, uses);
    const documentBytes = before === 0 || uses === 0 ? length * BYTES_PER_CHARACTER : 0;
    this.bytes += change * (SUBSCRIPTION_BYTES + 2 * size + documentBytes);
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

  private publish(field: Field, address: Address | undefined, describe: () => object): boolean {
    const subscribers = this.topics.get(topicOf(field, address));
    if (!subscribers) return false;
    const root = { [field]: describe() };
    const replied = address === undefined ? undefined : this.api.replies.sent(address);
    for (const each of subscribers) each.deliver(() => execute(this.api.engine, each.operation, root), replied);
    return true;
  }
}
