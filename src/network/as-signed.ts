import { verifierFor } from "../protocol/crypto/keys.js";
import type { Recipient, Transaction } from "../protocol/transaction/transaction.js";
import { encodeTransaction } from "../protocol/transaction/transaction-encoding.js";
import { bytesToText, isPrintable } from "../protocol/value/text.js";
import { fromHex } from "../support/hex.js";
import { findKey, unspell } from "./spelled-keys.js";

/** Past so many maps in doubt, they are tried only all alike. */
const MAX_MAPS_APART = 6;

/** Bytes that are not text arrive as unmarked hexadecimal. */
export const bytesSpelledBy = (text: string): string | undefined =>
  /^([0-9A-F]{2})+$/.test(text) ? bytesToText(fromHex(text)) : undefined;

function isSigned(transaction: Transaction): boolean {
  try {
    const { signedByPreviousKey } = encodeTransaction(transaction);
    return verifierFor(transaction.previousPublicKey)(signedByPreviousKey, transaction.signatures.previousSignature);
  } catch {
    return false;
  }
}

/** Each way in which the keys among a transaction's arguments may have been meant, the plain one first. */
function readingsOf(recipients: readonly Recipient[]): (readonly Recipient[])[] {
  let count = 0;
  const reading = (choose: (map: number) => boolean) => {
    count = 0;
    return recipients.map((each) => ({
      ...each,
      args: unspell(each.args, () => choose(count++)) as Recipient["args"],
    }));
  };
  const all = reading(() => true);
  if (count > MAX_MAPS_APART) return [recipients, all];
  return Array.from({ length: 2 ** count }, (_, choice) => reading((map) => (choice & (1 << map)) !== 0));
}

/** The API's answer may stand for several transactions, and only the signature tells which one was sent. */
export function asSigned(given: Transaction): { transaction: Transaction; hasLostArguments: boolean } {
  const { data } = given;
  const bytes = bytesSpelledBy(data.content);
  const contents = bytes === undefined || isPrintable(bytes) ? [data.content] : [data.content, bytes];
  const readings = readingsOf(data.recipients);
  const candidates = readings.flatMap((recipients) =>
    contents.map((content) => ({ ...given, data: { ...data, content, recipients } })),
  );
  const hasMaps = data.recipients.some(({ args }) => findKey(args, () => true) !== undefined);
  const signed = candidates.length > 1 || hasMaps ? candidates.find(isSigned) : given;
  const isUnread = data.recipients.some(({ action, args }) => action !== null && args === null);
  return { transaction: signed ?? given, hasLostArguments: isUnread || (!signed && hasMaps) };
}
