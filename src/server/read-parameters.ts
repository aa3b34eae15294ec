import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import { parseJson } from "../protocol/value/parse-json.js";
import { type Value, ValueMap } from "../protocol/value/value.js";
import { DevnodeError, messageOf } from "../support/errors.js";
import { decodeText } from "../support/text-file.js";
import { readBody } from "./http-io.js";

export const MAX_FORM_FIELDS = 1000;

/** These hold a script, whose line ends become LF as they do when devnode reads the file itself. */
const SOURCE_FIELDS = ["source", "code"];

export type Parameter = readonly [name: string, value: Value];

/** How one service reads a request. */
export interface Wire {
  /** What the body is, by its content type and its first character. It may throw. */
  formatOf(type: string, first: string): "json" | "form" | "multipart" | "graphql";
  /** Whether text may be a file as editors save it: with a byte-order mark, or in UTF-16. */
  readonly takesFiles: boolean;
  readonly onlyPostHasBody?: true;
  /** The error's code for a body or a field that cannot be read as text. */
  readonly unreadable: { readonly body: string; readonly field: string };
}

/** No byte is ever replaced: what is not text is refused. */
function textOf(bytes: Buffer, name: string, code: string, { takesFiles }: Wire, isFile = false): string {
  const isMarked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  if (isUtf8(bytes) && !(takesFiles && isFile)) return bytes.toString("utf8", takesFiles && isMarked ? 3 : 0);
  if (!takesFiles) throw new DevnodeError(code, `${name} is not valid UTF-8`);
  try {
    return decodeText(bytes, name);
  } catch (cause) {
    throw new DevnodeError(code, messageOf(cause), { cause });
  }
}

/** `encoded` has one character for each byte. */
function percentDecoded(encoded: string): Buffer {
  const bytes = Buffer.from(encoded, "latin1");
  let size = 0;
  for (let at = 0; at < bytes.length; at++) {
    const digits = encoded[at] === "%" ? encoded.slice(at + 1, at + 3) : "";
    const isEscape = digits !== "" && /^[0-9a-f]{2}$/i.test(digits);
    bytes[size++] = isEscape ? Number.parseInt(digits, 16) : encoded[at] === "+" ? 0x20 : encoded.charCodeAt(at);
    if (isEscape) at += 2;
  }
  return bytes.subarray(0, size);
}

/** Cuts a form at its separators, after counting them. */
function partsOf(form: string, separator: string): string[] {
  const parts = form.split(separator, MAX_FORM_FIELDS + 1);
  if (parts.length <= MAX_FORM_FIELDS) return parts;
  throw new DevnodeError("body_too_large", `The form has over ${MAX_FORM_FIELDS} fields`);
}

/** `URLSearchParams` would put U+FFFD for each byte that is not UTF-8, and say nothing. */
function readForm(form: Buffer, wire: Wire): Parameter[] {
  const { field: code } = wire.unreadable;
  return partsOf(form.toString("latin1"), "&").flatMap((field) => {
    if (field === "") return [];
    const end = field.includes("=") ? field.indexOf("=") : field.length;
    const name = textOf(percentDecoded(field.slice(0, end)), "A parameter's name", code, wire);
    const label = `The parameter "${name.slice(0, 80)}"`;
    return [[name, textOf(percentDecoded(field.slice(end + 1)), label, code, wire, SOURCE_FIELDS.includes(name))]];
  });
}

async function readMultipart(body: string, type: string): Promise<Parameter[]> {
  partsOf(body, "\r\n--");
  const form = await new Response(body, { headers: { "content-type": type } }).formData().catch((cause: unknown) => {
    throw new DevnodeError("bad_request", "The body is not the multipart form that its content type says", { cause });
  });
  const fields: Parameter[] = [];
  for (const [name, field] of form) fields.push([name, typeof field === "string" ? field : await field.text()]);
  return fields;
}

/** A body's text. A zero among its first bytes is UTF-16 without a mark. */
export function bodyText(body: Buffer, wire: Wire): string {
  return textOf(body, "The body", wire.unreadable.body, wire, body[0] === 0 || body[1] === 0);
}

/**
 * A request's parameters in their order: the `texts` of its query and of a form, and its body if that is `json`.
 * Each service says what a repeated name means.
 */
export async function readParameters(
  request: IncomingMessage,
  wire: Wire,
  limit?: number,
): Promise<{ texts: Parameter[]; json?: Value }> {
  const { url = "", headers } = request;
  const body = wire.onlyPostHasBody && request.method !== "POST" ? "" : bodyText(await readBody(request, limit), wire);
  const texts = url.includes("?") ? readForm(Buffer.from(url.slice(url.indexOf("?") + 1), "latin1"), wire) : [];
  const first = /\S/.exec(body)?.[0];
  if (first === undefined) return { texts };
  const type = headers["content-type"] ?? "";
  switch (wire.formatOf(type, first)) {
    case "json":
      return { texts, json: parseJson(body) };
    case "form":
      // A file of parameters ends in a line break.
      return { texts: [...texts, ...readForm(Buffer.from(wire.takesFiles ? body.trim() : body), wire)] };
    case "multipart":
      return { texts: [...texts, ...(await readMultipart(body, type))] };
    case "graphql":
      return { texts: [...texts, ["query", body]] };
  }
}

export const entriesOf = (json: Value | undefined) => (json instanceof ValueMap ? (json.entries() as Parameter[]) : []);
