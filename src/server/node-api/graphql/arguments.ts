import {
  type ArgumentNode,
  type ASTNode,
  coerceInputValue,
  type DirectiveNode,
  type DocumentNode,
  type FieldNode,
  type GraphQLArgument,
  GraphQLError,
  type GraphQLInputType,
  getNamedType,
  getNullableType,
  isEnumType,
  isNonNullType,
  isSpecifiedScalarType,
  Kind,
  type OperationDefinitionNode,
  print,
  TypeInfo,
  typeFromAST,
  type VariableDefinitionNode,
  valueFromAST,
  visit,
  visitWithTypeInfo,
} from "graphql";
import { crashesThere, type Objection, refusedThere } from "./objections.js";
import { schema } from "./schema.js";

export type Variables = Readonly<Record<string, unknown>>;

/** A place where an argument is given, or must be. */
export interface ArgumentSite {
  readonly definition: GraphQLArgument;
  readonly owner: FieldNode | DirectiveNode;
  readonly given?: ArgumentNode;
}

export function argumentSites(document: DocumentNode): ArgumentSite[] {
  const types = new TypeInfo(schema());
  const sites: ArgumentSite[] = [];
  const collect = (owner: ArgumentSite["owner"], definitions: readonly GraphQLArgument[] = []) => {
    for (const definition of definitions) {
      const given = owner.arguments?.find(({ name }) => name.value === definition.name);
      if (given || isNonNullType(definition.type)) sites.push({ definition, owner, given });
    }
  };
  visit(
    document,
    visitWithTypeInfo(types, {
      Field: (node) => collect(node, types.getFieldDef()?.args),
      Directive: (node) => collect(node, types.getDirective()?.args),
    }),
  );
  return sites;
}

const at = (node: ASTNode, message: string) => new GraphQLError(message, { nodes: node });

const foundNull = ({ definition: { name, type }, owner, given }: ArgumentSite) =>
  at(given ?? owner, `In argument "${name}": Expected type "${type}", found null.`);

const invalidValue = (given: ArgumentNode) =>
  at(given, `Argument "${given.name.value}" has invalid value ${print(given.value).slice(0, 200)}.`);

/** The fault of an argument that is written out or left out. */
export function literalError(site: ArgumentSite): GraphQLError | undefined {
  const { definition, given } = site;
  if (!given) return definition.defaultValue === undefined ? foundNull(site) : undefined;
  if (given.value.kind === Kind.VARIABLE) return undefined;
  return valueFromAST(given.value, definition.type) === undefined ? invalidValue(given) : undefined;
}

/** Absinthe's words for a variable whose type does not fit where it is used. */
export function misfitOf(
  { name }: OperationDefinitionNode,
  declared: VariableDefinitionNode,
  wanted: GraphQLInputType,
) {
  const subject = name ? `In operation \`${name.value}\`, variable` : "Variable";
  return `${subject} \`${print(declared.variable)}\` of type \`${print(declared.type)}\` found as input to argument of type \`${wanted}\`.`;
}

function valueError(site: ArgumentSite, given: ArgumentNode, declared: VariableDefinitionNode, value: unknown) {
  const { type } = site.definition;
  if (value === undefined && declared.defaultValue)
    return valueFromAST(declared.defaultValue, type) === undefined ? invalidValue(given) : undefined;
  if (value === undefined || value === null) return isNonNullType(type) ? foundNull(site) : undefined;
  let isValid = true;
  coerceInputValue(value, getNullableType(type), () => {
    isValid = false;
  });
  return isValid ? undefined : invalidValue(given);
}

function errorsAt(site: ArgumentSite, operation: OperationDefinitionNode, variables: Variables): GraphQLError[] {
  const { definition, given } = site;
  if (given?.value.kind !== Kind.VARIABLE) return [];
  const name = given.value.name.value;
  const declared = operation.variableDefinitions?.find(({ variable }) => variable.name.value === name);
  if (!declared) return [];
  const ofValue = valueError(site, given, declared, variables[name]);
  const errors = ofValue ? [ofValue] : [];
  if (getNamedType(typeFromAST(schema(), declared.type)) !== getNamedType(definition.type))
    errors.push(at(given.value, misfitOf(operation, declared, definition.type)));
  return errors;
}

/** Absinthe reports a bad variable at each argument that takes it. */
export function variableErrors(
  sites: readonly ArgumentSite[],
  operation: OperationDefinitionNode,
  variables: Variables,
): GraphQLError[] {
  if (!operation.variableDefinitions?.length) return [];
  const errors = sites.flatMap((site) => errorsAt(site, operation, variables));
  for (const declared of operation.variableDefinitions) {
    const name = declared.variable.name.value;
    const value = variables[name] === undefined ? declared.defaultValue : variables[name];
    if (declared.type.kind === Kind.NON_NULL_TYPE && (value === undefined || value === null))
      errors.push(at(declared, `Variable "${name}": Expected non-null, found null.`));
  }
  return errors;
}

/** Unlike the built-in scalars, the real node's own take no null, even where the argument may be left out. */
export function nullObjections(
  sites: readonly ArgumentSite[],
  operation: OperationDefinitionNode,
  variables: Variables,
): Objection[] {
  const isNull = ({ value }: ArgumentNode) => {
    if (value.kind !== Kind.VARIABLE) return value.kind === Kind.NULL;
    const name = value.name.value;
    const declared = operation.variableDefinitions?.find(({ variable }) => variable.name.value === name);
    if (!declared) return false;
    return variables[name] === undefined ? declared.defaultValue?.kind === Kind.NULL : variables[name] === null;
  };
  return sites.flatMap(({ definition: { name, type }, given }) => {
    if (!given || isSpecifiedScalarType(getNamedType(type)) || !isNull(given)) return [];
    const hint = `Leave out the ${given.value.kind === Kind.VARIABLE ? "variable" : "argument"} instead of giving null.`;
    if (isEnumType(type)) return crashesThere(`null as the argument "${name}"`, hint, given);
    return refusedThere(invalidValue(given).message, hint, given);
  });
}
