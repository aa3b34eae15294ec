import { stateIn } from "../../chain/assets.js";
import { inOutputOrder } from "../../chain/output-order.js";
import { Past } from "../../chain/past.js";
import type { Engine } from "../../engine/engine.js";
import type { Address } from "../../protocol/address.js";
import type { Output } from "../../protocol/transaction/transaction.js";
import { encodeValue } from "../../protocol/value/value-encoding.js";
import { toSeconds } from "../../support/time.js";
import { action } from "../action.js";
import * as p from "../inputs/parameters.js";

/** The first sequence number past the instant, and what an address held then, newest first. */
function cutOf({ store, chains, fork }: Engine, address: Address, time = 0, before?: Address) {
  // The workspace has the outputs of a forked chain only once they are read.
  chains.holdings(address);
  const next = before === undefined ? undefined : store.transactions.byAddress(before);
  if (before === undefined ? fork && time < fork.point.time : !next)
    throw p.invalid("That instant is not in this workspace's own history");
  const { rows } = store.outputs;
  if (next?.genesis === address) return { seq: next.seq, held: next.foundOutputs.map((id) => rows.byId(id)).reverse() };
  const end = (time + 1) * 1000;
  const seq = next?.seq ?? store.transactions.lastSeqBefore(end) + 1;
  const held = rows.heldUntil(address, seq, ({ timestamp, from }, made) =>
    next ? made < seq || (made === seq && from !== before) : timestamp < end,
  );
  return { seq, held };
}

function inputView(output: Output) {
  const { type, from, timestamp } = output;
  const token = output.type === "token" ? { tokenAddress: output.tokenAddress, tokenId: output.tokenId } : {};
  return { type, from, timestamp: toSeconds(timestamp), amount: "amount" in output ? output.amount : null, ...token };
}

export const chainAt = action({
  summary: "An address exactly as it was at an instant, which the node API cannot tell. A fork of this node asks it.",
  replies:
    "Whether a transaction `exists` there; and as a genesis, its `length`, `last` address, `inputs` as the node API lists them, and `state` in the protocol's encoding, in base64.",
  parameters: {
    address: p.address("A genesis address, or a transaction's."),
    time: p.integer("The end of this Unix second.").optional(),
    before: p.address("Just before this transaction.").optional(),
  },
  alternatives: ["time", "before"],
  run({ engine }, { address, time, before }) {
    const { seq, held } = cutOf(engine, address, time, before);
    const then = new Past(engine.chains, engine.store, [seq]);
    const head = then.head(address);
    return {
      exists: then.transaction(address) !== undefined,
      length: head?.position ?? 0,
      last: head?.address ?? null,
      inputs: [...inOutputOrder(held)].map(inputView),
      state: encodeValue(stateIn(held), { isStored: true }).toString("base64"),
    };
  },
});
