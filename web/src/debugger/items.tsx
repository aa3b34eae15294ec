import { useEffect, useState } from "preact/hooks";
import type { Item, Listing, Scope } from "../../../src/engine/replay/views.js";
import { asError, request } from "../api/request.js";
import { formatCount } from "../format/numbers.js";
import { brief, visible } from "../format/text.js";
import { Button, IconButton } from "../ui/buttons.js";
import { Icon } from "../ui/icon.js";

const PAGE = 100;

/** A scope of one frame at one step of a run, or a value in it. */
interface Container {
  readonly address: number;
  readonly fingerprint: string;
  readonly step: number;
  readonly frame: number;
  readonly scope: Scope;
  readonly path: readonly number[];
}

interface ItemsProps {
  readonly within: Container;
  /** Its first page, if that is in hand. */
  readonly known?: Listing;
  readonly isChanged?: (item: Item) => boolean;
  readonly onOrigin?: (name: string) => void;
}

const kindOf = (text: string) =>
  text.startsWith('"') ? "tok-string" : /^-?\d/.test(text) ? "tok-number" : /^[a-z]+$/.test(text) ? "tok-keyword" : "";

function Row({ item, within, isChanged, onOrigin }: Omit<ItemsProps, "known"> & { item: Item }) {
  const [isOpen, setIsOpen] = useState(false);
  const name = visible(item.name);
  const label = (
    <>
      <span class="key">{name}</span> <span class={`spelling ${kindOf(item.text)}`}>{visible(item.text)}</span>
    </>
  );
  return (
    <li>
      <div class={`item ${isChanged?.(item) ? "changed" : ""}`}>
        {item.size ? (
          <button type="button" class="label" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
            <Icon name="chevron" />
            {label}
          </button>
        ) : (
          <span class="label">{label}</span>
        )}
        {onOrigin && (
          <IconButton
            icon="origin"
            label={`Go to where ${brief(name, 60)} was set`}
            onClick={() => onOrigin(item.name)}
          />
        )}
      </div>
      {isOpen && item.size && <Items within={within} />}
    </li>
  );
}

/** What is open stays open from step to step, and shows its last parts until the next have come. */
export function Items({ within, known, isChanged, onOrigin }: ItemsProps) {
  const [offset, setOffset] = useState(0);
  const [loaded, setLoaded] = useState<{ listing?: Listing; error?: Error }>({});
  const isInHand = known !== undefined && offset === 0;
  useEffect(() => {
    let isWanted = true;
    if (isInHand) return;
    request("replay_value", { ...within, offset, limit: PAGE }).then(
      (listing) => isWanted && setLoaded({ listing }),
      (thrown) => isWanted && setLoaded({ error: asError(thrown) }),
    );
    return () => {
      isWanted = false;
    };
  }, [JSON.stringify(within), offset]);
  const { items = [], size = 0 } = (isInHand ? known : loaded.listing) ?? {};
  const turn = (by: number, text: string) => (
    <li class="more">
      <Button size="small" tone="quiet" onClick={() => setOffset(offset + by)}>
        {text}
      </Button>
    </li>
  );
  return (
    <ul class="items">
      {loaded.error && !isInHand && <li class="bad">{brief(loaded.error.message, 200)}</li>}
      {offset > 0 && turn(-PAGE, `Show earlier (${formatCount(offset)})`)}
      {items.map((item, index) => {
        const own = { ...within, path: [...within.path, offset + index] };
        const isTwin = items.findIndex(({ name }) => name === item.name) < index;
        return (
          <Row key={isTwin ? index : item.name} item={item} within={own} isChanged={isChanged} onOrigin={onOrigin} />
        );
      })}
      {offset + PAGE < size && turn(PAGE, `Show next (${formatCount(size - offset - PAGE)} left)`)}
    </ul>
  );
}
