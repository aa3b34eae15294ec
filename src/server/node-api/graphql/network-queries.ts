import type { IncomingMessage } from "node:http";
import { GraphQLError } from "graphql";
import type { StoredTransaction } from "../../../chain/reader.js";
import type { Engine } from "../../../engine/engine.js";
import { nodeKey, nodeOriginKey, signStamp, storageNonceKey } from "../../../engine/keys/node-keys.js";
import { addressOf } from "../../../protocol/address.js";
import { sha256Hex } from "../../../protocol/crypto/hash.js";
import {
  LATEST_TRANSACTION_VERSION,
  NODE_VERSION,
  PROTOCOL_VERSION,
} from "../../../protocol/transaction/transaction.js";
import { Exact } from "../../../protocol/value/print-json.js";
import { toSeconds } from "../../../support/time.js";
import { warn, warnOfPartialList } from "../../warn.js";
import type { NodeApi } from "../node-api.js";
import { priceView } from "./views.js";

const DAY = 86_400;
export const MAX_SUMMARIES = 20_000;

interface When {
  readonly timestamp?: number | null;
}

const nextMidnight = (time: number) => (Math.floor(time / DAY) + 1) * DAY;

const PRICE_OF_THAT_SECOND = {
  code: "oracle-same-second",
  message: "oracleData(timestamp) gave a price of that very second. The real node gives the one before it",
  hint: "Ask for one second later.",
};

/** Where the client found the node, which behind a forwarded port is not where the node listens. */
function endpointOf(api: NodeApi, { headers, socket }: IncomingMessage) {
  const [, host = "localhost", port] = /^(.+?)(?::(\d+))?$/.exec(headers.host ?? "") ?? [];
  const loopback = socket.localAddress === "::1" ? "[::1]" : "127.0.0.1";
  return { ip: host === "localhost" ? loopback : host, port: port ? Number(port) : api.port() };
}

function summaryView(transaction: StoredTransaction) {
  const { address, type, stamp } = transaction;
  return {
    address,
    type,
    timestamp: toSeconds(stamp.timestamp),
    fee: stamp.fee,
    movementsAddresses: [...stamp.movements.map(({ to }) => to), ...stamp.recipients],
    validationStampChecksum: () => sha256Hex(signStamp(transaction).signature),
  };
}

function beaconSummary(engine: Engine, time: number) {
  const summaryTime = nextMidnight(time);
  const present = nextMidnight(engine.now());
  if (summaryTime > present) throw new GraphQLError("No data found at this date !");
  const isPast = summaryTime < present && summaryTime > engine.genesisTime;
  const availability = {
    publicKey: nodeKey().publicKey,
    available: true,
    averageAvailability: new Exact(1),
    endOfNodeSynchronization: false,
  };
  return {
    version: 1,
    summaryTime,
    availabilityAddingTime: 0,
    p2pAvailabilities: isPast ? [availability] : [],
    transactionSummaries: () => {
      if (summaryTime - DAY <= engine.genesisTime) warnOfPartialList(engine, "beaconChainSummary");
      const found = engine.store.transactions.between(
        (summaryTime - DAY) * 1000,
        summaryTime * 1000,
        MAX_SUMMARIES + 1,
      );
      if (found.length <= MAX_SUMMARIES) return found.map(summaryView);
      throw new GraphQLError(`That day has over ${MAX_SUMMARIES} transactions. Page through "transactions" instead.`);
    },
  };
}

/** The queries about the network, which is this one node. */
export function networkQueries(api: NodeApi, request: IncomingMessage) {
  const { engine } = api;
  return {
    oracleData: ({ timestamp }: When) => {
      const price = typeof timestamp === "number" ? engine.oracle.priceAt(timestamp) : engine.oracle.price();
      // The wording is the real node's.
      if (!price) throw new GraphQLError("Not data found at this date");
      if (price.time === timestamp) warn(engine, PRICE_OF_THAT_SECOND);
      return priceView(price);
    },
    beaconChainSummary: ({ timestamp }: When) => beaconSummary(engine, timestamp ?? engine.now()),
    sharedSecrets: () => ({ storageNoncePublicKey: storageNonceKey().publicKey }),
    nodes: () => [
      {
        ...endpointOf(api, request),
        firstPublicKey: nodeKey().publicKey,
        lastPublicKey: nodeKey().publicKey,
        originPublicKey: nodeOriginKey().publicKey,
        rewardAddress: addressOf(nodeKey().publicKey),
        geoPatch: "000",
        networkPatch: "000",
        available: true,
        averageAvailability: 1,
        authorized: true,
        authorizationDate: engine.genesisTime,
        enrollmentDate: engine.genesisTime,
      },
    ],
    nearestEndpoints: () => [endpointOf(api, request)],
    version: {
      code: NODE_VERSION,
      protocol: String(PROTOCOL_VERSION),
      transaction: String(LATEST_TRANSACTION_VERSION),
    },
  };
}
