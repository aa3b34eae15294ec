import fc from "fast-check";
import { action, source } from "../support/engine.js";

const put = (field, key, value) => `State.set("${field}", Map.set(State.get("${field}", Map.new()), ${key}, ${value}))`;

/** Its keys are of three kinds: numbers and texts by its own code, and whatever a caller gives. */
const BOOK = source(
  "condition inherit do\n  Chain.get_previous_address(next) == previous.address\nend",
  action("push(n)", 'id = State.get("id", 7) + 1', 'State.set("id", id)', put("numbered", "id", "n")),
  action("name(n)", put("named", "String.from_number(n)", "n")),
  action("give(key)", put("given", "key", "true")),
  action(
    "wait(terms)",
    'if State.get("open", false) do\nState.set("waited", Map.get(terms, State.get("id", 7) * 0 + 10, "missed"))\nend',
  ),
  action("toggle()", 'State.set("open", !State.get("open", false))'),
  action(
    "pay(to, n)",
    'Contract.set_type("transfer")\nContract.add_uco_transfer(to: to, amount: n)',
    "before = Chain.get_transaction(Chain.get_previous_address(transaction))",
    'State.set("seen", [before != nil, Chain.get_uco_balance(to)])',
  ),
  action("stall(really)", 'if really do\nContract.set_type("transfer")\nend'),
  'actions triggered_by: interval, at: "0 * * * *" do\n  State.set("ticks", State.get("ticks", 0) + 1)\nend',
  'export fun lists() do\n  [Map.values(State.get("numbered", Map.new())), Map.keys(State.get("named", Map.new()))]\nend',
);

const relayTo = (book) =>
  source(
    action("relay(to, n)", `Contract.add_recipient(address: 0x${book}, action: "pay", args: [to, n])`),
    action(
      "post(n)",
      "key = 10",
      `Contract.add_recipient(address: 0x${book}, action: "wait", args: [Map.set(Map.new(), key, n)])`,
    ),
    'condition triggered_by: oracle, as: []\nactions triggered_by: oracle do\n  State.set("price", transaction.content)\nend',
  );

const NAMES = ["ann", "ben", "cy"];
const person = fc.nat(NAMES.length - 1);

export const COMMON = "transfer transfer token push push name pay relay post toggle jump oracle".split(" ");

export const stepsOf = (kinds, length) =>
  fc.array(fc.tuple(fc.constantFrom(...kinds), person, person, fc.integer({ min: 1, max: 12 })), {
    minLength: length,
    maxLength: length,
  });

/** People with funds and a token, and two contracts of which one calls the other. */
export async function setUp(node) {
  const people = NAMES.map((name) => node.account(name));
  for (const each of people) await node.accounts[0].transfer(each, 1000);
  const recipients = people.map(({ address }) => ({ to: address, amount: 50e8 }));
  const content = JSON.stringify({ type: "fungible", supply: 150e8, recipients });
  const token = (await people[0].send({ type: "token", content })).address;
  const book = (await people[1].deploy(BOOK, { uco: 300 })).address;
  return { token, book, relay: (await people[1].deploy(relayTo(book), { uco: 100 })).address };
}

export function play(node, { token, book, relay }, [kind, first, second, n]) {
  const [from, to] = [first, second].map((at) => node.account(NAMES[at]));
  const moves = {
    transfer: () => from.transfer(to, n),
    token: () => from.transfer(to, n, { token }),
    push: () => from.call(book, "push", [n], { uco: second }),
    name: () => from.call(book, "name", [n]),
    give: () => from.call(book, "give", [second ? n : String(n)]),
    pay: () => from.call(book, "pay", [to.address, n]),
    relay: () => from.call(relay, "relay", [to.address, n]),
    post: () => from.call(relay, "post", [n]),
    toggle: () => from.call(book, "toggle"),
    stall: () => from.call(book, "stall", [true]),
    jump: () => node.advanceTime(n * 900),
    oracle: () => node.oracle({ usd: n }),
    setState: () => node.setState(book, second ? { id: n } : {}, { merge: first > 0 }),
    setBalance: () => node.setBalance(second ? to : book, first ? 100 * n : 0, n % 2 ? { token } : {}),
  };
  return moves[kind]();
}

/** All that a test could read of the system. Hashes and the addresses of contracts' transactions are the node's own. */
export async function observe(node, { token, book, relay }) {
  const seen = [await node.now(), await node.contract(book).read("lists")];
  for (const contract of [book, relay]) seen.push(await node.contract(contract).state());
  for (const holder of [book, relay, ...NAMES.map((name) => node.account(name))])
    seen.push([await node.balance(holder), await node.balance(holder, token), (await node.chain(holder)).length]);
  return seen;
}
