import type { Address } from "../../protocol/address.js";
import { list, object, text } from "../../support/fields/shapes.js";
import * as a from "../answer-shapes.js";
import { Setback } from "../upstream.js";
import { type Asker, dataIn, PAGE_SIZE } from "./question.js";

const source = object({ type: text, from: a.address.nullable() });
const sources = list(source);
const consuming = object({
  address: a.address,
  validationStamp: object({ ledgerOperations: object({ consumedInputs: sources }) }),
});

export async function genesisOf(asker: Asker, address: Address): Promise<Address> {
  const read = dataIn(object({ genesis: a.address }));
  return (await asker.query(`genesis: genesisAddress(address: "${address}")`, read)).genesis;
}

/** The transaction with which a contract answered a call of that second, if it has by now. */
export async function answerTo(
  asker: Asker,
  contract: Address,
  call: Address,
  time: number,
): Promise<Address | undefined> {
  const isCall = ({ type, from }: { type: string; from: Address | null }) => type === "call" && from === call;
  const genesis = await genesisOf(asker, contract);
  const { held } = await asker.query(
    `held: chainUnspentOutputs(address: "${genesis}") { type from }`,
    dataIn(object({ held: sources })),
  );
  if (held.some(isCall)) return undefined;
  for (let paging = `from: ${time}`; ; ) {
    const page = await asker.query(
      `page: transactionChain(address: "${genesis}", ${paging}) {
        address validationStamp { ledgerOperations { consumedInputs { type from } } } }`,
      (reply) => {
        const { page } = dataIn(object({ page: list(consuming, PAGE_SIZE) }))(reply);
        if (page.length === 0) throw new Setback("the call neither waits nor was answered");
        return page;
      },
    );
    const answer = page.find(({ validationStamp }) => validationStamp.ledgerOperations.consumedInputs.some(isCall));
    if (answer) return answer.address;
    paging = `pagingAddress: "${page.at(-1)?.address}"`;
  }
}
