import { CURVES, deriveAddress } from "../protocol/crypto/keys.js";
import { parseJson } from "../protocol/value/parse-json.js";
import { ValueMap } from "../protocol/value/value.js";
import type { Account } from "./api/account.js";
import type { DevNode } from "./api/node.js";
import { chainControls, failureOptions, timeControls } from "./controls/controls.js";
import { coverageControls } from "./controls/coverage.js";
import { Fixtures } from "./controls/fixtures.js";
import { inspection } from "./controls/inspection.js";
import { mockControls } from "./controls/mocks.js";
import { walletControls } from "./controls/wallet.js";
import { AccountHandle } from "./handles/account.js";
import { contractAt } from "./handles/contract.js";
import { expected, known, toAddress, toMap, toPath } from "./inputs/inputs.js";
import { toReceipt } from "./outputs/outcomes.js";
import { seedBytes } from "./set-up/named-chains.js";
import { applySetUp } from "./set-up/run-set-up.js";
import { SavedRuns } from "./transport/saved-runs.js";
import { Session, type Transport } from "./transport/session.js";

/** The SDK's builder gives the JSON-RPC form, at once or in a promise. */
async function signedForm(transaction: object | string) {
  if (typeof transaction === "string") {
    const parsed = parseJson(transaction);
    if (parsed instanceof ValueMap) return parsed;
  }
  const { toNodeRPC } = Object(transaction) as { toNodeRPC?: () => unknown };
  return toMap(toNodeRPC ? await toNodeRPC.call(transaction) : transaction);
}

export function devNodeOver(transport: Transport, allowFailures?: boolean): DevNode {
  return devNodeIn(new Session(transport, allowFailures, new SavedRuns(transport)));
}

export function devNodeIn(session: Session): DevNode {
  const controls = chainControls(session);
  const fixtures = new Fixtures(controls, session.invoke);
  const accounts: readonly Account[] = session.open.accounts.flatMap(({ address, seed }) =>
    seed === undefined ? [] : Object.assign(new AccountHandle(session, address, { seed }), { seed }),
  );

  const node: DevNode = {
    ...timeControls(session),
    ...controls,
    ...inspection(session),
    ...mockControls(session),
    ...coverageControls(session),
    ...walletControls(session),
    accounts: accounts as DevNode["accounts"],
    account(seed, options) {
      const { curve } = known(options, ["curve"]);
      if (typeof seed !== "string" || seed === "") throw expected("a seed, in hexadecimal or as any other text", seed);
      if (curve !== undefined && !CURVES.includes(curve)) throw expected(`one of ${CURVES.join(", ")}`, curve);
      const address = deriveAddress(seedBytes(seed), 0, curve);
      return Object.assign(new AccountHandle(session, address, { seed, curve }), { seed });
    },
    impersonate(address) {
      const from = session.addressOf(address);
      return new AccountHandle(session, from, { from, impersonate: true });
    },
    contract: (address) => contractAt(session, toAddress(address)),
    async submit(signed, options) {
      const allowance = failureOptions(options);
      const transaction = await signedForm(signed);
      return toReceipt(session, await session.invoke("new_tx", { transaction }), allowance);
    },
    // Its type is whatever the caller says.
    apply: (setUp, options) => applySetUp(node, setUp, options) as never,
    fixture: (setUp) => fixtures.loader(() => setUp(node)),
    dump: async (file) => await session.open.dump(toPath(file)),
    listen: async (options) =>
      await session.open.listen(known(options, ["port", "host", "wallet", "allowOrigins", "allowHosts"])),
    close: () => session.close(),
    [Symbol.asyncDispose]: () => session.close(),
  };
  return node;
}
