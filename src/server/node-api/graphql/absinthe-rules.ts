import {
  type ASTNode,
  type ASTVisitor,
  type DocumentNode,
  type GraphQLCompositeType,
  type GraphQLInputType,
  type GraphQLType,
  getNullableType,
  isNonNullType,
  Kind,
  type OperationDefinitionNode,
  OperationTypeNode,
  TypeInfo,
  typeFromAST,
  ValidationContext,
  type VariableDefinitionNode,
  visit,
  visitInParallel,
  visitWithTypeInfo,
} from "graphql";
import { misfitOf } from "./arguments.js";
import { crashesThere, type Objection, refusedThere } from "./objections.js";
import { schema } from "./schema.js";

// Documents that graphql-js runs and Absinthe 1.7.0 does not. The reasons have Absinthe's wording.

type Rule = (context: ValidationContext, object: (objection: Objection) => void) => ASTVisitor;

const RESERVED_NAMES = new Set(["null", "true", "false", "repeatable"]);

const newerSyntax: Rule = (_, object) => {
  const described = ({ description }: { readonly description?: ASTNode }) => {
    if (description) object(refusedThere("syntax error before a description", "Write a # comment.", description));
  };
  return {
    OperationDefinition: described,
    FragmentDefinition: described,
    VariableDefinition: described,
    Name(node) {
      if (RESERVED_NAMES.has(node.value))
        object(refusedThere(`syntax error before: ${node.value}`, "Choose another name.", node));
    },
    StringValue(node) {
      if (node.loc?.source.body.slice(node.loc.start, node.loc.end).includes("\\u{"))
        object(refusedThere("A string has the escape \\u{…}", "Write the character itself.", node));
    },
  };
};

const NEWER_INTROSPECTION = new Set([
  "__Type.specifiedByURL",
  "__Type.isOneOf",
  "__InputValue.isDeprecated",
  "__InputValue.deprecationReason",
  "__Directive.isDeprecated",
  "__Directive.deprecationReason",
]);
const LISTS_WITH_DEPRECATED = new Set(["fields", "enumValues"]);

const newerIntrospection: Rule = (context, object) => {
  const hint = "Leave it out: the real node's introspection is older.";
  return {
    Field(node) {
      const [type, field] = [context.getParentType()?.name, node.name.value];
      if (NEWER_INTROSPECTION.has(`${type}.${field}`))
        object(refusedThere(`Cannot query field "${field}" on type "${type}".`, hint, node));
      const given = node.arguments?.find(({ name }) => name.value === "includeDeprecated");
      if (given && !LISTS_WITH_DEPRECATED.has(field))
        object(
          refusedThere(`Unknown argument "includeDeprecated" on field "${field}" of type "${type}".`, hint, given),
        );
    },
  };
};

const fragmentTypes: Rule = (context, object) => {
  function check(node: ASTNode, type: GraphQLType | undefined, parent?: GraphQLCompositeType | null): void {
    if (!type || !parent || type === parent) return;
    const reason = `Fragment spread has no type overlap with parent.
Parent possible types: ["${parent}"]
Spread possible types: ["${type}"]
`;
    object(refusedThere(reason, `Remove the fragment, or write it on ${parent}.`, node));
  }
  return {
    InlineFragment: (node) => check(node, context.getType() ?? undefined, context.getParentType()),
    FragmentSpread(node) {
      const fragment = context.getFragment(node.name.value);
      check(node, fragment ? typeFromAST(schema(), fragment.typeCondition) : undefined, context.getParentType());
    },
  };
};

const repeatedDirectives: Rule = (_, object) => ({
  enter(node) {
    const seen = new Set<string>();
    for (const directive of ("directives" in node && node.directives) || []) {
      const name = directive.name.value;
      if (seen.has(name))
        object(refusedThere(`Directive \`${name}' cannot be applied repeatedly.`, "Keep one of them.", directive));
      seen.add(name);
    }
  },
});

const subscriptionRoot: Rule = (_, object) => ({
  OperationDefinition(node) {
    if (node.operation !== OperationTypeNode.SUBSCRIPTION) return;
    const [first, second] = node.selectionSet.selections;
    const hint = "Select one field, directly under subscription.";
    if (second) object(refusedThere("Only one field is permitted on the root object when subscribing", hint, node));
    else if (first?.kind !== Kind.FIELD) object(crashesThere("a fragment at the root of a subscription", hint, first));
  },
});

function fits(declared: VariableDefinitionNode, type: GraphQLType, wanted: GraphQLInputType): boolean {
  if (getNullableType(type) !== getNullableType(wanted)) return false;
  return !isNonNullType(wanted) || isNonNullType(type) || declared.defaultValue !== undefined;
}

const variableTypes: Rule = (context, object) => ({
  OperationDefinition(operation: OperationDefinitionNode) {
    const declarations = new Map(operation.variableDefinitions?.map((each) => [each.variable.name.value, each]));
    for (const { node, type: wanted } of context.getRecursiveVariableUsages(operation)) {
      const name = node.name.value;
      const declared = declarations.get(name);
      const type = declared && typeFromAST(schema(), declared.type);
      if (!type || !wanted || fits(declared, type, wanted)) continue;
      object(refusedThere(misfitOf(operation, declared, wanted), `Declare it as $${name}: ${wanted}.`, node));
    }
  },
});

const RULES = [newerSyntax, newerIntrospection, fragmentTypes, repeatedDirectives, subscriptionRoot, variableTypes];

/** For a document that is otherwise valid. */
export function absintheObjections(document: DocumentNode, most: number): Objection[] {
  const objections: Objection[] = [];
  const object = (objection: Objection) => void (objections.length < most && objections.push(objection));
  const types = new TypeInfo(schema());
  const context = new ValidationContext(schema(), document, types, () => {});
  visit(document, visitWithTypeInfo(types, visitInParallel(RULES.map((rule) => rule(context, object)))));
  return objections;
}
