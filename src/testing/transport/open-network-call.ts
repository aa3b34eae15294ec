import { Engine } from "../../engine/engine.js";
import type { NetworkCall, Repetition } from "../../engine/fork/repeat-call.js";
import { findForkPoint } from "../../engine/workspace/find-fork-point.js";
import type { Headers } from "../../network/endpoint.js";
import { answerTo, genesisOf } from "../../network/questions/answer-to.js";
import { Asker } from "../../network/questions/question.js";
import { transactionAt } from "../../network/questions/transaction.js";
import { AnswerSource } from "../../network/source.js";
import { Upstream } from "../../network/upstream.js";
import { type Address, addressOf } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import { toSeconds } from "../../support/time.js";
import { transportOver } from "./local-transport.js";
import type { Transport } from "./session.js";

export interface Repeated extends Repetition {
  readonly transport: Transport;
  /** The contract's answer on the network. */
  readonly answer: Address | undefined;
}

/** An address is that of a call, or else of the answer to one. */
async function findCall(upstream: Upstream, address: Address): Promise<NetworkCall> {
  const source = new AnswerSource(upstream, "present", undefined);
  const asker = new Asker(upstream, `the answer to ${address}`);
  const found = await source.answer(transactionAt(address));
  const [recipient] = found.transaction.data.recipients;
  const answered = recipient ? undefined : found.stamp.consumedInputs.find(({ type }) => type === "call");
  if (answered) {
    const call = await source.answer(transactionAt(answered.from));
    const contract = await genesisOf(asker, address);
    for (const each of call.transaction.data.recipients)
      if ((await genesisOf(asker, each.address)) === contract) return { call, recipient: each, answer: found };
  }
  if (!recipient) throw new DevnodeError("no_run", `The transaction ${address} calls no contract and answers no call`);
  const answer = await answerTo(asker, recipient.address, address, toSeconds(found.stamp.timestamp));
  return { call: found, recipient, answer: answer === undefined ? answer : await source.answer(transactionAt(answer)) };
}

/** A fork in memory on which a call of the network has just been run again. */
export async function openNetworkCall(address: Address, fork: { url: string; headers?: Headers }): Promise<Repeated> {
  const found = await findCall(new Upstream(fork.url, fork.headers), address);
  const { call, recipient, answer } = found;
  const follows = answer && addressOf(answer.transaction.previousPublicKey);
  for (let before = call.transaction.address; ; ) {
    const point = await findForkPoint({ ...fork, before });
    const engine = new Engine({ fork: { ...fork, point }, accounts: [], clock: "manual" });
    const transport = await transportOver(engine);
    try {
      const last = await engine.reading(() => engine.chains.last(recipient.address));
      if (!answer || last?.address === follows || before === answer.transaction.address)
        return { transport, answer: answer?.transaction.address, ...(await engine.repeatCall(found)) };
      // The contract moved on before it came to this call, and ran it again then.
      before = answer.transaction.address;
    } catch (error) {
      await transport.close();
      throw error;
    }
    await transport.close();
  }
}
