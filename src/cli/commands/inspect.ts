import { formatAmount } from "../../protocol/amount.js";
import { DevnodeError } from "../../support/errors.js";
import { plain } from "../../testing/outputs/outputs.js";
import { toEntry } from "../../testing/outputs/traces.js";
import { remoteInvoke } from "../../testing/transport/remote-invoke.js";
import { asJson, print } from "../client/printing.js";
import { type ClientOptions, RunningNode } from "../client/running-node.js";

export async function accounts({ url, json }: ClientOptions): Promise<void> {
  const { accounts } = await remoteInvoke(url)("accounts", {});
  if (json) return print(asJson(plain(accounts)));
  if (accounts.length === 0) print("The node has no prefunded accounts.");
  for (const { index, address, seed, balance, tokens } of accounts) {
    const label = `(${index})`;
    const held = tokens.map(({ token, token_id: id, amount, symbol = "" }) =>
      [`token ${token}${id > 0 ? ` #${id}` : ""} `, formatAmount(amount), symbol.replaceAll("\n", "\\n")]
        .join(" ")
        .trim(),
    );
    const details = [...(seed ? [`seed ${seed}`] : []), ...held].map((line) => `${" ".repeat(label.length)} ${line}`);
    print([`${label} ${address}  ${formatAmount(balance)} UCO`, ...details].join("\n"));
  }
}

async function latestEntry(node: RunningNode, account?: string): Promise<number> {
  const [entry] = (await node.invoke("activity", { limit: 1, account })).entries;
  if (entry) return entry.id;
  throw new DevnodeError("no_transaction", `There is no trace ${account ? `of account ${account} ` : ""}yet`);
}

export async function trace(given: string | undefined, { url, json }: ClientOptions): Promise<void> {
  const node = await RunningNode.at(url);
  const isLatest = given === undefined || /^\d{1,15}$/.test(given);
  const address = isLatest ? await latestEntry(node, given) : node.contractNamed(given);
  const reply = await node.invoke("trace", { address });
  print(json ? asJson({ entries: reply.trace.map(toEntry) }) : reply.text);
}
