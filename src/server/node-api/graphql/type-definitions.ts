/**
 * The types of the real node's schema. `ExactInt` and `ExactFloat` are shown to clients as `Int` and `Float`: the
 * built-in ones stop at 32 bits and drop the `.0` of a whole float.
 */
export const TYPE_DEFINITIONS = `
schema { query: RootQueryType, subscription: RootSubscriptionType }

type RootQueryType {
  "The transaction at exactly this address."
  transaction(address: Address!): Transaction
  "The newest transaction of the chain that an address is on."
  lastTransaction(address: Address!): Transaction
  "The first address of a chain. An address that is on no chain is its own."
  genesisAddress(address: Address!): Address
  "Ten transactions of a chain, after pagingAddress or from a time."
  transactionChain(address: Address!, pagingAddress: Address, from: Timestamp, order: SortOrder): [Transaction]
  "Ten transactions of all chains, oldest first."
  transactions(page: PosInteger): [Transaction]
  "Ten transactions of one type, oldest first."
  networkTransactions(type: TransactionType!, page: PosInteger): [Transaction]
  "What the chain of an address holds now."
  balance(address: Address!): Balance
  "What the transaction after an address found, or what the chain holds while there is none."
  transactionInputs(address: Address!, pagingOffset: NonNegInteger, limit: PosInteger): [TransactionInput]
  "What a genesis address holds, newest first."
  chainUnspentOutputs(address: Address!, pagingOffset: Sha256Hash, limit: PosInteger): [UnspentOutput]
  "The token that a transaction defines."
  token(address: Address!): Token
  "The price of UCO at a time, or now."
  oracleData(timestamp: Timestamp): OracleData
  "The transactions of the day, in UTC, that holds a time."
  beaconChainSummary(timestamp: Timestamp): BeaconChainSummary
  "The key for which a deployer encrypts a contract's seed."
  sharedSecrets: SharedSecrets
  nodes: [Node]
  nearestEndpoints: [Endpoint]
  version: Version
}

type RootSubscriptionType {
  "Fires when the transaction at this address is stored."
  transactionConfirmed(address: Address!): TransactionAttestation
  "Fires each time that a transaction with this address is refused."
  transactionError(address: Address!): TransactionError
  "Fires with each new price of UCO."
  oracleUpdate: OracleData
}

"An integer of any size. Amounts are in units of 10^-8."
scalar ExactInt
"A double-precision number."
scalar ExactFloat
"A curve byte, a hash byte and a hash, in hexadecimal."
scalar Address
"Text if it is printable, and otherwise hexadecimal."
scalar Content
"Unix seconds."
scalar Timestamp
scalar PosInteger
scalar NonNegInteger
scalar TransactionType
scalar Hex
scalar PublicKey
scalar Sha256Hash
scalar VersionedHash
scalar Json
scalar State
scalar RecipientArgs
scalar TokenProperties
scalar ErrorData
scalar P2pAvailabilities

enum SortOrder { ASC, DESC }
enum ErrorContext { NETWORK_ISSUE, INVALID_TRANSACTION }

type Transaction {
  version: ExactInt
  address: Address
  type: String
  data: Data
  previousAddress: Address
  previousPublicKey: PublicKey
  previousSignature: Hex
  originSignature: Hex
  validationStamp: ValidationStamp
  crossValidationStamps: [CrossValidationStamp]
  inputs(pagingOffset: NonNegInteger, limit: PosInteger): [TransactionInput]
  "The chain's length now."
  chainLength: ExactInt
  "The chain's balance now."
  balance: Balance
}
type Data {
  content: Content
  code: Content
  contract: Contract
  ledger: Ledger
  ownerships: [Ownership]
  recipients: [Address]
  actionRecipients: [Recipient]
}
type Contract { bytecode: Hex, manifest: ContractManifest }
type ContractManifest { abi: ContractAbi, upgradeOpts: ContractUpgradeOpts }
type ContractAbi { state: Json, functions: Json }
type ContractUpgradeOpts { from: String }
type Ledger { uco: UcoLedger, token: TokenLedger }
type UcoLedger { transfers: [UcoTransfer] }
type TokenLedger { transfers: [TokenTransfer] }
type UcoTransfer { to: Address, amount: ExactInt }
type TokenTransfer { to: Address, amount: ExactInt, tokenAddress: Address, tokenId: ExactInt }
type Ownership { secret: Hex, authorizedPublicKeys: [AuthorizedKey] }
type AuthorizedKey { publicKey: PublicKey, encryptedSecretKey: Hex }
type Recipient { address: Hex, action: String, args: RecipientArgs }

type ValidationStamp {
  timestamp: Timestamp
  "The origin key that signed the transaction."
  proofOfWork: PublicKey
  proofOfIntegrity: VersionedHash
  ledgerOperations: LedgerOperations
  signature: Hex
  "Always null, as on the real node."
  protocolVersion: ExactInt
}
type CrossValidationStamp { signature: Hex, nodePublicKey: PublicKey }
type LedgerOperations {
  fee: ExactInt
  transactionMovements: [TransactionMovement]
  unspentOutputs: [UnspentOutput]
  consumedInputs: [ConsumedInputs]
}
${outputType("TransactionMovement", "to: Address")}
${outputType("UnspentOutput", "from: Address, timestamp: Timestamp, state: State")}
${outputType("ConsumedInputs", "from: Address, timestamp: Timestamp, state: State, protocolVersion: ExactInt")}
${outputType("TransactionInput", "from: Address, timestamp: Timestamp, spent: Boolean")}

type Balance { uco: ExactInt, token: [TokenBalance] }
type TokenBalance { address: Address, amount: ExactInt, tokenId: ExactInt }
type Token {
  id: String
  genesis: Address
  name: String
  symbol: String
  type: String
  supply: ExactInt
  decimals: ExactInt
  properties: TokenProperties
  collection: [TokenProperties]
  ownerships: [Ownership]
}

type TransactionAttestation { address: Address, nbConfirmations: ExactInt, maxConfirmations: ExactInt }
type TransactionError {
  address: Address
  context: ErrorContext
  reason: String @deprecated(reason: "Read error.message instead.")
  error: ErrorDetails
}
type ErrorDetails { code: ExactInt, message: String, data: ErrorData }

type OracleData { timestamp: Timestamp, services: OracleServices }
type OracleServices { uco: UcoData }
type UcoData { usd: ExactFloat, eur: ExactFloat }

type BeaconChainSummary {
  version: ExactInt
  summaryTime: Timestamp
  availabilityAddingTime: ExactInt
  p2pAvailabilities: P2pAvailabilities
  transactionSummaries: [TransactionSummary]
}
type TransactionSummary {
  address: Address
  timestamp: Timestamp
  type: String
  fee: ExactInt
  movementsAddresses: [Address]
  validationStampChecksum: Sha256Hash
}
type Node {
  firstPublicKey: PublicKey
  lastPublicKey: PublicKey
  originPublicKey: PublicKey
  rewardAddress: Address
  ip: String
  port: ExactInt
  geoPatch: String
  networkPatch: String
  available: Boolean
  averageAvailability: ExactFloat
  authorized: Boolean
  authorizationDate: Timestamp
  enrollmentDate: Timestamp
}
type Endpoint { ip: String, port: ExactInt }
type SharedSecrets { storageNoncePublicKey: PublicKey }
type Version { code: String, protocol: String, transaction: String }
`;

function outputType(name: string, fields: string): string {
  return `type ${name} { ${fields}, type: String, amount: ExactInt, tokenAddress: Address, tokenId: ExactInt }`;
}
