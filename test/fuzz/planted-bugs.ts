import { readdirSync, readFileSync } from "node:fs";
import { fuzz } from "../../src/fuzz/index.js";

// Each file in bugs/ is a model-written contract with one bug. Its lines that start with "-" are only in the buggy
// contract, and those with "+" only in its mended twin. Its header has the finding and the fewest steps to it.

const FOLDER = "test/fuzz/bugs";

const HELPERS = `
fun caller() do
  Chain.get_genesis_address(Chain.get_previous_address(transaction))
end

fun sent() do
  Map.get(transaction.uco_transfers, Chain.get_genesis_address(contract.address), 0)
end

fun genesis(address) do
  Chain.get_genesis_address(address)
end

fun address?(text) do
  Regex.match?(text, "\\\\A0000[0-9A-Fa-f]{64}\\\\z")
end

fun whole?(number) do
  number >= 0 && number <= 1_000_000_000 && Math.trunc(number) == number
end
`;

/** A whole contract, with the helpers that it uses. */
export function contractOf(body) {
  const used = HELPERS.split(/(?=\nfun )/).filter((helper) => body.includes(/fun (\S+\()/.exec(helper)?.[1]));
  return `@version 1\n${body}${used.join("")}`;
}

export const PLANTED_BUGS = readdirSync(FOLDER).map((file) => {
  const text = readFileSync(`${FOLDER}/${file}`, "utf8");
  const [, kind, uco, steps] = /# kind: (\w+), uco: (\d+), steps: (\d+)/.exec(text);
  const without = (sign) => contractOf(text.replace(new RegExp(`^[${sign}].*\n`, "gm"), "").replace(/^[+-]/gm, ""));
  const name = file.replace(".diff", "");
  return { name, kind, uco: Number(uco), steps: Number(steps), buggy: without("+"), mended: without("-") };
});

export const deploying = (source, uco = 0) => ({
  async setUp({ accounts: [alice, bob] }) {
    const mint = (name) => alice.mint({ name, supply: 2000, recipients: [{ to: bob, amount: 1000 }] });
    const tokens = source.includes("token_transfers") ? [await mint("gold"), await mint("silver")] : [];
    return { contract: await alice.deploy(source, { uco }), tokens };
  },
  saveIn: false,
});

/** Searches the buggy contract, and stops at the first finding. */
export function untilFound({ buggy, uco }, { onFound = () => {}, ...options }) {
  const found = new AbortController();
  found.signal.addEventListener("abort", onFound);
  const onProgress = ({ findings }) => findings > 0 && found.abort();
  return fuzz({ ...deploying(buggy, uco), signal: found.signal, onProgress, ...options });
}
