import type { Address } from "../protocol/address.js";
import { UNIT } from "../protocol/amount.js";
import { type Movement, type TokenBalance, type Transaction, toTokenId } from "../protocol/transaction/transaction.js";
import { tryParseJson } from "../protocol/value/parse-json.js";
import { type Value, ValueMap } from "../protocol/value/value.js";
import { formats, match } from "./content-formats.js";
import type { ChainReader } from "./reader.js";
import { invalid } from "./refusal.js";

const refuse = (rule: string, more?: string) => invalid(`Invalid token transaction - ${rule}`, more);

function readDefinition(json: Value) {
  const isResupply = json instanceof ValueMap && json.has("token_reference");
  return isResupply ? match(formats().tokenResupply, json) : match(formats().tokenCreation, json);
}

type Definition = NonNullable<ReturnType<typeof readDefinition>["data"]>;
type Creation = Extract<Definition, { type: string }>;

/** What a token transaction's content mints and hands out; undefined if it is no valid definition. */
export function readIssue(
  content: string,
  address: Address,
): { minted: TokenBalance[]; movements: Movement[] } | undefined {
  const definition = readDefinition(tryParseJson(content) ?? null).data;
  if (!definition) return undefined;
  const isResupply = "token_reference" in definition;
  const tokenAddress = isResupply ? definition.token_reference.toUpperCase() : address;
  const isFungible = isResupply || definition.type === "fungible";
  const movements = (definition.recipients ?? [])
    .filter(({ amount }) => isFungible || amount === UNIT)
    .map(({ to, amount, token_id }) => ({
      to: to.toUpperCase(),
      amount,
      token: { tokenAddress, tokenId: isResupply ? 0 : toTokenId(token_id ?? 0n) },
    }));
  if (isFungible) return { movements, minted: [{ tokenAddress, tokenId: 0, amount: definition.supply }] };
  const ids = definition.collection?.map(({ id }, index) => toTokenId(id ?? BigInt(index + 1))) ?? [1];
  return { movements, minted: ids.map((tokenId) => ({ tokenAddress, tokenId, amount: UNIT })) };
}

function checkCreation({ type, supply, collection, decimals = 8n }: Creation): void {
  if (type === "fungible") {
    if (collection) throw refuse("Fungible should not have collection attribute");
  } else if (!collection) {
    if (supply !== UNIT) throw refuse(`Non fungible should have collection attribute or supply should be ${UNIT}`);
  } else {
    if (decimals !== 8n) throw refuse("Non fungible should have 8 decimals");
    if (supply !== BigInt(collection.length) * UNIT)
      throw refuse("Supply should match collection for non-fungible tokens");
    const ids = collection.flatMap(({ id }) => id ?? []);
    if (ids.length > 0 && new Set(ids).size !== collection.length) {
      throw refuse("Specified id must be different for all item in the collection");
    }
  }
}

function checkResupply(reference: Address, genesis: Address, chains: ChainReader): void {
  if (chains.genesisOf(reference) !== genesis) throw refuse("token_reference is not in the same transaction chain");
  const first = chains.transaction(reference);
  if (!first) throw refuse("token_reference not found");
  const json = tryParseJson(first.data.content);
  if (json === undefined) throw refuse("token_reference exists but does not contain a valid JSON");
  const field = (name: string) => (json instanceof ValueMap ? json.get(name) : undefined);
  if (field("type") !== "fungible") throw refuse("token_reference must be fungible");
  if (field("allow_mint") !== true) throw refuse("token_reference does not have allow_mint: true");
}

/** Throws the `Refusal` of a token transaction that neither creates nor resupplies a token properly. */
export function checkTokenTransaction({ data }: Transaction, genesis: Address, chains: ChainReader): void {
  const json = tryParseJson(data.content);
  if (json === undefined) throw refuse("invalid JSON");
  const { data: definition, fault } = readDefinition(json);
  if (!definition) throw refuse("neither a token creation nor a token resupply", fault);
  if ("token_reference" in definition) checkResupply(definition.token_reference.toUpperCase(), genesis, chains);
  else checkCreation(definition);
}
