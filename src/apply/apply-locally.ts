import type { Invoke } from "../control/types.js";
import { devNodeIn } from "../testing/dev-node.js";
import type { SetUp } from "../testing/set-up/load-set-up.js";
import { localSetting, runSetUp, type Setting } from "../testing/set-up/run-set-up.js";
import { Session, type Transport } from "../testing/transport/session.js";
import { acceptedTransactions, Recorder, type Report, type Sent, tracesIn } from "./report.js";

/** A report, and what stopped the set-up if something did. */
export interface Outcome {
  readonly report: Report;
  readonly failure?: { readonly error: unknown };
}

export const failureOf = (work: Promise<unknown>): Promise<Outcome["failure"]> =>
  work.then(
    () => undefined,
    (error: unknown) => ({ error }),
  );

/** Runs a set-up on a devnode. */
export async function applyLocally(
  setUp: SetUp,
  transport: Transport,
  options: Pick<Setting, "replace" | "onCode"> = {},
): Promise<Outcome> {
  const sent: Sent[] = [];
  const invoke: Invoke = async (name, parameters) => {
    const reply = await transport.invoke(name, parameters);
    for (const trace of await tracesIn(reply, transport.invoke))
      sent.push({ trace, fee: acceptedTransactions(trace).reduce((sum, { fee }) => sum + fee, 0n) });
    return reply;
  };
  const session = new Session({ ...transport, invoke });
  const recorder = new Recorder();
  const failure = await failureOf(
    runSetUp(setUp, recorder.follow({ ...localSetting(devNodeIn(session)), ...options })),
  );
  for (const warning of session.readWarnings) recorder.warn(warning.contract, [warning]);
  return { report: recorder.report(sent), failure };
}
