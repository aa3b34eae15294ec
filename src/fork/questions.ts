import * as a from "../network/answer-shapes.js";
import { Setback } from "../network/upstream.js";
import type { Address } from "../protocol/address.js";
import type { Output } from "../protocol/transaction/transaction.js";
import { valueToJson } from "../protocol/value/print-json.js";
import { isList, type Value, ValueMap } from "../protocol/value/value.js";
import { describeFault, pathInCode, read } from "../support/fields/reading.js";
import type { Shape } from "../support/fields/shape.js";
import { anything, boolean, integer, list, object } from "../support/fields/shapes.js";

export const PAGE_SIZE = 10;

/** Sends GraphQL fields, and gives what `read` makes of the reply. */
export type Query = <T>(fields: string, read: (reply: ValueMap) => T) => Promise<T>;

/** One thing to learn of the network as it was at the fork's instant. Its answer never changes, so it can be kept. */
export interface Question<T> {
  /** Also the name of its file in the cache. */
  readonly key: string;
  /** For errors: "the chain 0000…". */
  readonly subject: string;
  /** `isSure` is false for an answer that a failed lookup would give too. */
  ask(query: Query): Promise<{ answer: Value; isSure: boolean }>;
  readonly shape: Shape<T>;
}

export function readAnswer<T>(shape: Shape<T>, given: unknown): T {
  return read(shape, given, { unknownFields: "ignore" }, ([fault]) => {
    return new Setback(`its answer makes no sense at "${pathInCode(fault.path)}": ${describeFault(fault)}`);
  });
}

/** A reply's data. Any error is a setback, but for those whose message says that there is no such thing. */
function dataIn<T>(shape: Shape<T>, absence?: RegExp) {
  return (reply: ValueMap): T => {
    const errors = reply.get("errors");
    for (const error of isList(errors) ? errors : []) {
      const message = valueToJson((error instanceof ValueMap ? error.get("message") : error) ?? null);
      if (!absence?.test(message)) throw new Setback(`it answers the error ${message}`);
    }
    return readAnswer(shape, reply.get("data") ?? null);
  };
}

/** Checks a part of an answer, and keeps it as it came, for the cache. */
const kept = <T>(shape: Shape<T>) =>
  anything.map((given, reading) => ({ json: given as Value, read: shape.read(given, reading) }));

const STAMPED = "validationStamp { timestamp }";
const stamped = object({ timestamp: a.seconds }).map(({ timestamp }) => timestamp);
const link = object({ address: a.address, validationStamp: stamped });
const links = list(link, PAGE_SIZE);
const rates = object({ timestamp: a.seconds, services: object({ uco: object({ usd: a.rate, eur: a.rate }) }) });

/** The questions about one instant, in Unix seconds. All of that second counts. */
export function questionsAt(time: number) {
  const upToTime = (outputs: readonly { json: Value; read: Output }[]) =>
    outputs.filter(({ read }) => read.timestamp < (time + 1) * 1000);

  /** `chainLength` is today's, so what came after the instant is counted and taken off. */
  async function lengthAt(query: Query, genesis: Address, last: Address): Promise<number> {
    const today = object({ address: a.address, chainLength: integer(1).map(Number) });
    for (let [cursor, later] = [last, 0]; ; ) {
      const page = await query(
        `next: transactionChain(address: "${genesis}", pagingAddress: "${cursor}") { address ${STAMPED} }
        today: lastTransaction(address: "${genesis}") { address chainLength }`,
        (reply) => {
          const data = dataIn(object({ next: links, today }))(reply);
          const end = data.next.at(-1)?.address ?? cursor;
          const length = data.today.chainLength - later - data.next.length;
          if (length < 1 || (data.next.length === 0 && data.today.address !== cursor))
            throw new Setback("its answers about the chain's length disagree");
          return { end, length, count: data.next.length, isLast: data.today.address === end };
        },
      );
      if (page.isLast) return page.length;
      [cursor, later] = [page.end, later + page.count];
    }
  }

  /** A failed lookup of inputs answers `[]`, so they are held against another query that lists some of them. */
  function heldAfter(query: Query, genesis: Address, last: Address | undefined) {
    const consuming = object({
      validationStamp: object({ ledgerOperations: object({ consumedInputs: list(kept(a.output)) }) }),
    });
    const shape = object({ inputs: list(kept(a.output)), today: list(kept(a.output)), next: list(consuming) });
    return query(
      `inputs: transactionInputs(address: "${last ?? genesis}") ${a.INPUT_FIELDS}
      today: chainUnspentOutputs(address: "${genesis}") ${a.STATEFUL_FIELDS}
      next: transactionChain(address: "${genesis}"${last ? `, pagingAddress: "${last}"` : ""}) {
        validationStamp { ledgerOperations { consumedInputs ${a.INPUT_FIELDS} } } }`,
      (reply) => {
        const data = dataIn(shape)(reply);
        const [inputs, today] = [upToTime(data.inputs), upToTime(data.today)];
        const consumed = data.next[0]?.validationStamp.ledgerOperations.consumedInputs ?? [];
        // Freshly minted tokens are consumed without having been held, and are as new as their transaction.
        if (inputs.length === 0 && today.length + upToTime(consumed).length > 0)
          throw new Setback("it lists no inputs for a chain that held some");
        const state = data.next.length === 0 ? today.find(({ read }) => read.type === "state") : undefined;
        return { inputs: inputs.map(({ json }) => json), state: state?.json ?? null };
      },
    );
  }

  return {
    /** The chain of an address, and whether a transaction had that address. */
    place: (address: Address): Question<{ genesis: Address; exists: boolean; hasChain: boolean }> => ({
      key: `place-${address}`,
      subject: `the address ${address}`,
      shape: object({ genesis: a.address, exists: boolean, hasChain: boolean }),
      ask: (query) =>
        query(
          `genesisAddress(address: "${address}") transaction(address: "${address}") { address ${STAMPED} }
          chain: transactionChain(address: "${address}") { previousAddress ${STAMPED} }`,
          (reply) => {
            const chain = list(object({ previousAddress: a.address, validationStamp: stamped }));
            const shape = object({ genesisAddress: a.address, transaction: link.nullable(), chain });
            const {
              genesisAddress,
              transaction,
              chain: [first],
            } = dataIn(shape, /not.exists/i)(reply);
            // `genesisAddress` echoes its input on any error. A chain's first transaction names its genesis too.
            const genesis = genesisAddress === address ? (first?.previousAddress ?? address) : genesisAddress;
            if (genesis !== address ? !transaction || !first : transaction)
              throw new Setback("its answers about the address disagree");
            const exists = transaction !== null && transaction.validationStamp <= time;
            const hasChain = first !== undefined && first.validationStamp <= time && (exists || genesis === address);
            const answer = ValueMap.of({ genesis: exists ? genesis : address, exists, hasChain });
            return { answer, isSure: first !== undefined };
          },
        ),
    }),

    /** A chain's last transaction, its length and what it held. */
    chain: (genesis: Address, hasChain: boolean) => ({
      key: `chain-${genesis}`,
      subject: `the chain ${genesis}`,
      shape: object({
        last: a.transaction.nullable(),
        length: integer(0).map(Number),
        inputs: list(a.output),
        state: a.output.nullable(),
      }),
      async ask(query: Query) {
        const latest = hasChain
          ? await query(
              `chain: transactionChain(address: "${genesis}", from: ${time}, order: DESC) { address ${STAMPED} }`,
              (reply) => {
                const [first] = dataIn(object({ chain: links }))(reply).chain;
                if (first && first.validationStamp <= time) return first.address;
                throw new Setback("it lists no transaction up to the fork's time, although the chain had one");
              },
            )
          : undefined;
        const [last, length, held] = await Promise.all([
          latest ? transaction(latest).ask(query) : undefined,
          latest ? lengthAt(query, genesis, latest) : 0,
          heldAfter(query, genesis, latest),
        ]);
        const stamp = last && readAnswer(a.transaction, last.answer).stamp;
        const answer = ValueMap.of({ last: last?.answer ?? null, length: BigInt(length), ...held });
        return { answer, isSure: held.inputs.length > 0 || stamp?.unspentOutputs.length === 0 };
      },
    }),

    transaction,

    /** The ten addresses that follow one of a chain, or go before it. They are known to exist. */
    neighbours: (genesis: Address, from: Address, order: "ASC" | "DESC") => ({
      key: `${order === "ASC" ? "after" : "before"}-${from}`,
      subject: `the history of ${genesis}`,
      shape: links,
      ask: (query: Query) =>
        query(
          `page: transactionChain(address: "${genesis}", order: ${order}${from === genesis ? "" : `, pagingAddress: "${from}"`}) { address ${STAMPED} }`,
          (reply) => {
            const page = dataIn(object({ page: list(kept(link), PAGE_SIZE) }))(reply).page;
            const answer = page.filter(({ read }) => read.validationStamp <= time).map(({ json }) => json);
            if (answer.length === 0) throw new Setback("it lists no transaction where the chain has one");
            return { answer, isSure: true };
          },
        ),
    }),

    /** What the transaction after this address found. */
    inputs: (address: Address) => ({
      key: `inputs-${address}`,
      subject: `the inputs of ${address}`,
      shape: list(a.output),
      ask: (query: Query) =>
        query(`inputs: transactionInputs(address: "${address}") ${a.INPUT_FIELDS}`, (reply) => {
          const answer = dataIn(object({ inputs: list(kept(a.output)) }))(reply).inputs.map(({ json }) => json);
          return { answer, isSure: answer.length > 0 };
        }),
    }),

    /** The real node gives the last price before a second, and a devnode the last up to its end. */
    price: (at: number) => ({
      key: `price-${at}`,
      subject: "the oracle's price",
      shape: rates.map(({ timestamp, services }) => ({ time: timestamp, ...services.uco })).nullable(),
      async ask(query: Query) {
        const before = (timestamp: number) =>
          query(
            `price: oracleData(timestamp: ${timestamp}) { timestamp services { uco { usd eur } } }`,
            (reply) => dataIn(object({ price: kept(rates).nullable() }), /data found/i)(reply).price,
          );
        const next = await before(at + 1);
        const price = next && next.read.timestamp > at ? await before(at) : next;
        return { answer: price?.json ?? null, isSure: price !== null };
      },
    }),

    storageKey: () => ({
      key: "storage-key",
      subject: "the storage nonce's public key",
      shape: a.publicKey,
      ask: (query: Query) =>
        query("sharedSecrets { storageNoncePublicKey }", (reply) => {
          const shape = object({ sharedSecrets: object({ storageNoncePublicKey: a.publicKey }) });
          return { answer: dataIn(shape)(reply).sharedSecrets.storageNoncePublicKey, isSure: true };
        }),
    }),
  };
}

function transaction(address: Address): Question<a.UpstreamTransaction> {
  return {
    key: `transaction-${address}`,
    subject: `the transaction ${address}`,
    shape: a.transaction,
    ask: (query) =>
      query(`transaction(address: "${address}") ${a.TRANSACTION_FIELDS}`, (reply) => {
        const { json, read } = dataIn(object({ transaction: kept(a.transaction) }))(reply).transaction;
        if (read.transaction.address !== address) throw new Setback("it answers with another transaction");
        return { answer: json, isSure: true };
      }),
  };
}
