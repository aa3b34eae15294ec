import {
  type DocumentNode,
  GraphQLError,
  getNamedType,
  getOperationAST,
  Kind,
  type OperationDefinitionNode,
  parse,
  parseType,
  Source,
  type VariableNode,
  visit,
} from "graphql";
import { LRUCache } from "lru-cache";
import { isAddress } from "../../../protocol/address.js";
import { absintheObjections } from "./absinthe-rules.js";
import {
  type ArgumentSite,
  argumentSites,
  literalError,
  nullObjections,
  type Variables,
  variableErrors,
} from "./arguments.js";
import { checkExpansion, checkText, MAX_DOCUMENT_LENGTH } from "./limits.js";
import type { Objection } from "./objections.js";
import { findRepeatedKeys, withLastFirst } from "./repeated-keys.js";
import { structureErrors, withSchemaNames } from "./rules.js";

/** An operation that is ready to execute. */
export interface Operation {
  readonly document: DocumentNode;
  readonly definition: OperationDefinitionNode;
  readonly variables: Variables;
  /** Of the text. */
  readonly length: number;
  readonly objections: readonly Objection[];
}

export interface Refused {
  readonly errors: readonly GraphQLError[];
}

interface Checked {
  /** As it was written. */
  readonly written: DocumentNode;
  /** With a variable in place of each address. */
  readonly runnable: DocumentNode;
  readonly sites: readonly ArgumentSite[];
  readonly objections: readonly Objection[];
}

const ADDRESS_LITERAL = /"(0[0-3]0[0-5][0-9a-fA-F]{64}(?:[0-9a-fA-F]{64})?)"/g;
const MAX_OBJECTIONS = 10;
/** About how many bytes of memory a parsed document takes for each of its characters. */
export const BYTES_PER_CHARACTER = 200;
const CACHED_CHARACTERS = 128 * 1024;

// Clients write addresses into their documents, so documents that differ only in those share an entry.
const cache = new LRUCache<string, Checked>({
  maxSize: CACHED_CHARACTERS,
  sizeCalculation: (_, key) => key.length + 1,
});

/** No client can write this name, since it is not a name in GraphQL. */
const variableAt = (offset: number) => `@${offset}`;

function withAddressVariables(document: DocumentNode, offsets: ReadonlySet<number>): DocumentNode {
  const variable = (offset: number): VariableNode => ({
    kind: Kind.VARIABLE,
    name: { kind: Kind.NAME, value: variableAt(offset) },
  });
  const type = parseType("Address");
  const added = [...offsets].map((offset) => ({ kind: Kind.VARIABLE_DEFINITION, variable: variable(offset), type }));
  return visit(document, {
    StringValue: ({ loc }) => (loc && offsets.has(loc.start) ? variable(loc.start) : undefined),
    OperationDefinition: {
      leave: (node) => ({ ...node, variableDefinitions: [...(node.variableDefinitions ?? []), ...added] }),
    },
  });
}

/** Throws a `GraphQLError` for bad syntax, and for a document that is over a limit. */
function check(text: string, key: string, addresses: Variables): Checked | Refused {
  // A piece of a string keeps the whole alive, and the cache must not keep requests.
  const source = new Source(structuredClone(text));
  checkText(source);
  const written = withSchemaNames(parse(source));
  checkExpansion(written);
  const sites = argumentSites(written);
  const errors = [...structureErrors(written), ...sites.flatMap((site) => literalError(site) ?? [])];
  if (errors.length > 0) return { errors };
  const offsets = sites.flatMap(({ definition, given }) => {
    const offset = given?.value.loc?.start ?? -1;
    return getNamedType(definition.type).name === "Address" && variableAt(offset) in addresses ? [offset] : [];
  });
  const repeated = findRepeatedKeys(written);
  const runnable = withAddressVariables(repeated.isAmbiguous ? withLastFirst(written) : written, new Set(offsets));
  const objections = [...absintheObjections(written, MAX_OBJECTIONS), ...repeated.objections].slice(0, MAX_OBJECTIONS);
  const checked = { written, runnable, sites, objections };
  // Something that looks like an address anywhere else would be lost to the next document.
  if (offsets.length === Object.keys(addresses).length && !repeated.isAmbiguous)
    cache.set(structuredClone(key), checked);
  return checked;
}

function lookUp(text: string): (Checked | Refused) & { addresses: Variables } {
  const addresses: Record<string, string> = {};
  // Blanking keeps the length, and so the places that errors name.
  const blank = (literal: string, digits: string, offset: number) => {
    if (!isAddress(digits)) return literal;
    addresses[variableAt(offset)] = digits;
    return `"${"0".repeat(digits.length)}"`;
  };
  const blanked = text.length > MAX_DOCUMENT_LENGTH ? text : text.replace(ADDRESS_LITERAL, blank);
  const key = `${Object.keys(addresses)} ${blanked}`;
  try {
    return { addresses, ...(cache.get(key) ?? check(text, key, addresses)) };
  } catch (error) {
    if (error instanceof GraphQLError) return { addresses, errors: [error] };
    throw error;
  }
}

export function prepare(text: string, given: Variables, operationName?: string): Operation | Refused {
  const found = lookUp(text);
  if ("errors" in found) return { errors: found.errors };
  const written = getOperationAST(found.written, operationName);
  const definition = getOperationAST(found.runnable, operationName);
  if (!written || !definition) {
    const message = "Must provide a valid operation name if query contains multiple operations.";
    return { errors: [new GraphQLError(message)] };
  }
  const variables: Record<string, unknown> = Object.assign(Object.create(null), found.addresses);
  for (const { variable } of written.variableDefinitions ?? []) {
    const name = variable.name.value;
    if (Object.hasOwn(given, name)) variables[name] = given[name];
  }
  const errors = variableErrors(found.sites, written, variables);
  if (errors.length > 0) return { errors };
  const objections = [...found.objections, ...nullObjections(found.sites, written, variables).slice(0, MAX_OBJECTIONS)];
  return { document: found.runnable, definition, variables, length: text.length, objections };
}
