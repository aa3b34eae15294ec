import { appendFileSync, readFileSync } from "node:fs";
import type { Span } from "../../../language/syntax/tree.js";

/** Holds the path of a `Plan`. Every node of a test command inherits it, whatever the runner. */
export const PLAN_VARIABLE = "DEVNODE_MUTATION";

/** Other text for some whole tokens of a file. It may take in the space before or after them. */
export interface Edit extends Span {
  readonly id: number;
  readonly replacement: string;
  /** From the start of its statement. A run that starts nothing in this span cannot tell that the edit was made. */
  readonly reach: Span;
}

export interface EditedFile {
  readonly text: string;
  readonly edits: readonly Edit[];
}

/** What `devnode mutate` asks of the nodes in one run of the tests. */
export interface Plan {
  /** The id of the edit that the code runs with. Without one, the nodes note which edits their runs reach. */
  readonly applied?: number;
  /** Whether each run is made again with the other edits, to see which end otherwise. If not, all are taken to. */
  readonly compares: boolean;
  readonly files: readonly EditedFile[];
}

/** `invalid`: with the edit, some deployment of the file would be refused. `alters`: some run would end otherwise. */
export type Fact = "deployed" | "invalid" | "reached" | "alters";

export const planPath = (): string | undefined => process.env[PLAN_VARIABLE] || undefined;

export const factsPath = (plan: string) => `${plan}.facts`;

export const lineOf = (fact: Fact, { id }: Pick<Edit, "id">) => `${fact} ${id}\n`;

export const readPlan = (path: string) => JSON.parse(readFileSync(path, "utf8")) as Plan;

/** Writes each fact at once, since runners end their workers without notice. */
export class Facts {
  private readonly written = new Set<string>();

  constructor(private readonly plan: string) {}

  has(fact: Fact, edit: Edit): boolean {
    return this.written.has(lineOf(fact, edit));
  }

  add(fact: Fact, edit: Edit): void {
    if (this.has(fact, edit)) return;
    this.written.add(lineOf(fact, edit));
    appendFileSync(factsPath(this.plan), lineOf(fact, edit));
  }
}
