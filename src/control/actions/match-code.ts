import { inflateRawSync } from "node:zlib";
import { type Code, hasCode } from "../../chain/store/codes.js";
import { compile } from "../../engine/contracts/compile.js";
import { sameCode } from "../../language/same-code.js";
import type { WasmCode } from "../../protocol/transaction/transaction.js";
import { identical } from "../../protocol/value/value.js";
import { toHex } from "../../support/hex.js";
import { genesisFor } from "../accounts.js";
import { action } from "../action.js";
import { fileOf } from "../file-names.js";
import * as p from "../inputs/parameters.js";
import { codeParameters, readCode } from "../inputs/read-code.js";

/** Tools deflate differently, and a network gives back only these parts of a manifest. */
function isSameModule(a: WasmCode, b: WasmCode): boolean {
  const isSame = (part: string) => identical(a.manifest.get(part) ?? null, b.manifest.get(part) ?? null);
  return isSame("abi") && isSame("upgradeOpts") && inflateRawSync(a.bytecode).equals(inflateRawSync(b.bytecode));
}

function matchOf(held: Code, given: Code) {
  if (held.contract || given.contract)
    return held.contract && given.contract && isSameModule(held.contract, given.contract) ? "same" : "other";
  const [a, b] = [held, given].map(({ code }) => code.replaceAll("\r\n", "\n")) as [string, string];
  if (!sameCode(a, b)) return "other";
  // The SDK writes addresses in lower case.
  return a.toUpperCase() === b.toUpperCase() ? "same" : "layout";
}

export const matchActions = {
  match_code: action({
    summary: "Fills in and checks code, and says whether a chain has it. Coverage lists its files from then on.",
    replies:
      "`match`: `none` if the chain has no code, `same`, `layout` if only comments or layout differ, or `other`; the filled-in `source`, or the `module` as its `bytecode` and `manifest`; its `file`, if it is known; `warnings`; and `owner_may_continue`.",
    parameters: { contract: p.account("The chain. It need not have a transaction yet."), ...codeParameters },
    alternatives: ["source", "wasm"],
    run({ engine }, given) {
      const genesis = genesisFor(engine, given.contract);
      const last = engine.chains.last(genesis)?.data;
      const held = last && hasCode(last) ? last : undefined;
      const { code, warnings } = readCode(engine, given);
      const match = held ? matchOf(held, code) : ("none" as const);
      engine.coverage.sources.noteSetUp(genesis, code, given.file);
      const { contract: module } = code;
      return {
        match,
        source: module ? undefined : code.code,
        module: module ? { bytecode: toHex(module.bytecode), manifest: module.manifest } : undefined,
        file: given.file ?? fileOf(engine, code, genesis),
        warnings,
        owner_may_continue: !held || compile(held).hasOnlyEmptyActions,
      };
    },
  }),
};
