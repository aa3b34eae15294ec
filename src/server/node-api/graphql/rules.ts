import {
  type ASTVisitor,
  type DocumentNode,
  ExecutableDefinitionsRule,
  FragmentsOnCompositeTypesRule,
  GraphQLError,
  isObjectType,
  Kind,
  KnownDirectivesRule,
  KnownFragmentNamesRule,
  KnownTypeNamesRule,
  LoneAnonymousOperationRule,
  MaxIntrospectionDepthRule,
  NoUndefinedVariablesRule,
  NoUnusedFragmentsRule,
  NoUnusedVariablesRule,
  ScalarLeafsRule,
  SingleFieldSubscriptionsRule,
  UniqueArgumentNamesRule,
  UniqueFragmentNamesRule,
  UniqueOperationNamesRule,
  UniqueVariableNamesRule,
  type ValidationContext,
  VariablesAreInputTypesRule,
  validate,
  visit,
} from "graphql";
import { lazy } from "../../../support/lazy.js";
import { didYouMean } from "../../../support/suggest.js";
import { schema } from "./schema.js";

// How Absinthe, the real node's GraphQL engine, reads a document. Arguments' values are checked in arguments.ts.

const snakeCase = (name: string) => name.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_").toLowerCase();

const namesBySnakeCase = lazy(() => {
  const fields = Object.values(schema().getTypeMap()).flatMap((type) =>
    isObjectType(type) ? Object.values(type.getFields()) : [],
  );
  const names = fields.flatMap(({ name, args }) => [name, ...args.map((argument) => argument.name)]);
  return new Map(names.map((name) => [snakeCase(name), name]));
});

/** Fields and arguments may be written in snake case. A field is answered under the name that it was written with. */
export function withSchemaNames(document: DocumentNode): DocumentNode {
  return visit(document, {
    leave(node) {
      if (node.kind !== Kind.FIELD && node.kind !== Kind.ARGUMENT) return undefined;
      const value = namesBySnakeCase().get(snakeCase(node.name.value));
      if (value === undefined || value === node.name.value) return undefined;
      const name = { ...node.name, value };
      return node.kind === Kind.FIELD ? { ...node, name, alias: node.alias ?? node.name } : { ...node, name };
    },
  });
}

function knownNames(context: ValidationContext): ASTVisitor {
  return {
    OperationDefinition(node) {
      if (!context.getType())
        context.reportError(new GraphQLError(`Operation "${node.operation}" not supported`, { nodes: node }));
    },
    Field(node) {
      const parent = context.getParentType();
      if (!isObjectType(parent) || context.getFieldDef()) return;
      const name = node.name.value;
      const hint = didYouMean(name, Object.keys(parent.getFields()));
      const message = `Cannot query field "${name}" on type "${parent.name}".${hint}`;
      context.reportError(new GraphQLError(message, { nodes: node }));
    },
    Argument(node) {
      const [directive, field] = [context.getDirective(), context.getFieldDef()];
      if (context.getArgument() || !(directive ?? field)) return;
      const owner = directive
        ? `directive "@${directive.name}"`
        : `field "${field?.name}" of type "${context.getParentType()?.name}"`;
      context.reportError(new GraphQLError(`Unknown argument "${node.name.value}" on ${owner}.`, { nodes: node }));
    },
  };
}

const RULES = [
  knownNames,
  ExecutableDefinitionsRule,
  UniqueOperationNamesRule,
  LoneAnonymousOperationRule,
  SingleFieldSubscriptionsRule,
  KnownTypeNamesRule,
  FragmentsOnCompositeTypesRule,
  VariablesAreInputTypesRule,
  ScalarLeafsRule,
  UniqueFragmentNamesRule,
  KnownFragmentNamesRule,
  NoUnusedFragmentsRule,
  UniqueVariableNamesRule,
  NoUndefinedVariablesRule,
  NoUnusedVariablesRule,
  KnownDirectivesRule,
  UniqueArgumentNamesRule,
  MaxIntrospectionDepthRule,
];

export function structureErrors(document: DocumentNode): GraphQLError[] {
  // Absinthe names a variable without its dollar sign.
  return validate(schema(), document, RULES).map(
    ({ message, nodes }) => new GraphQLError(message.replace(/^Variable "\$/, 'Variable "'), { nodes }),
  );
}
