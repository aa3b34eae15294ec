import type { Diagnostic } from "../contract/diagnostic.js";
import { fieldKindsOf, LOCAL_FIELDS, PRODUCTION_FIELDS, parseCron } from "./cron.js";
import { type FieldKind, MalformedCron, YEAR } from "./cron-fields.js";

export const CRON_HINT =
  'Write minute, hour, day of month, month and day of week: "0 8 * * *" is every day at 08:00 UTC.';

type CronWarning = Diagnostic & { readonly hint: string };

/** What the real node's parser has against a cron, if anything. */
export function cronFault(text: string, kinds: readonly FieldKind[]): MalformedCron | undefined {
  try {
    parseCron(text, kinds);
    return undefined;
  } catch (error) {
    if (error instanceof MalformedCron) return error;
    throw error;
  }
}

function whyNever(text: string, kinds = fieldKindsOf(text)): string | undefined {
  const fault = cronFault(text, kinds);
  if (fault) return fault.reason;
  const schedule = parseCron(text, kinds);
  if (schedule.crash) return `the real node crashes on it, because ${schedule.crash}`;
  return schedule.next(0) === undefined ? "no date matches it" : undefined;
}

/** How to write for the real node what other crons allow: `?`, `5/15`, `5#L`, small letters and loose spaces. */
export function portableCron(text: string): string | undefined {
  const fields = text.trim().split(/\s+/, LOCAL_FIELDS.length + 1);
  const kinds = fieldKindsOf(fields.join(" "));
  const respell = (item: string, kind = YEAR) =>
    item
      .toUpperCase()
      .replace(/^\+/, "")
      .replace(/^\?|^(?=\/)/, "*")
      .replace(/#L$/, "L")
      .replace(/^(\w+)\//, `$1-${Math.min(kind.most, 9999)}/`)
      .replace(/^0(?=[L#])/, "7");
  const portable = fields
    .map((field, position) => field.split(",").map((item) => respell(item, kinds[position])))
    .join(" ");
  return portable === text || cronFault(portable, kinds) ? undefined : portable;
}

/** For a cron that never fires on the real network, or fires there otherwise than here. */
export function cronWarning(text: string): CronWarning | undefined {
  const quoted = JSON.stringify(text.length > 80 ? `${text.slice(0, 79)}…` : text);
  const never = whyNever(text);
  const hasSeconds = fieldKindsOf(text) === LOCAL_FIELDS || text.toLowerCase() === "@secondly";
  if (never && (!hasSeconds || whyNever(text, PRODUCTION_FIELDS))) {
    const portable = portableCron(text);
    const hint = portable && portable.length <= 80 && !whyNever(portable) ? `Write "${portable}".` : CRON_HINT;
    return { severity: "warning", code: "malformed-cron", message: `The cron ${quoted} never fires: ${never}`, hint };
  }
  if (!hasSeconds) return undefined;
  const here = never ? `starts with the second, and so never fires (${never})` : "counts seconds";
  const message = `Here, as on a local node, the cron ${quoted} ${here}. ${productionReading(text)}`;
  return { severity: "warning", code: "cron-with-seconds", message, hint: CRON_HINT };
}

function productionReading(text: string): string {
  if (text.startsWith("@"))
    return "A production node dates every tick at the start of its minute, and refuses late ones";
  const fields = text.split(" ");
  if (fields.length > PRODUCTION_FIELDS.length) return "A production node cannot read seven fields, and never fires it";
  const reading = PRODUCTION_FIELDS.map(({ name }, position) => `${name} ${fields[position]?.slice(0, 40)}`).join(", ");
  const never = whyNever(text, PRODUCTION_FIELDS);
  return `A production node reads it as ${reading}${never ? `, and never fires it: ${never}` : ""}`;
}
