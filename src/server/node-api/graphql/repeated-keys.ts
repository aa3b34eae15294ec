import {
  type DocumentNode,
  type FieldNode,
  type GraphQLNamedType,
  getNamedType,
  isObjectType,
  Kind,
  print,
  type SelectionSetNode,
  visit,
} from "graphql";
import { fragmentsOf } from "./limits.js";
import { crashesThere, type Objection } from "./objections.js";
import { schema } from "./schema.js";

// Absinthe lets different fields share a key of the answer. The last of them gives its value.

export interface RepeatedKeys {
  /** Whether it matters which of the fields under some key is answered. */
  readonly isAmbiguous: boolean;
  readonly objections: readonly Objection[];
}

const keyOf = ({ alias, name }: FieldNode) => (alias ?? name).value;
const signatureOf = (field: FieldNode) => `${field.name.value}(${field.arguments?.map(print).sort()})`;

function typeOf(parent: GraphQLNamedType | null | undefined, { name }: FieldNode) {
  return isObjectType(parent) ? getNamedType(parent.getFields()[name.value]?.type) : undefined;
}

function onlyLastAnswers(key: string): Objection {
  const message = `A GraphQL query asks for different things under the key "${key}". Only the last is answered, as on the real node`;
  return { code: "graphql-repeated-key", message, hint: "Give each of them an alias of its own." };
}

/** For a valid document within the limits. */
export function findRepeatedKeys(document: DocumentNode): RepeatedKeys {
  const fragments = fragmentsOf(document);
  const objections: Objection[] = [];
  let isAmbiguous = false;

  function fieldsIn(set: SelectionSetNode | undefined, type?: GraphQLNamedType | null): FieldNode[] {
    return (set?.selections ?? []).flatMap((selection) => {
      if (selection.kind === Kind.FIELD) return selection;
      const fragment = selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments.get(selection.name.value);
      const applies = !type || !fragment?.typeCondition || fragment.typeCondition.name.value === type.name;
      return applies ? fieldsIn(fragment?.selectionSet, type) : [];
    });
  }

  function check(key: string, fields: readonly FieldNode[], parent?: GraphQLNamedType | null): void {
    const last = fields.at(-1) as FieldNode;
    const type = typeOf(parent, last);
    const below = fields.flatMap((field) => fieldsIn(field.selectionSet, typeOf(parent, field)));
    if (fields.length > 1) {
      const differ = new Set(fields.map(signatureOf)).size > 1;
      // Equal addresses may differ in the next document that shares this one's entry in the cache.
      isAmbiguous ||= differ || Boolean(last.arguments?.length);
      // With @skip or @include, only one of them may be meant at a time.
      if (differ && !fields.some(({ directives }) => directives?.length)) {
        const isStray = (field: FieldNode) => !field.name.value.startsWith("__") && !typeOf(type, field);
        const cause = `fields of different types under the key "${key}"`;
        const crashes = isObjectType(type) && below.some(isStray);
        objections.push(crashes ? crashesThere(cause, onlyLastAnswers(key).hint, fields) : onlyLastAnswers(key));
      }
    }
    walk(below, type);
  }

  function walk(fields: readonly FieldNode[], parent?: GraphQLNamedType | null): void {
    const byKey = new Map<string, FieldNode[]>();
    for (const field of fields) {
      const sharing = byKey.get(keyOf(field)) ?? [];
      byKey.set(keyOf(field), sharing);
      sharing.push(field);
    }
    for (const [key, sharing] of byKey) check(key, sharing, parent);
  }

  for (const definition of document.definitions) {
    if (definition.kind !== Kind.OPERATION_DEFINITION) continue;
    const root = schema().getRootType(definition.operation);
    walk(fieldsIn(definition.selectionSet, root), root);
  }
  return { isAmbiguous, objections };
}

/** graphql-js answers the first field under a key. */
export function withLastFirst(document: DocumentNode): DocumentNode {
  return visit(document, {
    SelectionSet: { leave: (node) => ({ ...node, selections: node.selections.toReversed() }) },
  });
}
