interface JsonWithSource {
  parse(text: string, reviver: (key: string, value: unknown, context: { source?: string }) => unknown): unknown;
  rawJSON(text: string): unknown;
}

const json = JSON as unknown as JsonWithSource;

export const canReadExactJson = "rawJSON" in JSON;

/** A number that JavaScript would spell differently: `1.0`, or an integer past 2^53. */
export class Numeral {
  constructor(private readonly text: string) {}

  toString(): string {
    return this.text;
  }

  toJSON(): unknown {
    return json.rawJSON(this.text);
  }
}

/** `String` of any number in the result gives its digits as they were, and so does `JSON.stringify`. */
export function readJson(text: string): unknown {
  return json.parse(text, (_key, value, { source = "" }) =>
    typeof value === "number" && String(value) !== source ? new Numeral(source) : value,
  );
}

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Numeral);
}
