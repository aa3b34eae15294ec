import { readTransaction } from "../../chain/transaction-json.js";
import type { Engine } from "../../engine/engine.js";
import { draftOf } from "../../engine/settlement/drafts.js";
import type { Sender } from "../../engine/settlement/signer.js";
import { DevnodeError } from "../../support/errors.js";
import { seedFor } from "../accounts.js";
import { action } from "../action.js";
import { addressFor } from "../address-for.js";
import {
  assetParameters,
  callParameters,
  dataParameters,
  resolveFields,
  senderOf,
  senderParameters,
  transferParameters,
  typeParameter,
} from "../inputs/drafting.js";
import * as p from "../inputs/parameters.js";
import { RECEIPT, receiptOf } from "../views/outcomes.js";

const parameters = {
  to: p.account("The receiver of `amount`, and of `action` if there is no `contract`.").optional(),
  amount: p.amount("What to send to `to`, or else to `contract`.").optional(),
  ...assetParameters,
  ...callParameters,
  contract: callParameters.contract.optional(),
  ...dataParameters,
  code: p.text("A script for the sender's own chain.").optional(),
  type: typeParameter("If absent: contract with `code`, transfer with funds or calls, otherwise data."),
};

type Data = p.Given<typeof parameters>;

/** Puts the one transfer and the one call that have parameters of their own in front of the lists. */
function gather(given: Data) {
  const { to, amount, token, token_id, action, args, transfers = [], calls = [] } = given;
  const isCall = (given.contract ?? action ?? args) !== undefined;
  const isTransfer =
    (amount ?? token ?? token_id) !== undefined || (to !== undefined && (!isCall || given.contract !== undefined));
  const receiver = to ?? given.contract;
  if (!isCall && !isTransfer) return { transfers, calls };
  if (receiver === undefined) throw new DevnodeError("missing_parameter", "Give one of: to, contract");
  if (isTransfer && amount === undefined)
    throw new DevnodeError("missing_parameter", 'The parameter "amount" is missing');
  return {
    transfers: amount === undefined ? transfers : [{ to: receiver, amount, token, token_id }, ...transfers],
    calls: isCall ? [{ contract: given.contract ?? receiver, action, args }, ...calls] : calls,
  };
}

async function send(engine: Engine, sender: Sender, given: Data) {
  const { transfers, calls } = gather(given);
  const type = given.type ?? (given.code ? "contract" : transfers.length + calls.length > 0 ? "transfer" : "data");
  const draft = draftOf(type, resolveFields(engine, { ...given, transfers, calls }));
  return receiptOf(engine, await engine.send(sender, draft));
}

export const sendActions = {
  spend: action({
    summary: "Sends UCO or a token from a prefunded account, in a signed transfer.",
    replies: RECEIPT,
    parameters: { from: p.account("The sender."), ...transferParameters },
    run: ({ engine }, { from, ...transfer }) => send(engine, seedFor(engine, from), transfer),
  }),

  send: action({
    summary: "Signs and sends any transaction: transfers, calls, content, a token's definition.",
    replies: RECEIPT,
    parameters: { ...senderParameters, ...parameters },
    alternatives: ["from", "seed"],
    run: ({ engine }, given) => send(engine, senderOf(engine, given), given),
  }),

  impersonate: action({
    summary: "Sends or calls as any address, without its seed. That address pays, and its own chain does not grow.",
    replies: RECEIPT,
    parameters: { from: p.account("Who it seems to come from."), ...parameters },
    run: ({ engine }, given) => send(engine, { impersonate: addressFor(engine, given.from) }, given),
  }),

  new_tx: action({
    summary: "Submits a transaction that is signed already.",
    replies: RECEIPT,
    asBody: "transaction",
    parameters: { transaction: p.map("The transaction, as JSON-RPC's `send_transaction` takes it.") },
    run: async ({ engine }, { transaction }) => receiptOf(engine, await engine.submit(readTransaction(transaction))),
  }),
};
