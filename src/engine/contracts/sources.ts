import { LRUCache } from "lru-cache";
import type { Code } from "../../chain/store/codes.js";
import { innerFilesOf, keyOfTemplate, type Origin, type Template } from "../../language/syntax/origin.js";
import { MAX_TOKENS } from "../../language/syntax/tokenize.js";
import { fillTemplate } from "../../language/template/fill-template.js";
import { Pattern, wordsOf } from "../../language/template/match-template.js";
import { findUses } from "../../language/template/placeholders.js";
import type { Address } from "../../protocol/address.js";
import type { Contract } from "../../protocol/contract/contract.js";
import type { ValueMap } from "../../protocol/value/value.js";
import { compile } from "./compile.js";
import { Mutation } from "./mutation/mutation.js";

const MAX_BYTES_KEPT = 16 * 1024 * 1024;
const LEAST_BYTES = 1024;
const MOST_PATTERNS = 200;

interface Deployment {
  readonly code: string;
  readonly file: string;
}

/** Bounded by size alone, since a cache with a `max` makes all its room at once, and tests start many nodes. */
function cacheOf<Key extends string, T extends Origin | Deployment | string | false>(
  bytesOf: (kept: T, key: Key) => number,
) {
  const sizeCalculation = (kept: T, key: Key) => LEAST_BYTES + bytesOf(kept, key);
  return new LRUCache<Key, T>({ maxSize: MAX_BYTES_KEPT, sizeCalculation });
}

const bySource = <T extends Origin | string | false>() =>
  cacheOf<string, T>((kept, source) => source.length + (typeof kept === "object" ? kept.size : 0));

/** Where deployed scripts came from: their files, and the templates that they were filled in from. */
export class Sources {
  private readonly mutation = Mutation.current();
  private readonly files = bySource<string>();
  private readonly patterns = new LRUCache<string, Pattern>({
    maxSize: MAX_TOKENS,
    sizeCalculation: ({ weight }) => Math.max(weight, MAX_TOKENS / MOST_PATTERNS),
  });
  /** Of the code that `fill` wrote, which is exact. */
  private readonly filled = bySource<Origin>();
  /** Of any other code, by the patterns known so far; false if it fits none. */
  private readonly recognised = bySource<Origin | false>();
  /** By genesis address, since two files may hold the same code. */
  private readonly deployments = cacheOf<Address, Deployment>(({ code }) => code.length);
  /** Of code that came by an upgrade: the file of the code before it, or "". */
  private readonly replaced = bySource<string>();

  /** The text of each file that a set-up has named. */
  private readonly setUpFiles = cacheOf<string, string>((text) => text.length);

  /** Says which file a script or a template came from. All code that fits a template is then taken to be its. */
  name(source: string, file: string | undefined, inner?: Template["inner"]): void {
    if (findUses(source).length > 0) this.learn({ text: source, file, inner });
    else if (file) this.files.set(source, file);
  }

  /** The code to deploy for a script or a template. Throws `InvalidContract` for a missing or an unknown name. */
  fill(source: string, define: ValueMap | undefined, file: string | undefined): string {
    const { code, origin } = fillTemplate(source, define);
    if (origin) {
      for (const template of origin.handedOut) this.learn(template);
      this.learn({ text: source, file, inner: origin.inner });
      this.filled.set(code, origin);
      this.files.delete(code);
    } else if (file) this.files.set(source, file);
    return code;
  }

  noteDeployment(genesis: Address, { code }: Code, file: string | undefined): void {
    if (code && file) this.deployments.set(genesis, { code, file });
    else this.deployments.delete(genesis);
  }

  /** For code that a set-up wants on a chain, once it is filled in. */
  noteSetUp(genesis: Address, code: Code, file: string | undefined): void {
    this.noteDeployment(genesis, code, file);
    const origin = this.filled.get(code.code);
    const own = { text: origin?.template ?? code.code, file, inner: origin?.inner };
    for (const template of [own, ...(origin?.handedOut ?? [])])
      for (const { text, file } of [template, ...innerFilesOf(template)])
        if (text && file) this.setUpFiles.set(file, text);
  }

  setUpScripts(): { source: string; file: string }[] {
    return [...this.setUpFiles.entries()].reverse().map(([file, source]) => ({ source, file }));
  }

  noteUpgrade(genesis: Address, before: Code, { code }: Code): void {
    if (before.code && code)
      this.replaced.set(code, this.fileOf(before.code, genesis) ?? this.fileReplacedBy(before.code) ?? "");
  }

  fileReplacedBy(code: string): string | undefined {
    return this.replaced.get(code);
  }

  /** The file that this very contract got this code from, if this node was told. */
  deployedFileOf(code: string, genesis: Address | undefined): string | undefined {
    const deployment = genesis === undefined ? undefined : this.deployments.get(genesis);
    return deployment?.code === code ? deployment.file : undefined;
  }

  originOf(code: string): Origin | undefined {
    if (this.patterns.size === 0 && this.filled.size === 0) return undefined;
    const origin = this.filled.get(code) ?? this.recognised.get(code) ?? this.recognise(code);
    const ownFile = this.files.get(code);
    // A script with a file of its own only happens to fit.
    return origin && (!ownFile || ownFile === this.files.get(origin.template)) ? origin : undefined;
  }

  /** The text that the lines in its errors, traces and coverage refer to, if that is not the code itself. */
  templateOf(code: string): string | undefined {
    return this.originOf(code)?.template;
  }

  fileOf(code: string, genesis?: Address): string | undefined {
    const own = this.deployedFileOf(code, genesis);
    if (own) return own;
    const template = this.templateOf(code);
    return (template && this.files.get(template)) || this.files.get(code);
  }

  /** Throws `InvalidContract`. */
  compile(code: Code, strict = false): Contract {
    if (code.contract) return compile(code, strict);
    const origin = this.originOf(code.code);
    return this.toRun(compile(code, strict, origin), code.code, origin);
  }

  /** The compiled script itself, unless `devnode mutate` runs the tests. */
  toRun(contract: Contract, code: string, origin: Origin | undefined): Contract {
    return this.mutation?.standIn(contract, { code, origin, hasFile: this.fileOf(code) !== undefined }) ?? contract;
  }

  private learn(template: Template): void {
    for (const { text, file } of [template, ...innerFilesOf(template)]) if (file) this.files.set(text, file);
    const key = keyOfTemplate(template);
    if (this.patterns.get(key)) return;
    this.patterns.set(key, new Pattern(template));
    this.recognised.clear();
  }

  /** Of several templates that fit, the one that says most. */
  private recognise(code: string): Origin | false {
    const words = this.patterns.has(code) ? [] : wordsOf(code);
    let origin: Origin | undefined;
    for (const pattern of [...this.patterns.values()].sort((a, b) => b.fixedWords - a.fixedWords)) {
      origin ??= pattern.match(words);
    }
    this.recognised.set(code, origin ?? false);
    return origin ?? false;
  }
}
