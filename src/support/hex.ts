/** Upper-case hexadecimal: the one spelling of addresses, keys, hashes and signatures inside the node. */
export type Hex = string;

const HEX_DIGITS = /^[0-9a-fA-F]*$/;

/** Whole bytes in either case. The empty string counts. */
export function isHex(text: string): boolean {
  return text.length % 2 === 0 && HEX_DIGITS.test(text);
}

export function toHex(bytes: Uint8Array): Hex {
  const buffer = bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return buffer.toString("hex").toUpperCase();
}

export function fromHex(hex: Hex): Buffer {
  return Buffer.from(hex, "hex");
}
