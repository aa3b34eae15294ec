import { DevnodeError } from "../../support/errors.js";
import { lazyRequire } from "../../support/lazy.js";
import { didYouMean } from "../../support/suggest.js";

const bip39 = lazyRequire<typeof import("@scure/bip39")>("@scure/bip39");
const english = lazyRequire<typeof import("@scure/bip39/wordlists/english.js")>("@scure/bip39/wordlists/english.js");

const WORD_COUNTS = [12, 15, 18, 21, 24];

/** The BIP-39 seed of an English phrase, as the root for `generateAccounts`. */
export function mnemonicRoot(phrase: string): Uint8Array {
  const words = phrase
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  const { wordlist } = english();
  const refuse = (reason: string) => new DevnodeError("invalid_mnemonic", `The mnemonic ${reason}`);
  const unknown = words.find((word) => !wordlist.includes(word));
  if (unknown) throw refuse(`has "${unknown}", which is not an English BIP-39 word.${didYouMean(unknown, wordlist)}`);
  if (!WORD_COUNTS.includes(words.length))
    throw refuse(`has ${words.length} words, and needs ${WORD_COUNTS.join(", ")}.`);
  if (!bip39().validateMnemonic(words.join(" "), wordlist))
    throw refuse("fails its checksum: a word is wrong or out of place.");
  return bip39().mnemonicToSeedSync(words.join(" "));
}
