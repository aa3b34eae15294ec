import type { z } from "zod";
import { Refusal } from "../../chain/refusal.js";
import { compile } from "../../engine/contracts/compile.js";
import type { Engine } from "../../engine/engine.js";
import { keyAt } from "../../engine/keys/keyring.js";
import { deploymentOf, draftOf } from "../../engine/settlement/drafts.js";
import type { Submission } from "../../engine/settlement/emitter.js";
import type { Sender } from "../../engine/settlement/signer.js";
import { type Address, addressOf } from "../../protocol/address.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { hash } from "../../protocol/hash.js";
import { valueToJson } from "../../protocol/print-json.js";
import type { WasmCode } from "../../protocol/transaction.js";
import { fromHex, toHex } from "../../support/hex.js";
import { packWasm } from "../../wasm/pack-wasm.js";
import { action } from "../action.js";
import { assetParameters, contentOf, contentParameters, ledgerOf, senderOf, senderParameters } from "../drafting.js";
import { explained, RECEIPT, receiptOf } from "../outcomes.js";
import * as p from "../parameters.js";

const parameters = {
  ...senderParameters,
  from: p.account("Who pays; account 0 if there is no `seed`.").optional(),
  source: p.text("A script.").optional(),
  wasm: p.hex("A WebAssembly module, as the compiler wrote it.").optional(),
  manifest: p.map("The module's manifest.").optional(),
  file: p.line("The name of the script's file, for coverage and traces. It is never opened.").optional(),
  amount: p.amount("The UCO that the contract holds after paying for its deployment.").optional(),
  tokens: p
    .list(
      "Tokens to give it.",
      p.fields({ token: p.address("The token."), token_id: assetParameters.token_id, amount: p.amount("How much.") }),
    )
    .optional(),
  contract_seed: p.seed("The contract's seed, in place of a fresh one.").optional(),
  ...contentParameters,
};

type Given = z.output<z.ZodObject<typeof parameters>>;

const genesisOfSeed = (seed: Buffer): Address => addressOf(keyAt({ seed }, 0).publicKey);

/** Checked here as well as in validation, so that faulty code is refused at once even when transactions wait. */
function readCode(engine: Engine, { source, wasm, manifest }: Given) {
  const kind = p.exactlyOne({ source, wasm });
  if ((kind === "wasm") !== (manifest !== undefined)) throw p.invalid('"wasm" and "manifest" go together');
  try {
    const code: string | WasmCode = manifest ? packWasm(fromHex(wasm ?? ""), valueToJson(manifest)) : (source ?? "");
    const carried = typeof code === "string" ? { code, contract: null } : { code: "", contract: code };
    return { code, warnings: compile(carried, engine.options.strict).warnings };
  } catch (error) {
    if (!(error instanceof InvalidContract)) throw error;
    throw explained(engine, new Refusal("invalid_transaction", error.message, { diagnostics: error.diagnostics }));
  }
}

/** A seed that depends only on who pays and on how far that chain has come, so the same steps give the same address. */
function freshSeed(engine: Engine, payer: Sender): Buffer {
  const origin =
    "seed" in payer ? keyAt(payer, engine.nextIndex(payer)).publicKey : engine.store.genesisOf(payer.impersonate);
  for (let count = 0; ; count++) {
    const seed = hash(Buffer.from(`contract ${count} of ${origin}`));
    if (engine.nextIndex({ seed }) === 0) return seed;
  }
}

export const deployActions = {
  deploy: action({
    summary:
      "Funds a fresh chain and deploys a script or a WebAssembly module on it. If either is refused, neither stays.",
    replies: `\`contract\`, its genesis address; its \`seed\`; \`warnings\`; the address of the \`funding\`; and of the deployment, ${RECEIPT}`,
    parameters,
    async run({ engine }, given) {
      const payer = senderOf(engine, given.seed ? given : { ...given, from: given.from ?? 0 });
      const { code, warnings } = readCode(engine, given);
      const content = contentOf(given);
      const uco = (given.amount ?? 0n) + engine.feeFor("contract");
      const funds = [...(uco > 0n ? [{ amount: uco }] : []), ...(given.tokens ?? [])];
      let seed: Buffer = Buffer.alloc(0);
      if (given.file && typeof code === "string") engine.coverage.nameSource(code, given.file);
      const submissions = await engine.sendTogether(() => {
        seed = given.contract_seed ?? freshSeed(engine, payer);
        const transfers = funds.map((each) => ({ ...each, to: genesisOfSeed(seed) }));
        const funding = { sender: payer, draft: draftOf("transfer", ledgerOf(engine, transfers)) };
        const deployment = { sender: { seed }, draft: deploymentOf(code, seed, content) };
        return funds.length > 0 ? [funding, deployment] : [deployment];
      });
      const receipt = receiptOf(engine, submissions.at(-1) as Submission);
      const funding = submissions.at(-2)?.address;
      return { contract: genesisOfSeed(seed), seed: toHex(seed), warnings, funding, ...receipt };
    },
  }),
};
