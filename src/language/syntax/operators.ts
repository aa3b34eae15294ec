export interface Binding {
  readonly power: number;
  readonly rightToLeft: boolean;
}

/** Elixir's binary operators, loosest first. */
const LEVELS: readonly (readonly [side: "left" | "right", operators: string])[] = [
  ["left", "<- \\\\"],
  ["right", "when"],
  ["right", "::"],
  ["right", "|"],
  ["right", "="],
  ["left", "|| ||| or"],
  ["left", "&& &&& and"],
  ["left", "== != =~ === !=="],
  ["left", "< > <= >="],
  ["left", "|> <<< >>> <<~ ~>> <~ ~> <~> <|>"],
  ["left", "in not-in"],
  ["left", "^^^"],
  ["right", "//"],
  ["right", "++ -- +++ --- <> .."],
  ["left", "+ -"],
  ["left", "* /"],
  ["left", "**"],
];

export const BINARY_OPERATORS: ReadonlyMap<string, Binding> = new Map(
  LEVELS.flatMap(([side, operators], level) =>
    operators
      .split(" ")
      .map((operator) => [operator.replace("not-in", "not in"), { power: level + 1, rightToLeft: side === "right" }]),
  ),
);

/** Each prefix operator with the least power of the binary operators that its operand takes in. */
export const UNARY_OPERATORS: ReadonlyMap<string, number> = new Map([
  ...["+", "-", "!", "^", "not", "~~~", "@", "//"].map((operator) => [operator, LEVELS.length + 1] as const),
  ["&", (BINARY_OPERATORS.get("=") as Binding).power],
]);
