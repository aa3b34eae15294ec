import type { Invoke } from "../control/types.js";
import type { Address } from "../protocol/address.js";
import { devNodeIn } from "../testing/dev-node.js";
import type { SetUp } from "../testing/set-up/load-set-up.js";
import { type Failed, failureOf, localSetting, runSetUp, type Setting } from "../testing/set-up/run-set-up.js";
import { Session, type Transport } from "../testing/transport/session.js";
import { Recorder, type Report, type Sent, sentIn } from "./report.js";

/** A report, and what stopped the set-up if something did. */
export interface Outcome {
  readonly report: Report;
  readonly failure?: Failed;
}

/** Runs a set-up on a devnode. `names` gets each chain's name before the chain is used. */
export async function applyLocally(
  setUp: SetUp,
  transport: Transport,
  options: Pick<Setting, "replace" | "onCode"> = {},
  names?: Map<Address, string>,
): Promise<Outcome> {
  const sent: Sent[] = [];
  const invoke: Invoke = async (name, parameters) => {
    const reply = await transport.invoke(name, parameters);
    sent.push(...(await sentIn(reply, transport.invoke)));
    return reply;
  };
  const session = new Session({ ...transport, invoke });
  const recorder = new Recorder(names);
  const failure = await failureOf(
    runSetUp(setUp, recorder.follow({ ...localSetting(devNodeIn(session)), ...options })),
  );
  for (const warning of session.readWarnings) recorder.warn(warning.contract, [warning]);
  return { report: recorder.report(sent), failure };
}
