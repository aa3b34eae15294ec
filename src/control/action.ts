import type { z } from "zod";
import type { Engine } from "../engine/engine.js";
import { lazy } from "../support/lazy.js";
import { fields } from "./parameters.js";
import type { DevWallet } from "./wallet/dev-wallet.js";

export interface ControlContext {
  readonly engine: Engine;
  readonly wallet: DevWallet;
  /** Where the node listens, if it does. */
  readonly urls?: { readonly url: string; readonly nodeUrl?: string; readonly walletUrl?: string };
}

interface Definition<Shape extends z.ZodRawShape, Fields> {
  readonly summary: string;
  /** What the reply holds beside `result` and `chain`. */
  readonly replies?: string;
  readonly parameters: Shape;
  /** A parameter that may also follow the route's name: `/trace/:address`. */
  readonly inPath?: keyof Shape & string;
  /** A parameter that may be the whole body of a POST. */
  readonly asBody?: keyof Shape & string;
  /** `signal` aborts when the client has gone. */
  run(
    context: ControlContext,
    parameters: z.output<z.ZodObject<Shape>>,
    signal?: AbortSignal,
  ): Fields | Promise<Fields>;
  /** The fields that HTTP sends alone, as plain text, when `format` names one. */
  readonly textFields?: readonly string[];
}

/** One thing that the control API does, whatever carries the request. Its route is `/` and its name. */
export interface Action<Input = unknown, Fields = object> {
  readonly summary: string;
  readonly replies?: string;
  readonly inPath?: string;
  readonly asBody?: string;
  readonly textFields?: readonly string[];
  readonly parameterNames: readonly string[];
  schema(): z.ZodType<unknown, Input>;
  /** Takes what `schema` gave. */
  run(context: ControlContext, parameters: unknown, signal?: AbortSignal): Fields | Promise<Fields>;
}

export function action<Shape extends z.ZodRawShape, Fields extends object>({
  parameters,
  ...definition
}: Definition<Shape, Fields>): Action<z.input<z.ZodObject<Shape>>, Fields> {
  return { ...definition, parameterNames: Object.keys(parameters), schema: lazy(() => fields(parameters)) };
}
