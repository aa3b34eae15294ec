/**
 * A float as Erlang's shortest form spells it, which Elixir 1.14 uses for strings and Jason for JSON: plain or with an
 * exponent, whichever is shorter. 100.0 stays, 1000.0 is `1.0e3`.
 */
export function formatFloat(value: number): string {
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  if (value === 0) return `${sign}0.0`;
  // With a fraction and no more than two zeros after the point, plain is never longer.
  if (Math.abs(value) >= 0.001 && !Number.isInteger(value)) return String(value);
  const [mantissa = "", exponentText = ""] = Math.abs(value).toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const exponent = Number(exponentText);
  const scientific = `${digits[0]}.${digits.slice(1) || "0"}e${exponent}`;
  if (Math.abs(value) >= 2 ** 53) return sign + scientific;
  const point = exponent + 1;
  const plain =
    point <= 0
      ? `0.${"0".repeat(-point)}${digits}`
      : `${digits.slice(0, point).padEnd(point, "0")}.${digits.slice(point) || "0"}`;
  return sign + (plain.length <= scientific.length ? plain : scientific);
}
