import type { Code } from "../../chain/store/codes.js";
import { draftOf } from "../../language/check-script.js";
import { describeScript } from "../../language/interface/describe-script.js";
import { requireKnownNames } from "../../language/template/fill-template.js";
import type { ContractInterface } from "../../protocol/contract/interface.js";
import type { ValueMap } from "../../protocol/value/value.js";
import { compileWasmContract } from "../../wasm/compile-wasm-contract.js";

/**
 * The actions, triggers, public functions and state keys of code of either kind. `define` fills in some or all of a
 * template. Throws `InvalidContract`.
 *
 * @example describeContract({ code: source, contract: null }).actions;
 */
export function describeContract({ code, contract }: Code, define?: ValueMap): ContractInterface {
  const declared = contract && compileWasmContract(contract).declaredInterface;
  if (declared) return declared;
  const draft = draftOf(code, define);
  requireKnownNames(draft);
  return describeScript(draft);
}
