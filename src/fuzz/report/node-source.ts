import type { FuzzOptions } from "../api.js";

const json = (value: unknown) => JSON.stringify(typeof value === "bigint" ? String(value) : value);

const objectOf = (fields: object, sourceOf: (name: string, value: unknown) => string) =>
  `{ ${Object.entries(fields)
    .flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${sourceOf(name, value)}`))
    .join(", ")} }`;

/** The lines of a test that open its node. A test gets committed, so a fork's secrets come from the environment. */
export function nodeSource(options: FuzzOptions["node"]): string[] {
  const checks: string[] = [];
  function variable(name: string, content: string): string {
    checks.push(`assert.ok(process.env.${name}, ${json(`Set ${name} to ${content}`)});`);
    return `process.env.${name}`;
  }
  function forkField(name: string, value: unknown): string {
    if (name === "headers") return `JSON.parse(${variable("FORK_HEADERS", "the fork's headers, as a JSON object")})`;
    if (name !== "url") return json(value);
    const { href, origin } = new URL(String(value));
    return href === `${origin}/` ? json(origin) : variable("FORK_URL", `the whole URL of the node at ${origin}`);
  }
  const settings = objectOf({ allowFailures: true, httpNetwork: false, ...options }, (name, value) =>
    name === "fork" ? objectOf(value as object, forkField) : json(value),
  );
  return [...checks, `const node = await createDevNode(${settings});`, "t.after(() => node.close());"];
}
