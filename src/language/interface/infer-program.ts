import { flatten } from "../check/expression.js";
import type { ActionDeclaration, ConditionDeclaration, FunctionDeclaration, Program } from "../check/program.js";
import { BALANCE_TYPE, TRANSACTION_TYPE } from "../library/constants.js";
import { ExecutionPath } from "./execution-path.js";
import { Facts, Fuel, OutOfFuel, type Term } from "./facts.js";
import { bind, Inference } from "./inference.js";
import { TRUTHY_VALUES } from "./operations.js";
import { ANY, join, Kind, mapOf, may, meet, NEVER, NIL, type Shape } from "./shape.js";
import { shapeOfType } from "./shape-types.js";
import { StateModel } from "./state-model.js";

export interface Signature {
  readonly args: readonly Shape[];
  readonly result?: Shape;
}

export interface Variable {
  readonly name: string;
  readonly shape: Shape;
}

export interface Findings {
  /** Without those that no call gets through. */
  readonly signatures: ReadonlyMap<ActionDeclaration | FunctionDeclaration, Signature>;
  readonly state: ReadonlyMap<string, Shape>;
  /** What the code may write under any key, a computed one too. */
  written?(key: string): Shape;
  /** If asked for: each variable by the offset at which it is read, assigned or bound. */
  readonly variables?: ReadonlyMap<number, Variable>;
}

const FUEL = 3_000_000;
/** The fields of a condition that can be nil, so that a rule which gives nil can pass. */
const NIL_FIELDS = new Set(["authorized_keys", "secrets", "timestamp"]);

/** Finds nothing at all in a contract that would take too long, as half a search proves nothing. */
export function inferProgram(program: Program, { withVariables = false } = {}): Findings {
  try {
    return new Search(program, withVariables ? new Map() : undefined).complete();
  } catch (error) {
    if (error instanceof OutOfFuel) return { signatures: new Map(), state: new Map() };
    throw error;
  }
}

class Search {
  private readonly fuel = new Fuel(FUEL);
  private readonly state = new StateModel();
  private readonly signatures = new Map<ActionDeclaration | FunctionDeclaration, Signature>();
  private readonly transaction = shapeOfType(TRANSACTION_TYPE);
  private readonly contract = mapOf(ANY, new Map(this.transaction.fields).set("balance", shapeOfType(BALANCE_TYPE)));

  constructor(
    private readonly program: Program,
    private readonly variables?: Map<number, Variable>,
  ) {}

  /** Actions read what actions write, so they are followed again until the state stops growing. */
  complete(): Findings {
    const { program, state, signatures } = this;
    do {
      for (let round = 0; this.followActions(round); ) round++;
      for (const declared of program.functions.values()) if (declared.isExported) this.followFunction(declared);
      this.fuel.burn(state.size * state.keys.length);
    } while (state.admitUnwritten());
    const written = (start: string) => state.read({ start, isWhole: true });
    const stateShapes = new Map(state.keys.map((key) => [key, written(key)]));
    if (this.variables) this.followTheRest();
    return { signatures, state: stateShapes, written, variables: this.variables };
  }

  /** What no interface depends on: the inherit condition, and private functions that nothing has called. */
  private followTheRest(): void {
    const { functions, conditions } = this.program;
    for (const declared of functions.values()) {
      if (declared.isExported) continue;
      const isReached = flatten(declared.body.root).some(({ start }) => this.variables?.has(start));
      this.followFunction(declared, !isReached);
    }
    const inherit = conditions.get("inherit");
    if (!inherit) return;
    const inference = this.newInference();
    const path = new ExecutionPath(new Facts(this.fuel), new Map());
    pass(inherit, inference, path, () =>
      bind(["previous", "next"], [{ shape: this.contract }, { shape: this.contract }]),
    );
    this.noteVariables(inference, path.facts);
  }

  private newInference(): Inference {
    return new Inference(this.program.functions, this.state, this.variables && []);
  }

  /** What a run needs later on tells of a value wherever it stood. */
  private noteVariables({ sightings = [] }: Inference, facts: Facts): void {
    for (const { name, start, value, shape } of sightings) {
      const narrowed = facts.isPossible ? meet(shape, facts.of(value)) : shape;
      const earlier = this.variables?.get(start)?.shape ?? NEVER;
      this.variables?.set(start, { name, shape: join(earlier, narrowed.kinds === 0 ? shape : narrowed) });
    }
  }

  private followActions(round: number): boolean {
    const { actions, conditions } = this.program;
    let hasGrown = false;
    for (const [key, action] of actions) {
      const inference = this.newInference();
      const args = unknownArguments(action);
      const { kind } = action.trigger;
      const transaction = { shape: kind === "transaction" || kind === "oracle" ? this.transaction : NIL };
      const terms = [...args, transaction, { shape: this.contract }];
      const globals = (names: readonly string[]) => bind([...names, "transaction", "contract"], terms);
      const path = new ExecutionPath(new Facts(this.fuel), new Map());
      const condition = conditions.get(key);
      if (condition) pass(condition, inference, path, globals);
      path.globals = globals(action.parameters);
      inference.run(action.body, [], [], path);
      const { facts } = path;
      this.noteVariables(inference, facts);
      if (!facts.isPossible) continue;
      this.signatures.set(action, { args: args.map((argument) => facts.of(argument)) });
      for (const { key, value, shape } of inference.writes) {
        // A write counts only if the whole action succeeds, so later uses of an argument tell of it too.
        const written = args.includes(value) ? meet(shape, facts.of(value)) : shape;
        this.fuel.burn(written.size);
        if (this.state.write(key, written, round)) hasGrown = true;
      }
    }
    return hasGrown;
  }

  private followFunction(declared: FunctionDeclaration, notesVariables = true): void {
    const args = unknownArguments(declared);
    const globals = bind(["contract"], [{ shape: this.contract }]);
    if (!declared.isExported) globals.set("transaction", { term: { shape: this.transaction }, isSure: true });
    const path = new ExecutionPath(new Facts(this.fuel), globals);
    const inference = this.newInference();
    const result = inference.run(declared.body, declared.parameters, args, path);
    const { facts } = path;
    if (notesVariables) this.noteVariables(inference, facts);
    if (facts.isPossible)
      this.signatures.set(declared, { args: args.map((each) => facts.of(each)), result: facts.of(result) });
  }
}

function unknownArguments({ parameters }: ActionDeclaration | FunctionDeclaration): Term[] {
  return parameters.map(() => ({ shape: ANY }));
}

/** Leaves in `path` the calls that the condition lets through. */
function pass(
  condition: ConditionDeclaration,
  inference: Inference,
  path: ExecutionPath,
  globals: (parameters: readonly string[]) => ExecutionPath["globals"],
): void {
  const rules = "body" in condition ? new Map([["", condition]]) : condition.fields;
  for (const [field, { body }] of rules) {
    if (field === "origin_family") continue;
    path.globals = globals(condition.parameters);
    const result = inference.run(body, [], [], path);
    if (!NIL_FIELDS.has(field) || !may(path.facts.of(result), Kind.nil)) path.facts.narrow(result, TRUTHY_VALUES);
  }
}
