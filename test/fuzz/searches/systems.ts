import { action } from "../../support/engine.js";
import { contractOf } from "../planted-bugs.js";
import { daily, guarded, invariant } from "../setting.js";

// Model-written systems with one bug each. `options` is source, so that a printed test can be run beside it.

const text = (body) => JSON.stringify(contractOf(body));
const deploying = (body, options = "{}") =>
  `const setUp = async ({ accounts }) => ({ contract: await accounts[0].deploy(${text(body)}, ${options}) });`;
const MARK = 'State.set("marked", true)';
const UNMARKED = invariant("unmarked", '!State.get("marked", false)');
const TREASURY = `0000${"AB".repeat(32)}`;

const VAULT =
  guarded(
    "deposit()",
    'sent() >= 1 && (State.get("shares") != nil || contract.balance.uco == 0)',
    'shares = State.get("shares", 0)',
    "minted = Math.trunc(sent() * 1000)",
    "if shares > 0 do\nminted = Math.trunc(sent() * shares / contract.balance.uco)\nend",
    'State.set("shares", shares + minted)',
    'State.set("last", minted)',
  ) + invariant("buys_shares", 'State.get("last", 1) > 0');

const SHOP = guarded(
  "buy()",
  `Map.get(transaction.uco_transfers, 0x${TREASURY}, 0) >= 5`,
  'State.set("sold", State.get("sold", 0) + 1)',
);

export const SYSTEMS = [
  {
    name: "a gift to a vault of shares",
    options: deploying(VAULT),
    story: [/deposit\(\) with 1 UCO/, /sends \d+ UCO to contract, without a call/, /deposit\(\) with 1 UCO/],
  },
  {
    name: "a payment to contract.address",
    options: deploying(
      guarded("buy()", "Map.get(transaction.uco_transfers, contract.address, 0) >= 2", MARK) + UNMARKED,
    ),
    story: [/buy\(\) with 2 UCO to its latest address/],
  },
  {
    name: "one payment that two contracts count",
    options: `const setUp = async ({ accounts: [alice] }, source = ${text(SHOP)}) => ({ a: await alice.deploy(source), b: await alice.deploy(source) });
const sold = async (shop) => (await shop.state()).sold ?? 0;
const invariants = { paid: async ({ a, b }, node) => 5 * ((await sold(a)) + (await sold(b))) <= (await node.contract("${TREASURY}").balance()) };`,
    story: [/In one transaction, account 0 calls [ab]\.buy\(\).*, and [ab]\.buy\(\)/],
  },
  {
    name: "a contract that a factory's code deploys",
    options: `${deploying(`export fun child(key) do\n"""\n${contractOf(guarded("open(key)", "key == #{key}", MARK) + UNMARKED)}\n"""\nend`)}
const steps = { create: async ({ contract }, draw) => draw.account().deploy(await contract.read("child", [draw.integer(100, 999)])) };`,
    story: [/The step create runs/, /calls open\(\d+\) of the contract from step 1/],
  },
  {
    name: "an action that comes with an upgrade",
    options: deploying(
      `condition inherit: [code: true, type: true]\n${action("upgrade()", 'Contract.set_type("contract")', `Contract.set_code(${text(action("mark()", MARK) + UNMARKED)})`)}`,
    ),
    story: [/upgrade\(\)/, /mark\(\)/],
  },
  {
    name: "a fee that anyone sets",
    options: `${deploying(action("mark()", MARK))}
const transitions = { owned: { observe: ({ contract }) => contract.state(), holds: (before, after, step) => before.marked === after.marked || step.sender === undefined } };`,
    story: [/mark\(\)/],
  },
  {
    name: "an action that raises",
    options: `${deploying(guarded("split(ways)", "List.in?([0, 1], ways)", 'State.set("each", 60 / ways)'))}\nconst failOn = ["crash"];`,
    story: [/split\(0\)/],
  },
  {
    name: "a trigger that sends all it has",
    options: deploying(
      daily(`Contract.add_uco_transfer(to: 0x${TREASURY}, amount: contract.balance.uco)`),
      "{ uco: 900 }",
    ),
    story: [/Time moves on by 1d/],
  },
];
