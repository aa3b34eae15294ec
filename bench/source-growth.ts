// What checking, describing and compiling a script cost as it grows. docs/performance.md gives the method.
import { checkSource } from "../src/control/compiler/check-source.js";
import { describeContract } from "../src/engine/contracts/describe.js";
import { compileContract } from "../src/language/compile-contract.js";
import { renderTypes } from "../src/language/interface/render-types.js";
import { medians, milliseconds, printTable, processorTime } from "./measure.js";

const SIZES = [400, 4000] as const;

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

const costOf = (source: string) => () =>
  processorTime(() => {
    if (!checkSource(source).valid) return;
    compileContract(source);
    renderTypes(describeContract({ code: source, contract: null }));
  });

const rows: string[][] = [];
for (const [name, write] of Object.entries(SHAPES)) {
  const probes = { small: costOf(write(SIZES[0])), large: costOf(write(SIZES[1])) };
  const { small, large } = await medians(probes, { rounds: 5, batch: 1, warmUp: 1 });
  rows.push([name, milliseconds(small), milliseconds(large), (large / small).toFixed(1)]);
}
printTable(["a script of many", ...SIZES.map((size) => size.toLocaleString("en")), "ratio"], rows);
