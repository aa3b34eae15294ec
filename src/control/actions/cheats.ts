import { genesisFor } from "../accounts.js";
import { action } from "../action.js";
import { assetOf, assetParameters } from "../inputs/drafting.js";
import * as p from "../inputs/parameters.js";
import { codeParameters, readCode } from "../inputs/read-code.js";
import { RECEIPT, receiptOf } from "../views/outcomes.js";
import { holdingsView } from "../views/views.js";

export const cheatActions = {
  set_balance: action({
    summary: "Sets what an address holds of UCO or of a token, with no transaction.",
    replies: "The genesis `address`, its `balance` and its `tokens`.",
    parameters: { address: p.account("The holder."), amount: p.amount("The new balance."), ...assetParameters },
    async run({ engine }, given) {
      const address = genesisFor(engine, given.address);
      // On a fork, what the reply needs is fetched before anything changes.
      if (given.token && given.amount > 0n) engine.chains.transaction(given.token);
      if (engine.fork) holdingsView(engine.chains, address);
      await engine.setBalance(address, given.amount, assetOf(given));
      return { address, ...holdingsView(engine.chains, address) };
    },
  }),

  set_state: action({
    summary: "Sets a contract's state, with no transaction.",
    replies: "The genesis `address` and the `state`.",
    parameters: {
      address: p.address("The contract."),
      state: p.map("The new state. 1 is an integer and 1.0 a float."),
      merge: p.flag("Keeps the keys that are not given.").optional(),
    },
    async run({ engine }, { address: given, state, merge }) {
      await engine.setState(given, state, { merge });
      const address = engine.chains.genesisOf(given);
      return { address, state: engine.chains.state(address) };
    },
  }),

  set_code: action({
    summary: "Gives any address other code in a free transaction, whatever its conditions. Its state and funds stay.",
    replies: `\`contract\`, its genesis address; \`warnings\`; and of the transaction, ${RECEIPT}`,
    parameters: { contract: p.account("The chain. It need not have a transaction yet."), ...codeParameters },
    alternatives: ["source", "wasm"],
    async run({ engine }, given) {
      const contract = genesisFor(engine, given.contract);
      const { code, warnings } = readCode(engine, given);
      engine.coverage.sources.noteDeployment(contract, code, given.file);
      return { contract, warnings, ...receiptOf(engine, await engine.setCode(contract, code)) };
    },
  }),
};
