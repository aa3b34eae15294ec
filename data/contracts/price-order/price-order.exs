@version 1
# A price order that holds UCO and sends it to an address once the oracle's dollar price reaches a limit.
#
# An order's id is the address of the call that placed it.

# No caller pays for the transaction that the oracle sets off: the contract does. Each order leaves this much behind
# when it is filled. Raise it for a network where a transaction can cost more.
export fun run_fee() do
  1
end

condition triggered_by: transaction, on: place(to, side, usd) do
  # One bad order would stop all that fill with it.
  require_address(to)
  if !List.in?(["above", "below"], side) do
    throw code: 400, message: "The side is above or below"
  end
  # Every other type sorts above the numbers, so an upper bound also checks that this is one.
  if usd < 0.00000001 || usd > 1_000_000 do
    throw code: 400, message: "The limit is a price in dollars, above zero"
  end
  if received_uco() <= run_fee() do
    throw code: 402, message: "Send the UCO to hold, and the fee"
  end
  true
end

actions triggered_by: transaction, on: place(to, side, usd) do
  # One transaction may fill all orders, so their number is limited. The book can fill up after this call is
  # accepted, when a throw would keep the deposit: pay it back instead.
  if List.size(orders()) >= 100 do
    Contract.set_content("Refunded: there are too many orders")
    Contract.add_uco_transfer(to: caller(), amount: received_uco())
  else
    order = [id: transaction.address, owner: caller(), to: to, side: side, usd: usd, deposit: received_uco()]
    State.set("orders", List.append(orders(), order))
  end
end

# An oracle transaction need not hold a dollar price.
condition triggered_by: oracle, as: [
  content: Json.path_match?("$.uco.usd")
]

actions triggered_by: oracle do
  price = Json.path_extract(transaction.content, "$.uco.usd")
  waiting = []
  for order in orders() do
    if (order.side == "above" && price >= order.usd) || (order.side == "below" && price <= order.usd) do
      log("Filled #{order.side} #{order.usd} at #{price}")
      Contract.add_uco_transfer(to: order.to, amount: order.deposit - run_fee())
    else
      waiting = List.append(waiting, order)
    end
  end
  # If nothing was filled the run must change nothing, or it would generate a transaction that nobody has paid for.
  if waiting != orders() do
    State.set("orders", waiting)
  end
end

condition triggered_by: transaction, on: cancel(id) do
  owner = nil
  for order in orders() do
    if order.id == id do
      owner = order.owner
    end
  end
  if owner == nil do
    throw code: 404, message: "There is no such order"
  end
  if caller() != owner do
    throw code: 403, message: "Only its owner may cancel an order"
  end
  true
end

actions triggered_by: transaction, on: cancel(id) do
  waiting = []
  for order in orders() do
    if order.id == id do
      Contract.add_uco_transfer(to: order.owner, amount: order.deposit)
    else
      waiting = List.append(waiting, order)
    end
  end
  State.set("orders", waiting)
end

export fun orders() do
  State.get("orders", [])
end

# `devnode fuzz` checks this after every step.
export fun invariant_holds_all_deposits() do
  total = 0
  for order in State.get("orders", []) do
    total = total + order.deposit
  end
  total <= contract.balance.uco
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
