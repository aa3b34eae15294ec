import { parse } from "node:path";
import { codeOf } from "../../control/compiler/check-source.js";
import { readSavedInterface } from "../../control/compiler/interface-shape.js";
import { describeContract } from "../../engine/contracts/describe.js";
import { renderInterface } from "../../language/interface/render-interface.js";
import { renderTypes } from "../../language/interface/render-types.js";
import { Source } from "../../language/syntax/source.js";
import { parseAddress } from "../../protocol/address.js";
import type { ContractInterface } from "../../protocol/contract/interface.js";
import { JsonError, parseJson } from "../../protocol/value/parse-json.js";
import { DevnodeError } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";
import { readCodeFile } from "../../testing/inputs/read-code.js";
import { remoteInvoke } from "../../testing/transport/remote-invoke.js";
import { carried, diagnosticsOf, invalidCode } from "../client/contract-file.js";
import { readDefine } from "../client/define.js";
import { asJson, print } from "../client/printing.js";
import { looksLikeAddress } from "../client/running-node.js";

const RENDERERS = { text: renderInterface, typescript: renderTypes, json: asJson };

interface AciOptions {
  readonly url: string;
  readonly format: keyof typeof RENDERERS;
  readonly name?: string;
  readonly manifest?: string;
  readonly define?: readonly string[];
}

function readInterfaceFile(file: string): ContractInterface {
  const text = readTextFile(file);
  try {
    return readSavedInterface(parseJson(text), file);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    throw new DevnodeError(
      "invalid_interface",
      `${file}, line ${new Source(text).lineOf(error.position)}: ${error.message}`,
    );
  }
}

function describeFile(file: string, { manifest, define }: AciOptions): { file?: string; interface: ContractInterface } {
  if (/\.json$/i.test(file) && !manifest) return { file, interface: readInterfaceFile(file) };
  const code = readCodeFile(file, manifest);
  const values = readDefine(define);
  try {
    return { file, interface: describeContract(codeOf(carried(code)), values) };
  } catch (error) {
    throw invalidCode(file, diagnosticsOf(error));
  }
}

/** "token-sale.exs" gives "TokenSale". */
function nameAfter(file = ""): string | undefined {
  const words = parse(file).name.match(/[\p{L}\p{N}]+/gu);
  return words?.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

export async function aci(contract: string, options: AciOptions): Promise<void> {
  const { url, format, name, define } = options;
  if (define?.length && (looksLikeAddress(contract) || /\.json$/i.test(contract))) {
    throw new DevnodeError("invalid_parameter", "--define fills in a template's source, which this is not");
  }
  const described = looksLikeAddress(contract)
    ? await remoteInvoke(url)("contract", { contract: parseAddress(contract) })
    : describeFile(contract, options);
  print(RENDERERS[format](described.interface, name ?? nameAfter(described.file)));
}
