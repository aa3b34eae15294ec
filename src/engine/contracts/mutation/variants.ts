import { compileContract } from "../../../language/compile-contract.js";
import { innerFilesOf, Origin, type Written } from "../../../language/syntax/origin.js";
import type { Span } from "../../../language/syntax/tree.js";
import { Pattern, type Word, wordsOf } from "../../../language/template/match-template.js";
import type { Contract } from "../../../protocol/contract/contract.js";
import { InvalidContract } from "../../../protocol/contract/failure.js";
import { lazy } from "../../../support/lazy.js";
import type { Edit, EditedFile } from "./plan.js";

/** A script on a chain, with what its node knows of where it came from. */
export interface Deployed {
  readonly code: string;
  readonly origin: Origin | undefined;
  readonly hasFile: boolean;
}

/** A deployed script with one edit of its file. */
export interface Variant {
  readonly edit: Edit;
  /** In the deployed code. A file may be filled into it more than once. */
  readonly reach: readonly Span[];
  /** Undefined if it could not be deployed. */
  readonly compiled: () => Contract | undefined;
  /** The same, counting for coverage. */
  readonly counting: () => Contract | undefined;
}

/** Gives edited code the places of the code that it was, so that errors and coverage keep their lines. */
class EditedOrigin extends Origin {
  constructor(
    private readonly base: Origin,
    private readonly replaced: readonly Span[],
    private readonly length: number,
  ) {
    super({ text: base.template, inner: base.inner }, []);
  }

  override spanOf({ start, end }: Span): Written {
    return this.base.spanOf({ start: this.offsetBefore(start), end: this.offsetBefore(end) });
  }

  private offsetBefore(edited: number): number {
    let offset = edited;
    for (const { start, end } of this.replaced) {
      if (offset < start + this.length) return Math.min(offset, end);
      offset += end - start - this.length;
    }
    return offset;
  }
}

const originOfPlain = (text: string) =>
  new Origin({ text }, [{ start: 0, from: { start: 0, end: text.length }, isFilling: false }]);

/** Where a span of a file is in the code. `written` has each word's offset in that file, if it is from there. */
function place({ start, end }: Span, words: readonly Word[], written: readonly (number | undefined)[]): Span[] {
  const spans: Span[] = [];
  let from: number | undefined;
  for (const [at, offset] of written.entries()) {
    if (offset === undefined) continue;
    const word = words[at] as Word;
    if (offset < start || offset >= end) {
      from = undefined;
      continue;
    }
    if (from === undefined) from = offset === start ? word.start : (words[at - 1]?.end ?? 0);
    else spans.pop();
    spans.push({ start: from, end: written[at + 1] === end ? (words[at + 1] as Word).start : word.end });
  }
  return spans;
}

function compileEdited(code: string, base: Origin, spans: readonly Span[], { replacement }: Edit, coverage: boolean) {
  if (spans.length === 0) return undefined;
  const edited = spans.reduceRight(
    (text, { start, end }) => text.slice(0, start) + replacement + text.slice(end),
    code,
  );
  try {
    return compileContract(edited, { coverage, origin: new EditedOrigin(base, spans, replacement.length) });
  } catch (error) {
    if (error instanceof InvalidContract) return undefined;
    throw error;
  }
}

/** One for each edit of each file that the code was made from. */
export function variantsOf(deployed: Deployed, files: readonly EditedFile[]): Variant[] {
  const words = lazy(() => wordsOf(deployed.code));
  const known = deployed.origin ?? originOfPlain(deployed.code);
  const texts = [known.template, ...innerFilesOf(known).map(({ text }) => text)];
  return files.flatMap(({ text, edits }) => {
    // A test may read a file, and even fill it in, by itself.
    const origin = texts.includes(text) ? known : !deployed.hasFile && new Pattern(text).match(words());
    if (!origin) return [];
    const written = words().map((word) => {
      const { start, inner } = origin.spanOf(word);
      return (inner?.text ?? origin.template) === text ? start : undefined;
    });
    return edits.map((edit) => {
      const compile = (coverage: boolean) =>
        compileEdited(deployed.code, origin, place(edit, words(), written), edit, coverage);
      const reach = place(edit.reach, words(), written);
      return { edit, reach, compiled: lazy(() => compile(false)), counting: () => compile(true) };
    });
  });
}
