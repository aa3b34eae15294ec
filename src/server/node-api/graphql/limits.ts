import {
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  Lexer,
  type SelectionSetNode,
  type Source,
  TokenKind,
} from "graphql";

export const MAX_DOCUMENT_LENGTH = 512 * 1024;
export const MAX_TOKENS = 50_000;
export const MAX_DEPTH = 32;
/** Each of them reads the store, and aliases let one be asked for any number of times. */
export const MAX_ROOT_FIELDS = 500;
/** With every fragment written out. */
export const MAX_SELECTIONS = 20_000;
export const MAX_DEFINITIONS = 100;
/** The answer's budget does not see introspection, in which one selection may be answered for every field there is. */
const INTROSPECTION_WEIGHT = 20;

const OPENING = new Set([TokenKind.BRACE_L, TokenKind.BRACKET_L]);
const CLOSING = new Set([TokenKind.BRACE_R, TokenKind.BRACKET_R]);

const tooDeep = () => new GraphQLError(`The document is nested over ${MAX_DEPTH} deep`);

/** Comes before the parser, which recurses. */
export function checkText(source: Source): void {
  if (source.body.length > MAX_DOCUMENT_LENGTH)
    throw new GraphQLError(`The document is longer than ${MAX_DOCUMENT_LENGTH} characters`);
  const lexer = new Lexer(source);
  let depth = 0;
  for (let count = 1; lexer.advance().kind !== TokenKind.EOF; count++) {
    if (count > MAX_TOKENS) throw new GraphQLError(`The document has over ${MAX_TOKENS} tokens`);
    if (CLOSING.has(lexer.token.kind)) depth--;
    else if (OPENING.has(lexer.token.kind) && ++depth > MAX_DEPTH) throw tooDeep();
  }
}

export function fragmentsOf({ definitions }: DocumentNode): Map<string, FragmentDefinitionNode> {
  return new Map(
    definitions.flatMap((each) => (each.kind === Kind.FRAGMENT_DEFINITION ? [[each.name.value, each]] : [])),
  );
}

/** Follows the fragments, which can multiply a short document. It stops at the limit, so it is quick for any. */
export function checkExpansion(document: DocumentNode): void {
  const { definitions } = document;
  if (definitions.length > MAX_DEFINITIONS)
    throw new GraphQLError(`The document has over ${MAX_DEFINITIONS} operations and fragments`);
  const fragments = fragmentsOf(document);
  const used = new Set<FragmentDefinitionNode | undefined>();
  let selections = 0;
  let rootFields = 0;

  function walk(set: SelectionSetNode | undefined, depth: number, within: readonly string[], weight = 1): void {
    if (set && depth > MAX_DEPTH) throw tooDeep();
    for (const selection of set?.selections ?? []) {
      selections += weight;
      if (selections > MAX_SELECTIONS) throw new GraphQLError(`The document selects over ${MAX_SELECTIONS} fields`);
      if (selection.kind === Kind.FRAGMENT_SPREAD) {
        const name = selection.name.value;
        if (within.includes(name)) throw new GraphQLError(`Cannot spread fragment "${name}" within itself.`);
        used.add(fragments.get(name));
        walk(fragments.get(name)?.selectionSet, depth, [...within, name], weight);
      } else if (selection.kind === Kind.INLINE_FRAGMENT) {
        walk(selection.selectionSet, depth, within, weight);
      } else {
        if (depth === 1 && ++rootFields > MAX_ROOT_FIELDS)
          throw new GraphQLError(`The document has over ${MAX_ROOT_FIELDS} top-level fields and aliases`);
        const isIntrospection = selection.name.value.startsWith("__");
        walk(selection.selectionSet, depth + 1, within, isIntrospection ? INTROSPECTION_WEIGHT : weight);
      }
    }
  }

  for (const each of definitions) if (each.kind === Kind.OPERATION_DEFINITION) walk(each.selectionSet, 1, []);
  // Validation follows fragments that no operation uses too.
  for (const each of definitions) {
    if (each.kind === Kind.FRAGMENT_DEFINITION && !used.has(each)) walk(each.selectionSet, 2, []);
  }
}
