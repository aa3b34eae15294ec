import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { DRAWN_ACCOUNTS } from "../play/draw.js";
import type { Failure } from "../play/failures.js";
import type { Played } from "../play/player.js";
import type { Call, Step } from "../steps/step.js";
import type { World } from "../world/world.js";
import { nodeSource } from "./node-source.js";
import { formatDecimal, formatDuration } from "./story.js";

/** How a test begins. */
export interface Opening {
  /** They leave what the set-up gives in `fixture`, or each of its parts in a variable of its own. */
  readonly lines: readonly string[];
  readonly hasVariables: boolean;
}

const GIVEN_SET_UP: Opening = {
  lines: ["// setUp, invariants and steps are those that fuzz() was given.", "const fixture = await setUp(node);"],
  hasVariables: false,
};

const REFUSALS = `// A mended contract may refuse a call, which is no failure.
const unlessRefused = (error) => assert.ok(error instanceof ChainError, error);`;

const REDRAW = `const drawing = (...drawn) => {
  const [integer, amount, pick] = [() => drawn.shift(), () => drawn.shift(), (items) => items[drawn.shift()]];
  return { integer, amount, pick, account: () => pick(node.accounts.slice(0, ${DRAWN_ACCOUNTS})) };
};`;

const isName = (key: string) => /^[a-z_$][\w$]*$/i.test(key) && key !== "__proto__";
const member = (key: string) => (isName(key) ? `.${key}` : `[${/^\d+$/.test(key) ? key : JSON.stringify(key)}]`);

/** JavaScript for a value, in which `nameOf` may give an expression for a text. */
export function literal(value: Value, nameOf?: (text: string) => string | undefined): string {
  if (typeof value === "string") return nameOf?.(value) ?? JSON.stringify(value);
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? String(value) : `${value}n`;
  if (typeof value === "number") return Number.isInteger(value) ? `float(${value})` : String(value);
  if (isList(value)) return `[${value.map((item) => literal(item, nameOf)).join(", ")}]`;
  if (!(value instanceof ValueMap)) return String(value);
  const fields = value.entries().map(([key, field]) => {
    return `${isName(String(key)) ? key : `[${JSON.stringify(String(key))}]`}: ${literal(field, nameOf)}`;
  });
  return fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}";
}

/** A number's own spelling loses nothing up to 15 digits. */
function amount(number: number): string {
  const text = formatDecimal(number);
  return text.length > 16 ? `"${text}"` : text;
}

class TestWriter {
  /** The steps whose addresses later ones use. */
  private readonly used = new Set<number>();

  constructor(
    private readonly world: World,
    private readonly sequence: readonly Played[],
    private readonly opening: Opening,
  ) {}

  body(failure: Failure): string[] {
    const last = this.sequence.length - 1;
    const written = this.sequence.map(({ step }) => this.step(step));
    const lines = written.flatMap(({ before = [], main, after = [] }, at) => {
      const isKept = this.used.has(at) || (at === last && failure.kind !== "invariant");
      return [...before, `${isKept ? `const step${at + 1} = ` : ""}await ${main};`, ...after];
    });
    return [...lines, "", this.assertion(failure, `step${last + 1}`)];
  }

  private step(step: Step): { before?: string[]; main: string; after?: string[] } {
    switch (step.kind) {
      case "call":
        return { main: `${this.call(step)}.catch(unlessRefused)` };
      case "race":
        return {
          before: ["await node.setAutoEmit(false);", ...step.calls.map((call) => `await ${this.call(call)};`)],
          main: "node.emit({ race: true })",
          after: ["await node.setAutoEmit(true);"],
        };
      case "jump":
        return { main: `node.advanceTime("${formatDuration(step.seconds)}")` };
      case "price":
        return { main: `node.oracle({ usd: ${step.usd}, eur: ${step.eur} })` };
      case "custom": {
        const run = `steps${member(step.name)}(fixture, drawing(${step.args.join(", ")}), node)`;
        return { main: `Promise.resolve(${run}).catch(unlessRefused)` };
      }
    }
  }

  private call({ from, contract, action, args, uco, tokens, payee, content }: Call): string {
    const value = (each: Value) => literal(each, (text) => this.nameOf(text));
    const to = payee ? `to: ${value(payee)}, ` : "";
    const payments = tokens.map(({ token, tokenId, amount: sent }) => {
      return `{ ${to}token: ${value(token)}, ${tokenId ? `tokenId: ${tokenId}, ` : ""}amount: ${amount(sent)} }`;
    });
    const sender = this.handleOf(from) ?? `node.impersonate("${from}")`;
    const contents = content === "" ? [] : [`content: ${literal(content)}`];
    if (payee) {
      const transfers = [...(uco > 0 ? [`{ ${to}amount: ${amount(uco)} }`] : []), ...payments];
      const call = `{ contract: ${this.contract(contract)}, action: ${JSON.stringify(action)}, args: ${value(args)} }`;
      return `${sender}.send({ ${[`transfers: [${transfers.join(", ")}]`, `calls: [${call}]`, ...contents].join(", ")} })`;
    }
    const options = [
      ...(uco > 0 ? [`uco: ${amount(uco)}`] : []),
      ...(payments.length > 0 ? [`tokens: [${payments.join(", ")}]`] : []),
      ...contents,
    ];
    const rest = [
      ...(args.length + options.length > 0 ? [value(args)] : []),
      ...(options.length > 0 ? [`{ ${options.join(", ")} }`] : []),
    ];
    return `${sender}.call(${[this.contract(contract), JSON.stringify(action), ...rest].join(", ")})`;
  }

  private contract(name: string | undefined): string {
    const address = this.world.targets.find((target) => target.name === name)?.address ?? "";
    return this.handleOf(address) ?? `node.contract("${address}")`;
  }

  private handleOf(address: string): string | undefined {
    const index = this.world.node.accounts.findIndex((account) => account.address === address);
    if (index >= 0) return `accounts[${index}]`;
    const path = this.world.named
      .find((each) => each.address === address)
      ?.path.map(member)
      .join("");
    return path === undefined ? path : this.opening.hasVariables ? path.slice(1) : `fixture${path}`;
  }

  private nameOf(text: string): string | undefined {
    const at = this.sequence.findIndex(({ step }) => step.kind === "call" && step.made?.[0] === text);
    if (at < 0) return this.handleOf(text);
    this.used.add(at);
    return `step${at + 1}?.address`;
  }

  private assertion({ kind, name, contract, explanation }: Failure, last: string): string {
    if (kind === "invariant") {
      if (contract !== undefined)
        return `assert.notEqual(await ${this.contract(contract)}.read(${JSON.stringify(name)}), false);`;
      if (!this.world.options.invariants?.[name]) return "// The last step throws.";
      return `assert.notEqual(await invariants${member(name)}(fixture, node), false);`;
    }
    const list = kind === "real_timeout" ? "warnings" : "failures";
    const isOwn = this.sequence.at(-1)?.step.kind === "custom";
    const found = isOwn
      ? `(await node.activity({ limit: 1000 })).items.flatMap((entry) => ${kind === "real_timeout" ? "entry.warnings" : "entry.error"} ?? [])`
      : `(${last}?.${list} ?? [])`;
    return `assert.deepEqual(${found}.filter(({ code }) => code === "${explanation.code}").map(({ message }) => message), []);`;
  }
}

/** A test for `node --test`, which fails until the failure is mended. */
export function testSource(
  world: World,
  sequence: readonly Played[],
  failure: Failure,
  title: string,
  opening = GIVEN_SET_UP,
): string {
  const body = new TestWriter(world, sequence, opening).body(failure);
  const uses = (name: string) => [...opening.lines, ...body].some((line) => line.includes(name));
  const lines = [
    ...nodeSource(world.options.node),
    "const { accounts } = node;",
    ...opening.lines,
    ...(uses("unlessRefused") ? REFUSALS.split("\n") : []),
    ...(uses("drawing(") ? REDRAW.split("\n") : []),
    "",
    ...body,
  ];
  const imports = [
    ...(uses("unlessRefused") ? ["ChainError"] : []),
    "createDevNode",
    ...(uses("float(") ? ["float"] : []),
  ];
  return [
    'import assert from "node:assert/strict";',
    'import { test } from "node:test";',
    `import { ${imports.join(", ")} } from "archethic-devnode";`,
    "",
    `test(${JSON.stringify(title)}, async (t) => {`,
    ...lines.filter((line, at) => line !== "" || lines[at - 1] !== "").map((line) => line && `  ${line}`),
    "});",
  ].join("\n");
}
