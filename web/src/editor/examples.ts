import starter from "./starter.exs?raw";

export interface Example {
  readonly name: string;
  /** Its first comment. */
  readonly about: string;
  readonly source: string;
}

const files = import.meta.glob<string>("../../../data/contracts/*/*.exs", {
  query: "?raw",
  import: "default",
  eager: true,
});

const exampleOf = (name: string, source: string): Example => ({
  name,
  source,
  about: /^#\s*(.*)/m.exec(source)?.[1] ?? "",
});

export const STARTER = exampleOf("starter", starter);

export const EXAMPLES: readonly Example[] = [
  STARTER,
  ...Object.entries(files).map(([path, source]) => exampleOf(path.replace(/^.*\/|\.exs$/g, ""), source)),
];
