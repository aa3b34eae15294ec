import { statSync } from "node:fs";
import { parse } from "node:path";
import { codeOf } from "../../control/compiler/check-source.js";
import { readSavedInterface } from "../../control/compiler/interface-shape.js";
import { describeContract } from "../../engine/contracts/describe.js";
import { renderInterface } from "../../language/interface/render-interface.js";
import { renderTypes } from "../../language/interface/render-types.js";
import { Source } from "../../language/syntax/source.js";
import type { ContractInterface } from "../../protocol/contract/interface.js";
import { JsonError, parseJson } from "../../protocol/value/parse-json.js";
import { DevnodeError } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";
import { looksLikeAddress } from "../../testing/inputs/contract-named.js";
import { readCodeFile } from "../../testing/inputs/read-code.js";
import { carried, diagnosticsOf, invalidCode } from "../client/contract-file.js";
import { readDefine } from "../client/define.js";
import { asJson, print } from "../client/printing.js";
import { RunningNode } from "../client/running-node.js";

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

/** What is neither a file nor a deployed contract's name is most likely a misspelt file. */
async function describeDeployed(given: string, url: string) {
  try {
    const node = await RunningNode.at(url);
    return await node.invoke("contract", { contract: node.contractNamed(given) });
  } catch (error) {
    if (looksLikeAddress(given) || !(error instanceof DevnodeError) || error.code === "ambiguous_contract") throw error;
    throw new DevnodeError("file_not_found", `Cannot read ${given}: there is no such file. ${error.message}`);
  }
}

export async function aci(contract: string, options: AciOptions): Promise<void> {
  const { url, format, name, define, manifest } = options;
  const isSaved = /\.json$/i.test(contract);
  const isFile = statSync(contract, { throwIfNoEntry: false })?.isFile();
  const isDeployed = looksLikeAddress(contract) || !(isFile || isSaved || define?.length || manifest);
  if (define?.length && (isDeployed || isSaved)) {
    throw new DevnodeError("invalid_parameter", "--define fills in a template's source, which this is not");
  }
  const described = isDeployed ? await describeDeployed(contract, url) : describeFile(contract, options);
  print(RENDERERS[format](described.interface, name ?? nameAfter(described.file)));
}
