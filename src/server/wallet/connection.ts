import { setMaxListeners } from "node:events";
import type { DevWallet } from "../../control/wallet/dev-wallet.js";
import type { Value } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import type { BoundedSocket } from "../memory/bounded-socket.js";
import { warn } from "../warn.js";
import { misspelledMethod } from "./differences.js";
import { readEnvelope } from "./fields.js";
import { answerMessage } from "./json-rpc.js";
import type { Keychain } from "./keychain.js";
import { findMethod } from "./methods/index.js";
import { Subscriptions } from "./subscriptions.js";
import { oneLine } from "./summary.js";
import type { Workload } from "./workload.js";

/** A client that leaves more than this unread is dropped. */
export const MAX_UNREAD_BYTES = 32 * 1024 * 1024;

/** What all connections to a wallet share. */
export interface Shared {
  readonly wallet: DevWallet;
  readonly keychain: Keychain;
  readonly workload: Workload;
  nodeUrl(): string;
}

/** One dApp's socket. */
export class Connection {
  private readonly ending = new AbortController();
  private readonly subscriptions: Subscriptions;
  /** Subscriptions whose reply was sent: before the ping that is on its way, and since. */
  private pinged: string[] = [];
  private announced: string[] = [];

  /** `page` is the Origin header, which names a dApp that does not name itself. */
  constructor(
    private readonly peer: BoundedSocket,
    private readonly shared: Shared,
    private readonly page: string | undefined,
  ) {
    const { socket } = peer;
    setMaxListeners(0, this.ending.signal);
    this.subscriptions = new Subscriptions(shared.wallet, (subscriptionId, data) =>
      this.peer.sendJson({ jsonrpc: "2.0", method: "addSubscriptionNotification", params: { subscriptionId, data } }),
    );
    socket.on("message", (frame: Buffer) => {
      this.receive(frame).catch((error: unknown) => shared.wallet.engine.events.emit("error", error));
    });
    socket.on("pong", () => {
      for (const id of this.pinged.splice(0)) this.subscriptions.start(id);
      this.ping();
    });
    // After a frame that is malformed or too large, ws closes the socket with the code that says so.
    socket.on("error", () => this.end());
    socket.on("close", () => this.end());
  }

  /** Withdraws its requests and subscriptions. */
  end(): void {
    this.ending.abort(new DevnodeError("closed", "The connection to the wallet has ended"));
    this.subscriptions.close();
  }

  private async receive(frame: Buffer): Promise<void> {
    const { workload } = this.shared;
    const reply = await workload.holding(frame, (admit) =>
      answerMessage(frame.toString(), (method, params) => admit(() => this.answer(method, params))),
    );
    if (!reply) return;
    this.peer.sendJson(reply);
    for (const { result } of [reply].flat()) {
      if (result && "subscriptionId" in result) this.announced.push(String(result.subscriptionId));
    }
    this.ping();
  }

  private async answer(spelling: string, params: Value): Promise<object> {
    const { wallet, keychain, nodeUrl } = this.shared;
    const { engine } = wallet;
    const { signal } = this.ending;
    try {
      signal.throwIfAborted();
      const { name: method, answer } = findMethod(spelling);
      if (spelling !== method) warn(engine, misspelledMethod(spelling, method));
      const { origin: dApp, payload } = readEnvelope(params);
      const origin = oneLine(dApp?.name || dApp?.url || this.page || "unnamed dApp", 200);
      const whenApproved = <T>(summary: string, work: () => Promise<T>) =>
        wallet.whenApproved({ method, origin, summary: oneLine(summary, 2000) }, signal, work);
      const { subscriptions } = this;
      const context = { wallet, engine, keychain, subscriptions, signal, nodeUrl, whenApproved };
      return await engine.reading(() => answer(context, payload));
    } catch (error) {
      if (!(error instanceof DevnodeError)) engine.events.emit("error", error);
      throw error;
    }
  }

  /**
   * The SDK listens only after it has read the reply, and would miss a first value that came in the same packet.
   * The answer to a ping shows that the reply has arrived. Only one is out at a time, as clients drop a server that floods.
   */
  private ping(): void {
    this.announced = this.announced.filter((id) => this.subscriptions.has(id));
    if (this.pinged.length > 0 || this.announced.length === 0 || !this.peer.isOpen) return;
    this.pinged = this.announced.splice(0);
    this.peer.socket.ping();
  }
}
