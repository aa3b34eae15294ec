import { z } from "zod";
import { clip } from "../../../engine/trace/explain.js";
import { ValueMap } from "../../../protocol/value.js";

/** How many transactions or payloads one request may carry. */
export const MAX_ITEMS = 1000;

/** The fields that choose a chain of the keychain, and say what a dApp wants with it. */
export const serviceFields = {
  serviceName: z.string(),
  pathSuffix: z.string().max(1000).default(""),
  description: z.unknown().optional(),
};

export type ServicePayload = z.output<z.ZodObject<typeof serviceFields>>;

export function describeService({ serviceName, pathSuffix, description }: ServicePayload): string {
  const purpose = description instanceof ValueMap ? (description.get("en") ?? description.values[0]) : description;
  const suffix = pathSuffix === "" ? "" : ` with the suffix "${clip(pathSuffix, 80)}"`;
  return `${serviceName}${suffix}${typeof purpose === "string" ? ` ("${clip(purpose, 200)}")` : ""}`;
}
