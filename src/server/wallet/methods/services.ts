import { addressAt, keyAt } from "../../../engine/keys/keyring.js";
import { object, text } from "../../../support/fields/shapes.js";
import { wholeNumber } from "../fields.js";
import { derivationPathOf } from "../keychain.js";
import { type Method, withPayload } from "../method.js";
import { sendAndConfirm } from "../send-and-confirm.js";
import { serviceFields } from "./service-payload.js";

const LAST_INDEX = 2n ** 32n - 1n;

const derivation = object({ ...serviceFields, index: wholeNumber(0, LAST_INDEX).map(Number).default(0) });

function changeOfKeychain(verb: string, change: "adding" | "removing"): Method {
  const payload = object({ name: text.where((name) => name !== "", "a name") });
  return withPayload(payload, ({ engine, keychain, signal, whenApproved }, { name }) => {
    const draft = () => keychain[change](name);
    // Made once now, so that nobody is asked to approve what cannot be done, and again on the keychain as it is then.
    draft();
    return whenApproved(`${verb} the service "${name}"`, () => sendAndConfirm(engine, keychain.own, draft, signal));
  });
}

export const serviceMethods: Record<string, Method> = {
  addService: changeOfKeychain("Add", "adding"),
  removeService: changeOfKeychain("Remove", "removing"),

  getServicesFromKeychain: ({ keychain }) => ({
    services: keychain
      .services()
      .map((service) => ({ derivationPath: derivationPathOf(service), curve: "ed25519", hashAlgo: "sha256" })),
  }),

  keychainDeriveKeypair: withPayload(derivation, ({ keychain }, { serviceName, pathSuffix, index }) => ({
    publicKey: keyAt(keychain.chainOf(serviceName, pathSuffix), index).publicKey,
  })),

  keychainDeriveAddress: withPayload(derivation, ({ keychain }, { serviceName, pathSuffix, index }) => ({
    address: addressAt(keychain.chainOf(serviceName, pathSuffix), index),
  })),
};
