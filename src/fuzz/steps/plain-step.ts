import { fromContractValue } from "../../testing/outputs/outputs.js";
import type { FuzzCall, FuzzTransfer, PlainStep } from "../api.js";
import type { Call, Payment, Step } from "./step.js";

function plainPayment({ from, contract, address, uco, tokens }: Payment): FuzzTransfer {
  return { from, contract, ...(address && { address }), uco, tokens: tokens.map((each) => ({ ...each })) };
}

function plainCall(call: Call): FuzzCall {
  const { action, args, payee, content } = call;
  const values = { action, args: args.map(fromContractValue), content: fromContractValue(content) };
  return Object.assign(plainPayment(call), values, payee && { payee });
}

/** As users get it. */
export function plainStep(step: Step): PlainStep {
  switch (step.kind) {
    case "call":
      return { kind: "call", ...plainCall(step) };
    case "transfer":
      return { kind: "transfer", ...plainPayment(step) };
    case "race":
    case "bundle":
      return { kind: step.kind, calls: step.calls.map(plainCall) };
    case "jump":
      return { kind: "jump", seconds: step.seconds };
    case "price":
      return { kind: "price", usd: step.usd, eur: step.eur };
    case "custom":
      return { kind: "custom", name: step.name, args: step.args.map(fromContractValue) };
  }
}
