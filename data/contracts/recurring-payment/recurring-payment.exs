@version 1
# A recurring payment that pays a payee from a deposit on the first of each month, until it runs out or is cancelled.
#
# A plan's id is the address of the call that made it.

# No caller pays for an interval's transaction: the contract does. Each payment takes this much more from its own
# deposit, so the fee never comes out of someone else's. Raise it for a network where a transaction can cost more.
export fun run_fee() do
  1
end

condition triggered_by: transaction, on: subscribe(payee, amount) do
  # One bad payee would stop everyone's payments.
  require_address(payee)
  # Every other type sorts above the numbers, so an upper bound also checks that this is one.
  if amount < 0.00000001 || amount > 10_000_000 do
    throw code: 400, message: "The amount is UCO, above zero"
  end
  if received_uco() < amount + run_fee() do
    throw code: 402, message: "Send enough for one payment and its fee"
  end
  true
end

actions triggered_by: transaction, on: subscribe(payee, amount) do
  # One transaction pays all plans, so their number is limited. The list can fill up after this call is accepted,
  # when a throw would keep the deposit: pay it back instead.
  if List.size(plans()) >= 100 do
    Contract.set_content("Refunded: there are too many plans")
    Contract.add_uco_transfer(to: caller(), amount: received_uco())
  else
    plan = [id: transaction.address, payer: caller(), payee: payee, amount: amount, deposit: received_uco()]
    State.set("plans", List.append(plans(), plan))
  end
end

actions triggered_by: interval, at: "0 0 1 * *" do
  kept = []
  for plan in plans() do
    Contract.add_uco_transfer(to: plan.payee, amount: plan.amount)
    left = plan.deposit - plan.amount - run_fee()
    if left >= plan.amount + run_fee() do
      kept = List.append(kept, Map.set(plan, "deposit", left))
    else
      if left > 0 do
        Contract.add_uco_transfer(to: plan.payer, amount: left)
      end
    end
  end
  # With no plans the run must change nothing, or it would generate a transaction that nobody has paid for.
  if !List.empty?(plans()) do
    State.set("plans", kept)
  end
end

condition triggered_by: transaction, on: cancel(id) do
  plan = find_plan(id)
  if plan == nil do
    throw code: 404, message: "There is no such plan"
  end
  if caller() != plan.payer do
    throw code: 403, message: "Only the payer may cancel"
  end
  true
end

actions triggered_by: transaction, on: cancel(id) do
  kept = []
  for plan in plans() do
    if plan.id == id do
      Contract.add_uco_transfer(to: plan.payer, amount: plan.deposit)
    else
      kept = List.append(kept, plan)
    end
  end
  State.set("plans", kept)
end

export fun plans() do
  State.get("plans", [])
end

# `devnode fuzz` checks this after every step.
export fun invariant_holds_all_deposits() do
  total = 0
  for plan in State.get("plans", []) do
    total = total + plan.deposit
  end
  total <= contract.balance.uco
end

fun find_plan(id) do
  found = nil
  for plan in plans() do
    if plan.id == id do
      found = plan
    end
  end
  found
end

# `Chain.get_genesis_address` lets almost any text through, and a transfer to it would raise only when it is due.
fun require_address(address) do
  if !Regex.match?(address, "\\A0[0-2]00[0-9A-Fa-f]{64}\\z") do
    throw code: 400, message: "That is not an address", data: address
  end
end

# The call is not stored yet, so its chain is found through the address before it.
fun caller() do
  Chain.get_genesis_address(Chain.get_previous_address(transaction))
end

# `contract.balance` leaves out the call's funds, and a transfer may name any address of this contract's chain.
fun received_uco() do
  total = 0
  for to in Map.keys(transaction.uco_transfers) do
    if Chain.get_genesis_address(to) == Chain.get_genesis_address(contract.address) do
      total = total + transaction.uco_transfers[to]
    end
  end
  if total > 10_000_000 do
    throw code: 413, message: "A float cannot hold a larger amount to 8 places"
  end
  total
end
