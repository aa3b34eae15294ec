import { inspect } from "node:util";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { viewsOf } from "../play/checker.js";
import { DRAWN_ACCOUNTS } from "../play/draw.js";
import type { Failure } from "../play/failures.js";
import type { Played } from "../play/player.js";
import { type Call, LATEST, type Payment, type Step, type Transfer } from "../steps/step.js";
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
  lines: [
    "// setUp, invariants, transitions and steps are those that fuzz() was given.",
    "const fixture = await setUp(node);",
  ],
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
    const { before: first = [], isOfResult, lines: checks } = this.assertion(failure, `step${last + 1}`);
    const lines = written.flatMap(({ before = [], main, after = [] }, at) => {
      const isKept = this.used.has(at) || (at === last && isOfResult);
      const line = `${isKept ? `const step${at + 1} = ` : ""}await ${main};`;
      return [...(at === last ? first : []), ...before, line, ...after];
    });
    return [...(last < 0 ? first : lines), "", ...checks];
  }

  private step(step: Step): { before?: string[]; main: string; after?: string[] } {
    switch (step.kind) {
      case "call":
        return { main: `${this.call(step)}.catch(unlessRefused)` };
      case "transfer":
        return { main: `${this.send([step])}.catch(unlessRefused)` };
      case "bundle":
        return { main: `${this.send(step.calls)}.catch(unlessRefused)` };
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

  private value(value: Value): string {
    return literal(value, (text) => this.nameOf(text));
  }

  private tokens({ tokens }: Payment, to = ""): string[] {
    return tokens
      .filter(({ amount: sent }) => sent > 0)
      .map(({ token, tokenId, amount: sent }) => {
        return `{ ${to}token: ${this.value(token)}, ${tokenId ? `tokenId: ${tokenId}, ` : ""}amount: ${amount(sent)} }`;
      });
  }

  private call(call: Call): string {
    const { from, action, args, uco, payee, content } = call;
    if (payee && payee !== LATEST) return this.send([call]);
    const payments = this.tokens(call);
    const options = [
      ...(uco > 0 ? [`uco: ${amount(uco)}`] : []),
      ...(payments.length > 0 ? [`tokens: [${payments.join(", ")}]`] : []),
      ...(content === "" ? [] : [`content: ${literal(content)}`]),
    ];
    const rest = [
      ...(args.length + options.length > 0 ? [this.value(args)] : []),
      ...(options.length > 0 ? [`{ ${options.join(", ")} }`] : []),
    ];
    return `${this.sender(from)}.call(${[this.recipient(call), JSON.stringify(action), ...rest].join(", ")})`;
  }

  private send(parts: readonly (Call | Transfer)[]): string {
    const transfers = parts.flatMap((part) => {
      const payee = part.kind === "call" && part.payee !== LATEST ? part.payee : undefined;
      const to = `to: ${payee ? this.value(payee) : this.recipient(part)}, `;
      return [...(part.uco > 0 ? [`{ ${to}amount: ${amount(part.uco)} }`] : []), ...this.tokens(part, to)];
    });
    const calls = parts.filter((part) => part.kind === "call");
    const written = calls.map(
      (call) =>
        `{ contract: ${this.recipient(call)}, action: ${JSON.stringify(call.action)}, args: ${this.value(call.args)} }`,
    );
    const fields = [
      ...(transfers.length > 0 ? [`transfers: [${transfers.join(", ")}]`] : []),
      ...(calls.length > 0 ? [`calls: [${written.join(", ")}]`] : []),
      ...(calls[0] && calls[0].content !== "" ? [`content: ${literal(calls[0].content)}`] : []),
    ];
    return `${this.sender((parts[0] as Payment).from)}.send({ ${fields.join(", ")} })`;
  }

  private sender(address: string): string {
    const isSigned = "seed" in (this.world.senders.all.get(address) ?? {});
    return (isSigned && this.handleOf(address)) || `node.impersonate("${address}")`;
  }

  private recipient(part: Call | Transfer): string {
    const address = part.address ?? this.world.targets.find(({ name }) => name === part.contract)?.address ?? "";
    const isLatest = part.kind === "call" && part.payee === LATEST;
    return isLatest ? `(await ${this.contract(address)}.details()).lastAddress` : this.contract(address);
  }

  private contract(address: string): string {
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

  /** `before` goes before the last step, whose result is in the variable `last` if `isOfResult`. */
  private assertion(failure: Failure, last: string): { before?: string[]; isOfResult?: true; lines: string[] } {
    const { kind, name, contract, explanation } = failure;
    const played = this.sequence.at(-1);
    if (kind === "transition") {
      const transition = `transitions${member(name)}`;
      const observe = `await ${transition}.observe(fixture, node)`;
      const [view] = played ? viewsOf(played.step, played.traces) : [];
      if (!view) return { lines: [`${observe};`] };
      const step = inspect(view, { depth: null, breakLength: Infinity, maxArrayLength: null, maxStringLength: null });
      return {
        before: [`const before = structuredClone(${observe});`],
        lines: [
          `const step = ${step};`,
          `assert.notEqual(await ${transition}.holds(before, ${observe}, step, fixture), false);`,
        ],
      };
    }
    if (kind === "invariant") {
      const check = contract
        ? `${this.contract(contract.address)}.read(${JSON.stringify(name)})`
        : this.world.options.invariants?.[name] && `invariants${member(name)}(fixture, node)`;
      return { lines: [check ? `assert.notEqual(await ${check}, false);` : "// The last step throws."] };
    }
    const isFound = `({ code${kind === "crash" ? ", frames" : ""} }) => code === "${explanation.code}"`;
    const isInAction = kind === "crash" ? ' && !frames?.at(-1)?.name.startsWith("condition")' : "";
    const isInActivity = kind === "crash" || played?.step.kind === "custom";
    const found = isInActivity
      ? `(await node.activity({ limit: 1000 })).items.flatMap((entry) => entry.${kind === "real_timeout" ? "warnings" : "error"} ?? [])`
      : `(${last}?.${kind === "real_timeout" ? "warnings" : "failures"} ?? [])`;
    const line = `assert.deepEqual(${found}.filter(${isFound}${isInAction}).map(({ message }) => message), []);`;
    return isInActivity ? { lines: [line] } : { isOfResult: true, lines: [line] };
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
    ...(uses("pathToFileURL(") ? ['import { pathToFileURL } from "node:url";'] : []),
    `import { ${imports.join(", ")} } from "archethic-devnode";`,
    "",
    `test(${JSON.stringify(title)}, async (t) => {`,
    ...lines.filter((line, at) => line !== "" || lines[at - 1] !== "").map((line) => line && `  ${line}`),
    "});",
  ].join("\n");
}
