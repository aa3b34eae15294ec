import type { Engine } from "../../engine/engine.js";
import { addressAt, keyAt } from "../../engine/keys/keyring.js";
import { deploymentOf, draftOf } from "../../engine/settlement/drafts.js";
import type { Submission } from "../../engine/settlement/emitter.js";
import type { Sender } from "../../engine/settlement/signer.js";
import type { Address } from "../../protocol/address.js";
import { hash } from "../../protocol/crypto/hash.js";
import { EMPTY_DATA, type Movement, type TransactionDraft } from "../../protocol/transaction/transaction.js";
import { isList, ValueMap } from "../../protocol/value/value.js";
import { firstFree } from "../../support/first-free.js";
import { toHex } from "../../support/hex.js";
import { action } from "../action.js";
import {
  assetParameters,
  dataParameters,
  movementOf,
  resolveFields,
  senderOf,
  senderParameters,
  typeParameter,
} from "../inputs/drafting.js";
import * as p from "../inputs/parameters.js";
import { codeParameters, readCode } from "../inputs/read-code.js";
import { RECEIPT, receiptOf } from "../views/outcomes.js";

const parameters = {
  ...senderParameters,
  from: p.account("Who pays; account 0 if there is no `seed`.").optional(),
  ...codeParameters,
  amount: p.amount("The UCO that the contract holds after paying for its deployment and its `transfers`.").optional(),
  tokens: p
    .list(
      "Tokens to give it, beside those that its `transfers` need.",
      p.fields({ token: p.address("The token."), token_id: assetParameters.token_id, amount: p.amount("How much.") }),
    )
    .optional(),
  contract_seed: p.seed("The contract's seed, in place of a fresh one.").optional(),
  top_up: p.flag("Counts what the chain of `contract_seed` holds already, and sends only the rest.").optional(),
  type: typeParameter("contract if absent. With token, `content` defines what it mints, and `source` may be empty."),
  ...dataParameters,
};

type Given = p.Given<typeof parameters>;

/** A payer that pays no fee never moves on, so the search for its next seed starts where the last one ended. */
const lastCounts = new WeakMap<Engine, { origin: string; count: number }>();

/** A seed that depends only on who pays and on how far that chain has come, so the same steps give the same address. */
function freshSeed(engine: Engine, payer: Sender): Buffer {
  const origin =
    "seed" in payer ? keyAt(payer, engine.nextIndex(payer)).publicKey : engine.chains.genesisOf(payer.impersonate);
  const { store, fork, pool } = engine;
  // On a fork of a devnode, the same steps may have been taken upstream.
  const salt = fork ? ` after ${fork.point.time}` : "";
  const seedAt = (count: number) => hash(Buffer.from(`contract ${count} of ${origin}${salt}`));
  const isTaken = (count: number) => {
    const chain = { seed: seedAt(count) };
    return Boolean(
      store.transactions.head(addressAt(chain, 0)) ?? (pool.isEmpty() ? undefined : pool.get(addressAt(chain, 1))),
    );
  };
  const last = lastCounts.get(engine);
  const count = firstFree(last?.origin === origin && isTaken(last.count) ? last.count + 1 : 0, isTaken);
  lastCounts.set(engine, { origin, count });
  fork?.keepLocal(addressAt({ seed: seedAt(count) }, 0));
  return seedAt(count);
}

/** A script travels in version 3, whose calls carry lists, and a module in version 4, whose calls carry maps. */
function checkCalls({ data }: TransactionDraft): void {
  const misfit = data.recipients.find(({ args }) => (data.contract ? isList(args) : args instanceof ValueMap));
  if (!misfit) return;
  const [code, form] = data.contract ? ["a module", "by name"] : ["a script", "as a list"];
  throw p.invalid(
    `A transaction that deploys ${code} can only give arguments ${form}, and "${misfit.action}" does not get them so. Call it in a later transaction.`,
  );
}

/** What the payer sends ahead: all that the deployment spends, and what the contract is to hold after it. */
function fundsFor(engine: Engine, given: Given, seed: Buffer, { type, data }: TransactionDraft) {
  const uco = data.ucoTransfers.reduce((sum, { amount }) => sum + amount, (given.amount ?? 0n) + engine.feeFor(type));
  // A token that the deployment mints has the deployment's own address.
  const isMinted = (token: Address) => token === addressAt({ seed }, engine.nextIndex({ seed }) + 1);
  const passedOn = (given.transfers ?? []).filter(({ token }) => token && !isMinted(token));
  const funds = [...(uco > 0n ? [{ amount: uco }] : []), ...(given.tokens ?? []), ...passedOn];
  const movements = funds.map((each) => movementOf(engine, { ...each, to: addressAt({ seed }, 0) }));
  return given.top_up ? lessHeld(engine, addressAt({ seed }, 0), movements) : movements;
}

function lessHeld({ chains }: Engine, genesis: Address, movements: readonly Movement[]): Movement[] {
  const { uco, tokens } = chains.balance(genesis);
  const keyOf = (token: Movement["token"]) => `${token?.tokenAddress} ${token?.tokenId}`;
  const held = new Map([[keyOf(null), uco], ...tokens.map((each) => [keyOf(each), each.amount] as const)]);
  return movements.flatMap((movement) => {
    const has = held.get(keyOf(movement.token)) ?? 0n;
    held.set(keyOf(movement.token), has > movement.amount ? has - movement.amount : 0n);
    return has < movement.amount ? { ...movement, amount: movement.amount - has } : [];
  });
}

export const deployActions = {
  deploy: action({
    summary:
      "Funds a fresh chain and deploys a script or a WebAssembly module on it. If either is refused, neither stays.",
    replies: `\`contract\`, its genesis address; its \`seed\`; \`warnings\`; the address of the \`funding\`; and of the deployment, ${RECEIPT}`,
    parameters,
    alternatives: ["source", "wasm"],
    async run({ engine }, given) {
      const payer = senderOf(engine, given.seed ? given : { ...given, from: given.from ?? 0 });
      const isBareToken = given.type === "token" && given.source === "";
      const { code, warnings } = isBareToken ? { code: EMPTY_DATA, warnings: [] } : readCode(engine, given);
      const fields = resolveFields(engine, given);
      let seed: Buffer = Buffer.alloc(0);
      const submissions = await engine.sendTogether(() => {
        seed = given.contract_seed ?? freshSeed(engine, payer);
        const draft = isBareToken
          ? draftOf("token", fields)
          : { ...deploymentOf(code.contract ?? code.code, seed, fields), type: given.type ?? "contract" };
        checkCalls(draft);
        engine.coverage.sources.noteDeployment(addressAt({ seed }, 0), code, given.file);
        const funds = fundsFor(engine, given, seed, draft);
        const funding = { sender: payer, draft: draftOf("transfer", { transfers: funds }) };
        const deployment = { sender: { seed }, draft };
        return funds.length > 0 ? [funding, deployment] : [deployment];
      });
      const receipt = receiptOf(engine, submissions.at(-1) as Submission);
      const funding = submissions.at(-2)?.address;
      return { contract: addressAt({ seed }, 0), seed: toHex(seed), warnings, funding, ...receipt };
    },
  }),
};
