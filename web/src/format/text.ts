const UNSEEN = /(?![\n\t])[\p{Cc}\p{Bidi_Control}\p{Surrogate}]/gu;

/** Spells out the characters that would reorder the text around them, or not show at all. */
export function visible(text: string): string {
  return text.replace(UNSEEN, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export const brief = (text: string, limit: number) => visible(text.length > limit ? `${text.slice(0, limit)}…` : text);

/** Every address starts with its curve and its hash, so the first four digits tell little. */
export const shortHex = (hex: string) => (hex.length > 16 ? `${hex.slice(0, 8)}…${hex.slice(-4)}` : hex);

export const looksLikeAddress = (text: string) => /^0[0-2]0[0-4](?:[0-9a-f]{64}|[0-9a-f]{128})$/i.test(text);

export const fileName = (path: string) => brief(path.split(/[\\/]/).at(-1) ?? path, 40);
