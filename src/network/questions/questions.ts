import type { Address } from "../../protocol/address.js";
import type { TransactionType } from "../../protocol/transaction/transaction.js";
import { ValueMap } from "../../protocol/value/value.js";
import { boolean, list, object } from "../../support/fields/shapes.js";
import * as a from "../answer-shapes.js";
import { Setback } from "../upstream.js";
import type { Instant } from "./instant.js";
import { type Asker, dataIn, kept, LINK_FIELDS, link, links, PAGE_SIZE, stamped } from "./question.js";

// The small questions. Each is a `Question`.

const STAMPED_FIELDS = "{ address validationStamp { timestamp } }";
const stampedAddress = object({ address: a.address, validationStamp: stamped });
const stampedPage = list(kept(stampedAddress), PAGE_SIZE);
const rates = object({ timestamp: a.seconds, services: object({ uco: object({ usd: a.rate, eur: a.rate }) }) });

/** The chain of an address, and whether a transaction had that address. */
export const placeOf = (instant: Instant, address: Address) => ({
  key: `place-${address}`,
  subject: `the address ${address}`,
  shape: object({ genesis: a.address, exists: boolean, hasChain: boolean }),
  async ask(asker: Asker) {
    const { genesis, transaction, first } = await asker.query(
      `genesisAddress(address: "${address}") transaction(address: "${address}") ${LINK_FIELDS}
      chain: transactionChain(address: "${address}") ${LINK_FIELDS}`,
      (reply) => {
        const shape = object({ genesisAddress: a.address, transaction: link.nullable(), chain: links });
        const { genesisAddress, transaction, chain } = dataIn(shape, /not.exists/i)(reply);
        const [first] = chain;
        // `genesisAddress` echoes its input on any error. A chain's first transaction names its genesis too.
        const genesis = genesisAddress === address ? (first?.previous ?? address) : genesisAddress;
        if ((genesis !== address) !== (transaction !== null))
          throw new Setback("its answers about the address disagree");
        return { genesis, transaction, first };
      },
    );
    const exists = transaction !== null && (await instant.includes(asker, address, transaction.time));
    const hasChain =
      first !== undefined &&
      (exists || genesis === address) &&
      (await instant.includes(asker, first.address, first.time));
    return {
      answer: ValueMap.of({ genesis: exists ? genesis : address, exists, hasChain }),
      isSure: first !== undefined,
    };
  },
});

/** The ten addresses that follow one of a chain, or go before it. They are known to exist. */
export const neighboursOf = ({ time }: Instant, genesis: Address, from: Address, order: "ASC" | "DESC") => ({
  key: `${order === "ASC" ? "after" : "before"}-${from}`,
  subject: `the history of ${genesis}`,
  shape: list(stampedAddress),
  ask: (asker: Asker) =>
    asker.query(
      `page: transactionChain(address: "${genesis}", order: ${order}${from === genesis ? "" : `, pagingAddress: "${from}"`}) ${STAMPED_FIELDS}`,
      (reply) => {
        const { page } = dataIn(object({ page: stampedPage }))(reply);
        const answer = page.filter(({ read }) => read.validationStamp <= time).map(({ json }) => json);
        if (answer.length === 0) throw new Setback("it lists no transaction where the chain has one");
        return { answer, isSure: true };
      },
    ),
});

/** A page, from 1, of the addresses of all transactions of a type. */
export const pageOfType = (instant: Instant, type: TransactionType, page: number) => ({
  key: `${type}-page-${page}`,
  subject: `its ${type} transactions`,
  shape: list(a.address),
  async ask(asker: Asker) {
    const { listed } = await asker.query(
      `listed: networkTransactions(type: "${type}", page: ${page}) ${STAMPED_FIELDS}`,
      dataIn(object({ listed: list(stampedAddress, PAGE_SIZE).nullable() })),
    );
    const answer: Address[] = [];
    for (const { address, validationStamp: time } of listed ?? [])
      if (await instant.includes(asker, address, time)) answer.push(address);
    return { answer, isSure: true };
  },
});

/** What the transaction after this address found. */
export const inputsAfter = (address: Address) => ({
  key: `inputs-${address}`,
  subject: `the inputs of ${address}`,
  shape: list(a.output),
  ask: (asker: Asker) =>
    asker.query(`inputs: transactionInputs(address: "${address}") ${a.INPUT_FIELDS}`, (reply) => {
      const answer = dataIn(object({ inputs: list(kept(a.output)) }))(reply).inputs.map(({ json }) => json);
      return { answer, isSure: answer.length > 0 };
    }),
});

/** The real node gives the last price before a second, and a devnode the last up to its end. */
export const priceAt = (time: number) => ({
  key: `price-${time}`,
  subject: "the oracle's price",
  shape: rates.map(({ timestamp, services }) => ({ time: timestamp, ...services.uco })).nullable(),
  async ask(asker: Asker) {
    const before = (timestamp: number) =>
      asker.query(
        `price: oracleData(timestamp: ${timestamp}) { timestamp services { uco { usd eur } } }`,
        (reply) => dataIn(object({ price: kept(rates).nullable() }), /data found/i)(reply).price,
      );
    const next = await before(time + 1);
    const price = next && next.read.timestamp > time ? await before(time) : next;
    return { answer: price?.json ?? null, isSure: price !== null };
  },
});

export const STORAGE_KEY = {
  key: "storage-key",
  subject: "the storage nonce's public key",
  shape: a.publicKey,
  ask: (asker: Asker) =>
    asker.query("sharedSecrets { storageNoncePublicKey }", (reply) => {
      const shape = object({ sharedSecrets: object({ storageNoncePublicKey: a.publicKey }) });
      return { answer: dataIn(shape)(reply).sharedSecrets.storageNoncePublicKey, isSure: true };
    }),
};
