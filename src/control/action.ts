import type { Engine } from "../engine/engine.js";
import type { Inputs, Outputs, Shape, Shapes } from "../support/fields/shape.js";
import { lazy } from "../support/lazy.js";
import { fields } from "./inputs/parameters.js";
import type { DevWallet } from "./wallet/dev-wallet.js";

export interface ControlContext {
  readonly engine: Engine;
  readonly wallet: DevWallet;
  /** Where the node listens, if it does. */
  readonly urls?: { readonly url: string; readonly nodeUrl?: string; readonly walletUrl?: string };
}

interface Definition<Parameters extends Shapes, Fields> {
  readonly summary: string;
  /** What the reply holds beside `result` and `chain`. */
  readonly replies?: string;
  readonly parameters: Parameters;
  /** A parameter that may also follow the route's name: `/trace/:address`. */
  readonly inPath?: keyof Parameters & string;
  /** A parameter that may be the whole body of a POST. */
  readonly asBody?: keyof Parameters & string;
  /** Parameters of which one is given. A form sends the others empty, and beside the one they count as left out. */
  readonly alternatives?: readonly (keyof Parameters & string)[];
  /** `signal` aborts when the client has gone. */
  run(context: ControlContext, parameters: Outputs<Parameters>, signal?: AbortSignal): Fields | Promise<Fields>;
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
  readonly alternatives?: readonly string[];
  readonly parameters: Shapes;
  readonly parameterNames: readonly string[];
  shape(): Shape<unknown, Input>;
  /** Takes what `shape` gave. */
  run(context: ControlContext, parameters: unknown, signal?: AbortSignal): Fields | Promise<Fields>;
}

export function action<Parameters extends Shapes, Fields extends object>(
  definition: Definition<Parameters, Fields>,
): Action<Inputs<Parameters>, Fields> {
  const { parameters } = definition;
  return { ...definition, parameterNames: Object.keys(parameters), shape: lazy(() => fields(parameters)) };
}
