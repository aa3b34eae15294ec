import { useState } from "preact/hooks";
import type { Given, Holdings } from "../api/types.js";
import { brief, shortHex } from "../format/text.js";
import { useNode } from "../shell/node-state.js";
import { type Options, SelectField, TextField } from "../ui/fields.js";

const OTHER = "other";

interface PickerProps {
  readonly label: string;
  readonly value: string;
  onInput(value: string): void;
}

/** A known account or contract, or any address. */
export function ChainPicker({ label, value, onInput, hint }: PickerProps & { hint?: string }) {
  const { accounts, contracts, names } = useNode();
  const [wantsOther, setWantsOther] = useState(false);
  const known = [...(accounts.data?.accounts ?? []), ...contracts].map(({ address }) => address);
  const isOther = wantsOther || !known.includes(value);
  const options = [...new Set(known)].map((address) => [address, names.get(address)?.name ?? address] as const);
  if (!accounts.data && !accounts.error)
    return <SelectField label={label} value="" options={[["", "Loading…"]]} onInput={onInput} />;
  return (
    <div class="stack tight">
      <SelectField
        label={label}
        hint={isOther ? undefined : hint}
        value={isOther ? OTHER : value}
        options={[...options, [OTHER, "Another address…"]]}
        onInput={(picked) => {
          setWantsOther(picked === OTHER);
          onInput(picked === OTHER ? "" : picked);
        }}
      />
      {isOther && <TextField label={`${label} address`} hint={hint} value={value} onInput={onInput} required />}
    </div>
  );
}

/** Who sends: an account signs, and any other address is impersonated. */
export function useSender(initial?: string) {
  const accounts = useNode().accounts.data?.accounts ?? [];
  const [picked, setPicked] = useState(initial);
  const from = picked ?? accounts[0]?.address ?? "";
  const account = accounts.find(({ address }) => address === from.trim().toUpperCase());
  const hint = account?.seed ? undefined : "The node has no seed for it, so it is impersonated.";
  return {
    given: { from: from.trim(), impersonate: !account?.seed } satisfies Given<"send">,
    field: <ChainPicker label="From" value={from} onInput={setPicked} hint={hint} />,
  };
}

/** UCO or one of `tokens`. Without tokens there is nothing to pick, and no field. */
export function useAsset(tokens: Holdings["tokens"]) {
  const [picked, setPicked] = useState("");
  const keyOf = ({ token, token_id }: (typeof tokens)[number]) => `${token}/${token_id}`;
  const chosen = tokens.find((each) => keyOf(each) === picked);
  const options = new Map(
    tokens.map((each) => {
      const item = each.token_id ? ` #${each.token_id}` : "";
      return [keyOf(each), `${brief(each.symbol ?? "token", 16)}${item} (${shortHex(each.token)})`];
    }),
  );
  const all: Options = [["", "UCO"], ...options];
  return {
    given: { token: chosen?.token, token_id: chosen?.token_id },
    held: chosen?.amount,
    unit: chosen ? "tokens" : "UCO",
    field: tokens.length > 0 && (
      <SelectField label="Asset" value={chosen ? picked : ""} options={all} onInput={setPicked} />
    ),
  };
}
