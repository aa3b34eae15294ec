import { clip } from "../../../engine/trace/explain.js";
import { ValueMap } from "../../../protocol/value/value.js";
import type { Outputs } from "../../../support/fields/shape.js";
import { anything, text } from "../../../support/fields/shapes.js";

/** How many transactions or payloads one request may carry. */
export const MAX_ITEMS = 1000;

/** The fields that choose a chain of the keychain, and say what a dApp wants with it. */
export const serviceFields = {
  serviceName: text,
  pathSuffix: text.where(({ length }) => length <= 1000, "at most 1000 characters").default(""),
  description: anything.optional(),
};

export type ServicePayload = Outputs<typeof serviceFields>;

export function describeService({ serviceName, pathSuffix, description }: ServicePayload): string {
  const purpose = description instanceof ValueMap ? (description.get("en") ?? description.values[0]) : description;
  const suffix = pathSuffix === "" ? "" : ` with the suffix "${clip(pathSuffix, 80)}"`;
  return `${serviceName}${suffix}${typeof purpose === "string" ? ` ("${clip(purpose, 200)}")` : ""}`;
}
