import type { ChainReader } from "../../../chain/reader.js";
import { type Address, isAddress } from "../../../protocol/address.js";
import { tryParseJson } from "../../../protocol/value/parse-json.js";
import { isList, type Value, ValueMap } from "../../../protocol/value/value.js";
import { DevnodeError } from "../../../support/errors.js";

export const MAX_FILE_BYTES = 64 * 1024 * 1024;

export const INDEX = "index.html";
const BASE64_URL = /^[\w-]*={0,2}$/;

/** Why a site cannot answer. The message is the reply's text. */
export class SiteError extends DevnodeError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super("site_error", message);
  }
}

/** The site lists a file that its transactions do not hold. */
export class MissingPart extends SiteError {
  constructor(readonly reason: string) {
    super(404, `Cannot find file content: ${reason}`);
  }
}

export interface SiteFile {
  /** As the site spells it. */
  readonly path: string;
  readonly details: ValueMap;
}

/** Paths in a site match in any case. */
function byLowerCase(json: Value | undefined): Map<string, [path: string, Value]> {
  const entries = json instanceof ValueMap ? json.entries() : [];
  return new Map(entries.map(([key, value]) => [String(key).toLowerCase(), [String(key), value]]));
}

/** An AEWeb site: the last transaction of a chain lists the files, whose bytes are in other transactions. */
export class Site {
  /** Of the transaction that lists the files. */
  readonly address: Address;
  private readonly files = new Map<string, SiteFile>();

  /** Throws `SiteError`. */
  constructor(
    private readonly chains: ChainReader,
    given: string,
  ) {
    if (!isAddress(given)) throw new SiteError(400, "Invalid address");
    const reference = chains.last(given.toUpperCase());
    if (!reference) throw new SiteError(404, "Cannot find website content");
    const json = tryParseJson(reference.data.content);
    if (json === undefined) throw new SiteError(400, "Invalid transaction content");
    const fields = json instanceof ValueMap ? json : ValueMap.EMPTY;
    if (fields.get("publicationStatus") === "UNPUBLISHED") throw new SiteError(410, "Website has been unpublished");
    if (!fields.has("aewebVersion") || !fields.has("metaData")) throw new SiteError(404, "Not Found");
    this.address = reference.address;
    for (const [key, [path, details]] of byLowerCase(fields.get("metaData"))) {
      if (details instanceof ValueMap) this.files.set(key, { path, details });
    }
  }

  /** The file that answers a lower-case path; undefined for a folder without an index. Throws `SiteError`. */
  fileAt(path: string): SiteFile | undefined {
    const exact = this.files.get(path);
    if (exact) return exact;
    if (path === "") return this.files.get(INDEX);
    if (this.filesUnder(path).length > 0) return this.files.get(`${path}/${INDEX}`);
    // Single-page applications route unknown paths themselves.
    const index = this.files.get(INDEX);
    if (!index) throw new SiteError(404, "Cannot find file content");
    return index;
  }

  filesUnder(folder: string): SiteFile[] {
    const prefix = folder && `${folder}/`;
    return [...this.files].filter(([key]) => key.startsWith(prefix)).map(([, file]) => file);
  }

  /** A large file is cut into parts, each in a transaction of its own. Throws `SiteError`. */
  read({ path, details }: SiteFile): { bytes: Buffer; gzipped: boolean } {
    const addresses = details.get("addresses");
    if (!isList(addresses)) throw new SiteError(404, "Cannot find file content");
    const parts = new Map<Value, string>();
    let text = "";
    for (const address of addresses) {
      if (!parts.has(address)) parts.set(address, this.partAt(address, path));
      text += parts.get(address);
      if (text.length * 0.75 > MAX_FILE_BYTES) throw new SiteError(400, `${path} is over ${MAX_FILE_BYTES} bytes`);
    }
    if (!BASE64_URL.test(text) || text.length % 4 === 1) throw new SiteError(400, "Invalid file encoding");
    return { bytes: Buffer.from(text, "base64url"), gzipped: details.get("encoding") === "gzip" };
  }

  private partAt(given: Value, path: string): string {
    const missing = (reason: string) => new MissingPart(`the site says that ${path} is in ${given}, ${reason}`);
    if (typeof given !== "string" || !isAddress(given)) throw missing("which is not an address");
    const holder = this.chains.transaction(given.toUpperCase());
    if (!holder) throw missing("which has no transaction");
    const [, part] = byLowerCase(tryParseJson(holder.data.content)).get(path.toLowerCase()) ?? [];
    if (typeof part !== "string") throw missing("which does not hold that file");
    if (!BASE64_URL.test(part)) throw new SiteError(400, "Invalid file encoding");
    // A copy, since a piece of a string keeps the whole transaction alive.
    return structuredClone(part);
  }
}
