import type { Address } from "../../protocol/address.js";
import type { Output } from "../../protocol/transaction/transaction.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { decodeValue } from "../../protocol/value/value-encoding.js";
import type { OutputOf } from "../../support/fields/shape.js";
import { boolean, integer, list, object, text } from "../../support/fields/shapes.js";
import * as a from "../answer-shapes.js";
import { hasSpelledKeys } from "../spelled-keys.js";
import { Setback } from "../upstream.js";
import type { Instant } from "./instant.js";
import { positionOf } from "./length.js";
import {
  type Answer,
  type Asker,
  dataIn,
  kept,
  LINK_FIELDS,
  type Link,
  links,
  type Question,
  readAnswer,
} from "./question.js";
import { transactionAt } from "./transaction.js";

const shape = object({
  last: a.transaction.nullable(),
  length: integer(0).map(Number),
  inputs: list(a.output),
  /** If it is not the one in the last transaction's stamp. */
  state: a.output.nullable(),
  /** From a devnode, with its true keys. */
  exactState: text.map((base64) => decodeValue(Buffer.from(base64, "base64")) as ValueMap).optional(),
  /** Whether other code may have written some of the state. Asked only where that matters. */
  hadOtherCode: boolean.optional(),
  /** Whether something was counted in although it may have come just after the instant. */
  isUnordered: boolean.optional(),
});

export type UpstreamChain = OutputOf<typeof shape>;

type Listed = { json: Value; read: Output };

const outputs = list(kept(a.output));
const consuming = object({
  address: a.address,
  previousAddress: a.address,
  validationStamp: object({ ledgerOperations: object({ consumedInputs: outputs }) }),
});
const secondOf = ({ read }: Listed) => read.timestamp / 1000;

/** The last transaction that the instant includes. */
async function latestOf(asker: Asker, instant: Instant, genesis: Address): Promise<Link> {
  for (let paging = `from: ${instant.time}`; ; ) {
    const page = await asker.query(
      `chain: transactionChain(address: "${genesis}", ${paging}, order: DESC) ${LINK_FIELDS}`,
      (reply) => {
        const { chain } = dataIn(object({ chain: links }))(reply);
        if (chain[0] && chain[0].time <= instant.time) return chain;
        throw new Setback("it lists no transaction up to the fork's time, although the chain had one");
      },
    );
    for (const each of page) if (await instant.includes(asker, each.address, each.time)) return each;
    paging = `pagingAddress: "${page.at(-1)?.address}"`;
  }
}

/** A failed lookup of inputs answers `[]`, so they are held against other queries that list some of them. */
async function heldAfter(asker: Asker, instant: Instant, genesis: Address, last: Link | undefined) {
  const variants = [a.STATEFUL_FIELDS, a.INPUT_FIELDS].map(
    (fields) => `inputs: transactionInputs(address: "${last?.address ?? genesis}") ${a.INPUT_FIELDS}
      today: chainUnspentOutputs(address: "${genesis}") ${fields}
      next: transactionChain(address: "${genesis}"${last ? `, pagingAddress: "${last.address}"` : ""}) {
        address previousAddress validationStamp { ledgerOperations { consumedInputs ${a.INPUT_FIELDS} } } }`,
  );
  const early = (listed: readonly Listed[]) => listed.filter((each) => secondOf(each) <= instant.time);
  const [{ listed, state, next }] = await asker.queryAround(variants, (reply) => {
    const data = dataIn(object({ inputs: outputs, today: outputs, next: list(consuming) }))(reply);
    const [inputs, today, [next]] = [early(data.inputs), early(data.today), data.next];
    // An address that a later transaction took lists the inputs of that chain. It holds only what was sent to it before.
    if (!last && next && next.previousAddress !== genesis) return { listed: today };
    // Freshly minted tokens are consumed without having been held, and are as new as their transaction.
    const consumed = early(next?.validationStamp.ledgerOperations.consumedInputs ?? []);
    if (inputs.length === 0 && [...today, ...consumed].some((each) => !instant.splits(secondOf(each))))
      throw new Setback("it lists no inputs for a chain that held some");
    return { listed: inputs, next, state: next ? undefined : today.find(({ read }) => read.type === "state") };
  });
  // What the transaction at the cut found needs no ordering.
  const isExact = next !== undefined && next.address === instant.before;
  const held: Listed[] = [];
  for (const each of listed)
    if (isExact || (await instant.includes(asker, each.read.from, secondOf(each)))) held.push(each);
  const isUnordered = !isExact && [last?.time ?? 0, ...held.map(secondOf)].some((time) => instant.splits(time));
  return { inputs: held.map(({ json }) => json), state: state?.json ?? null, isUnordered };
}

async function firstCodeOf(asker: Asker, genesis: Address): Promise<string | undefined> {
  const { chain } = await asker.query(
    `chain: transactionChain(address: "${genesis}") { data { code } }`,
    dataIn(object({ chain: list(object({ data: object({ code: a.code }) })) })),
  );
  return chain.find(({ data }) => data.code !== "")?.data.code;
}

async function askAnyNode(asker: Asker, instant: Instant, genesis: Address, hasChain: boolean): Promise<Answer> {
  const latest = hasChain ? await latestOf(asker, instant, genesis) : undefined;
  const [last, length, held] = await Promise.all([
    latest && transactionAt(latest.address).ask(asker),
    latest ? positionOf(asker, genesis, latest) : 0,
    heldAfter(asker, instant, genesis, latest),
  ]);
  const read = last && readAnswer(a.transaction, last.answer);
  const outputs = read?.stamp.unspentOutputs;
  const hasDoubts = outputs?.some(
    (each) => each.type === "state" && !a.isUnreadable(each) && hasSpelledKeys(each.state),
  );
  const hadOtherCode = hasDoubts === true && (await firstCodeOf(asker, genesis)) !== read?.transaction.data.code;
  const answer = ValueMap.of({ last: last?.answer ?? null, length: BigInt(length), ...held, hadOtherCode });
  return { answer, isSure: (held.inputs.length > 0 || outputs?.length === 0) && last?.isSure !== false };
}

/** A chain's last transaction, its length and what it held. */
export function chainAt(instant: Instant, genesis: Address, hasChain: boolean): Question<UpstreamChain> {
  return {
    key: `chain-${genesis}`,
    subject: `the chain ${genesis}`,
    shape,
    async ask(asker) {
      const exact = await instant.exactly(asker, genesis);
      if (!exact) return askAnyNode(asker, instant, genesis, hasChain);
      const answer = ValueMap.of({
        last: exact.last && (await transactionAt(exact.last).ask(asker)).answer,
        length: BigInt(exact.length),
        inputs: exact.inputs.map(({ json }) => json),
        state: null,
        exactState: exact.state,
      });
      // As with any node, so that a devnode's chain which was empty in an earlier life is asked for again.
      return { answer, isSure: exact.inputs.length > 0 || exact.last !== null };
    },
    // It took the address of a later transaction for a genesis, with that chain's inputs.
    wasMisread(answer) {
      const inputs = (answer as ValueMap).get("inputs");
      return !hasChain && isList(inputs) && inputs.length > 0;
    },
  };
}
