import type { Address } from "../../protocol/address.js";
import { object } from "../../support/fields/shapes.js";
import * as a from "../answer-shapes.js";
import { Setback } from "../upstream.js";
import { dataIn, kept, type Question } from "./question.js";

/** The whole transaction first, and then without each mix of the values that may hold bytes. */
const VARIANTS = Array.from({ length: 8 }, (_, left) =>
  a.transactionFields({ consumedState: !(left & 1), state: !(left & 2), args: !(left & 4) }),
);

export function transactionAt(address: Address): Question<a.UpstreamTransaction> {
  return {
    key: `transaction-${address}`,
    subject: `the transaction ${address}`,
    shape: a.transaction,
    async ask(asker) {
      const [answer, isSure] = await asker.queryAround(
        VARIANTS.map((fields) => `transaction(address: "${address}") ${fields}`),
        (reply) => {
          const found = dataIn(
            object({ transaction: kept(a.transaction).nullable() }),
            /not.exists/i,
          )(reply).transaction;
          if (!found) throw new Setback("it has no such transaction. A chain's genesis address is none");
          if (found.read.transaction.address !== address) throw new Setback("it answers with another transaction");
          return found.json;
        },
      );
      return { answer, isSure };
    },
  };
}
