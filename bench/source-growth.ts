// What checking, describing and compiling a script cost as it grows. docs/performance.md gives the method.
import { checkSource } from "../src/control/compiler/check-source.js";
import { describeContract } from "../src/engine/contracts/describe.js";
import { compileContract } from "../src/language/compile-contract.js";
import { renderTypes } from "../src/language/interface/render-types.js";
import { median, milliseconds, printTable } from "./measure.js";

const SIZES = [400, 4000] as const;
const ROUNDS = 5;

const times = (count: number, write: (n: number) => string, separator = "\n") =>
  Array.from({ length: count }, (_, n) => write(n)).join(separator);
const script = (...parts: string[]) => `@version 1\n${parts.join("\n")}\n`;
const exported = (signature: string, body: string) => `export fun ${signature} do\n${body}\nend`;
const action = (signature: string, body: string) =>
  `condition triggered_by: transaction, on: ${signature}, as: []\nactions triggered_by: transaction, on: ${signature} do\n${body}\nend`;

const SHAPES: Record<string, (size: number) => string> = {
  variables: (size) =>
    script(
      exported(
        "f()",
        times(size, (n) => `x${n} = ${n}`),
      ),
    ),
  "state keys": (size) =>
    script(
      action(
        "go()",
        times(size, (n) => `State.set("k${n}", 1)`),
      ),
    ),
  parameters: (size) =>
    script(
      action(
        `go(${times(size, (n) => `p${n}`, ", ")})`,
        times(size, (n) => `p${n}.a`),
      ),
    ),
  "actions that share a function's callees": (size) =>
    script(
      times(size, (n) => action(`a${n}(p${n})`, "shared()")),
      `fun shared() do\n${times(size, (n) => `e${n}()`)}\nend`,
      times(size, (n) => exported(`e${n}()`, "1")),
    ),
  "ranges after tests of one long list": (size) =>
    script(
      exported(
        "f(l)",
        `all = [${times(size, () => "l", ", ")}]\n${times(size, () => "if all do 1 end\nfor i in 1..List.size(l) do i end")}`,
      ),
    ),
  "calls of unknown functions": (size) => script(times(size, (n) => exported(`f${n}()`, `g${n}()`))),
  "actions without their conditions": (size) =>
    script(times(size, (n) => action(`a${n}()`, "1").replace(`a${n}`, `c${n}`))),
};

/** Of the processor, in milliseconds. */
function cost(source: string): number {
  const before = process.cpuUsage();
  if (checkSource(source).valid) {
    compileContract(source);
    renderTypes(describeContract({ code: source, contract: null }));
  }
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

const rows = Object.entries(SHAPES).map(([name, write]) => {
  const sources = SIZES.map(write);
  const rounds = Array.from({ length: ROUNDS + 1 }, () => sources.map(cost)).slice(1);
  const [small = 0, large = 0] = SIZES.map((_, at) => median(rounds.map((round) => round[at] as number)));
  return [name, milliseconds(small), milliseconds(large), (large / small).toFixed(1)];
});
printTable(["a script of many", ...SIZES.map((size) => size.toLocaleString("en")), "ratio"], rows);
