import { changeInputs } from "./inputs.js";
import { changeCalls, type Payment, type Step } from "./step.js";

/** An address or a hash, alone or within a key. */
export const ID = /[0-9A-F]{40,}/gi;

/** The step with each id that `rename` knows replaced, in the case in which it was written. */
export function renameIds(step: Step, rename: (id: string) => string | undefined): Step {
  const inSameCase = (id: string) => {
    const renamed = rename(id.toUpperCase()) ?? id;
    return id === id.toUpperCase() ? renamed : renamed.toLowerCase();
  };
  const redirected = <Kind extends Payment>(each: Kind) =>
    each.address ? { ...each, address: inSameCase(each.address) } : each;
  return changeInputs(
    step.kind === "transfer" ? redirected(step) : changeCalls(step, redirected),
    ({ role, value }) => {
      if (typeof value !== "string" || role === "sender") return undefined;
      const renamed = value.replace(ID, inSameCase);
      return renamed === value ? undefined : renamed;
    },
  );
}
