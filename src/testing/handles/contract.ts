import type { Contract, ContractTypes, ReadOptions } from "../api/contract.js";
import { known, toArguments, toOptionalAddress } from "../inputs/inputs.js";
import { plain, withoutEnvelope } from "../outputs/outputs.js";
import { distinct } from "../outputs/warnings.js";
import type { Session } from "../transport/session.js";
import { ChainHandle, sessionOf } from "./chain-handle.js";

class ContractHandle extends ChainHandle implements Contract {
  async read(name: string, args?: unknown, options?: ReadOptions): Promise<never> {
    return (await this.traceRead(name, args, options)).value;
  }

  async traceRead(name: string, args?: unknown, options?: ReadOptions) {
    const at = toOptionalAddress(known(options, ["at"]).at);
    const parameters = { contract: at ?? this.address, function: name, args: toArguments(args), resolve_last: !at };
    const session = sessionOf(this);
    const { value, ...observed } = plain(withoutEnvelope(await session.invoke("read", parameters)));
    const warnings = observed.warnings.map((warning) => ({ ...warning, contract: this.address }));
    if (warnings.length > 0) session.readWarnings = distinct([...session.readWarnings, ...warnings]);
    // Its type is whatever the caller's `Types` say.
    return { value: value as never, ...observed };
  }

  async state() {
    // Its type too is the caller's to say: a module's state need not be a map.
    return plain((await sessionOf(this).invoke("state", { contract: this.address })).state) as never;
  }

  async interface() {
    return (await this.details()).interface;
  }

  async details() {
    const reply = withoutEnvelope(await sessionOf(this).invoke("contract", { contract: this.address }));
    return { ...plain({ ...reply, interface: undefined }), interface: structuredClone(reply.interface) };
  }
}

export function contractAt<Types extends ContractTypes>(session: Session, address: string): Contract<Types> {
  return new ContractHandle(session, address);
}
