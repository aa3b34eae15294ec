/** What is open where the cursor stands. It is read from the text before it, which need not parse. */
export interface CursorContext {
  readonly place: "code" | "comment" | "string";
  /** The innermost call whose parentheses are open, and which of its arguments the cursor is in. */
  readonly call?: { readonly name: string; readonly argument: number };
}

interface Opening {
  /** What will close it. */
  readonly closer: string;
  readonly callee?: string;
  commas: number;
  /** Past the first `key:`, all that follows is one argument. */
  hasKeys?: boolean;
}

const CLOSERS = new Map(Object.entries({ "(": ")", "[": "]", "{": "}" }));
const IN_CODE = /#.*|"""|["']|\?\\?\S|[\w.]+[?!]?(?:\(|:\s)?|[()[\]{},]/g;
const IN_STRING = /\\.|#\{|"""|["']/gs;

const isQuote = (text = "") => text.startsWith('"') || text === "'";

export function contextAt(text: string, offset: number): CursorContext {
  const before = text.slice(0, offset);
  const open: Opening[] = [];
  for (let position = 0; ; ) {
    const inner = open.at(-1);
    const inString = isQuote(inner?.closer);
    const pattern = inString ? IN_STRING : IN_CODE;
    pattern.lastIndex = position;
    const found = pattern.exec(before)?.[0];
    if (found === undefined) break;
    position = pattern.lastIndex;
    if (found === inner?.closer || (found === '"""' && inner?.closer === '"')) open.pop();
    else if (inString) {
      if (found === "#{") open.push({ closer: "}", commas: 0 });
    } else if (found.startsWith("#")) {
      if (position === offset) return { place: "comment" };
    } else if (isQuote(found) || CLOSERS.has(found)) open.push({ closer: CLOSERS.get(found) ?? found, commas: 0 });
    else if (/^[\w.].*\($/.test(found)) open.push({ closer: ")", callee: found.slice(0, -1), commas: 0 });
    else if (inner && /:\s$/.test(found)) inner.hasKeys = true;
    else if (inner && found === "," && !inner.hasKeys) inner.commas++;
  }
  const call = open.findLast(({ callee }) => callee);
  return {
    place: isQuote(open.at(-1)?.closer) ? "string" : "code",
    call: call && { name: call.callee as string, argument: call.commas },
  };
}
