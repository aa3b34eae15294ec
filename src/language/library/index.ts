import { CHAIN } from "./chain.js";
import { CODE } from "./code.js";
import { CONTRACT } from "./contract.js";
import { CRYPTO } from "./crypto.js";
import type { LibraryModule } from "./definition.js";
import { EVM } from "./evm.js";
import { HTTP } from "./http.js";
import { JSON_MODULE } from "./json.js";
import { LIST } from "./list.js";
import { MAP } from "./map.js";
import { MATH } from "./math.js";
import { REGEX } from "./regex.js";
import { STATE } from "./state.js";
import { STRING } from "./string.js";
import { TIME } from "./time.js";
import { TOKEN } from "./token.js";

/** The modules of version 1, by the names that contracts use. */
export const LIBRARY: ReadonlyMap<string, LibraryModule> = new Map([
  ["Chain", CHAIN],
  ["Code", CODE],
  ["Contract", CONTRACT],
  ["Crypto", CRYPTO],
  ["Evm", EVM],
  ["Http", HTTP],
  ["Json", JSON_MODULE],
  ["List", LIST],
  ["Map", MAP],
  ["Math", MATH],
  ["Regex", REGEX],
  ["State", STATE],
  ["String", STRING],
  ["Time", TIME],
  ["Token", TOKEN],
]);
