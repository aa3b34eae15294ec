/** Just enough of a reader for the compact JSON that the node sends. */
export class Json {
  constructor(readonly text: string) {}

  /** A field of an object; JSON's `null` if there is none. */
  get(name: string): Json {
    if (!this.text.startsWith("{")) return new Json("null");
    const key = quote(name);
    for (let start = 1; start < this.text.length - 1; ) {
      const colon = this.endOfValue(start);
      const end = this.endOfValue(colon + 1);
      if (this.text.slice(start, colon) === key) return new Json(this.text.slice(colon + 1, end));
      start = end + 1;
    }
    return new Json("null");
  }

  /** `null` reads as 0. */
  toU64(): u64 {
    return this.text === "null" ? 0 : u64.parse(this.text);
  }

  private endOfValue(start: i32): i32 {
    let depth = 0;
    let inString = false;
    for (let position = start; position < this.text.length; position++) {
      const character = this.text.charAt(position);
      if (character === '"') inString = !inString;
      else if (inString) position += character === "\\" ? 1 : 0;
      else if (depth === 0 && ":,}".includes(character)) return position;
      else if ("{[".includes(character)) depth++;
      else if ("}]".includes(character)) depth--;
    }
    return this.text.length;
  }
}

export function quote(text: string): string {
  return `"${text.replaceAll("\\", "\\\\").replaceAll('"', '\\"').replaceAll("\n", "\\n")}"`;
}
