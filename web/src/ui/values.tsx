import { useState } from "preact/hooks";
import type { Holdings, Transfer, Units } from "../api/types.js";
import { formatCount, formatUnits } from "../format/numbers.js";
import { brief, shortHex } from "../format/text.js";
import { formatTime } from "../format/time.js";
import { paths } from "../router.js";
import { useNode } from "../shell/node-state.js";
import { Button, CopyButton } from "./buttons.js";
import { useSome } from "./layout.js";

export function Time({ seconds }: { seconds: number }) {
  return <time title={`${formatTime(seconds)} UTC, ${seconds} in Unix seconds`}>{formatTime(seconds)}</time>;
}

/** A link to an account or a contract, under its name if it has one. */
export function ChainLink({ address }: { address: string }) {
  const { name = shortHex(address), kind } = useNode().names.get(address) ?? {};
  const href = kind === "contract" ? paths.contract(address) : paths.chain(address);
  return (
    <a class={name === shortHex(address) ? "name mono" : "name"} href={href} title={address}>
      {kind === "token" ? shortHex(address) : name}
    </a>
  );
}

export function HexLink({ hex, href = paths.transaction(hex) }: { hex: string; href?: string }) {
  return (
    <a class="mono name" href={href} title={hex}>
      {shortHex(hex)}
    </a>
  );
}

export function Hex({ hex, what, isWhole }: { hex: string; what: string; isWhole?: boolean }) {
  return (
    <span class={isWhole ? "hex whole" : "hex"}>
      <span class="mono" title={hex}>
        {isWhole ? brief(hex, 140) : shortHex(hex)}
      </span>
      <CopyButton text={hex} what={what} />
    </span>
  );
}

interface FundsProps extends Pick<Transfer, "token" | "token_id"> {
  readonly amount: Units;
  readonly symbol?: string;
}

/** A token's unit is a link, which sets it apart from UCO whatever it calls itself. */
export function Funds({ amount, token, token_id, symbol }: FundsProps) {
  const known = useNode().names.get(token ?? "");
  const name = known?.kind === "token" ? known.name : symbol && !/uco/i.test(symbol) && brief(symbol, 16);
  return (
    <span class="funds">
      {formatUnits(amount)}{" "}
      {token ? (
        <a href={paths.transaction(token)} title={token}>
          {name || shortHex(token)}
          {token_id ? ` #${token_id}` : ""}
        </a>
      ) : (
        <span class="muted">UCO</span>
      )}
    </span>
  );
}

export function Tokens({ tokens }: Pick<Holdings, "tokens">) {
  const [shown, more] = useSome(tokens, 5);
  return (
    <>
      {shown.map((each) => (
        <div key={`${each.token}/${each.token_id}`}>
          <Funds {...each} />
        </div>
      ))}
      {more}
    </>
  );
}

/** Text of any length, from anyone. */
export function LongText({ text, limit = 1200 }: { text: string; limit?: number }) {
  const [length, setLength] = useState(limit);
  return (
    <>
      <span class="text">{brief(text, length)}</span>
      {text.length > length && (
        <Button size="small" tone="quiet" onClick={() => setLength(length * 10)}>
          Show more of {formatCount(text.length)} characters
        </Button>
      )}
    </>
  );
}
