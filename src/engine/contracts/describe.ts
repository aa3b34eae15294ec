import type { Code } from "../../chain/store/codes.js";
import { describeScript } from "../../language/interface/describe-script.js";
import type { ContractInterface } from "../../protocol/contract/interface.js";
import { compileWasmContract } from "../../wasm/compile-wasm-contract.js";

/**
 * The actions, triggers, public functions and state keys of code of either kind. Throws `InvalidContract`.
 *
 * @example describeContract({ code: source, contract: null }).actions;
 */
export function describeContract({ code, contract }: Code): ContractInterface {
  return (contract && compileWasmContract(contract).declaredInterface) ?? describeScript(code);
}
