import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const SHOP_FILE = fileURLToPath(new URL("shop.exs", import.meta.url));
export const SHOP = readFileSync(SHOP_FILE, "utf8");

/** The lines of `buy(2)`, step by step. */
export const BUYING_TWO = [4, 8, 9, 10, 19, 20, 23, 11, 10, 19, 20, 23, 11, 13, 14, 15];

export const linesOf = ({ steps }) => steps.map(({ line }) => line);

/** What each statement of a replay gave its variable. */
export const assignedIn = ({ steps }) =>
  Object.fromEntries(steps.flatMap(({ assigned }) => assigned.map(({ name, value }) => [name, value])));
