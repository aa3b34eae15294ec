@version 1
# A market of oracles that answer questions for a fee, which is held until the answer comes or refunded on a time-out.
#
# An oracle is known by its operator's genesis address, and a query by the address of the call that asked it.
# Each `ttl` is in seconds.

condition triggered_by: transaction, on: register(fee, ttl) do
  # Every other type sorts above the numbers, so an upper bound also checks that this is one.
  if fee < 0.00000001 || fee > 1_000_000 do
    throw code: 400, message: "The fee is UCO, above zero"
  end
  if get_oracle(caller()) != nil do
    throw code: 409, message: "This account is an oracle already"
  end
  require_ttl(ttl)
end

actions triggered_by: transaction, on: register(fee, ttl) do
  State.set("oracle:#{caller()}", [fee: fee, expires: Time.now() + ttl])
end

condition triggered_by: transaction, on: extend(ttl) do
  if get_oracle(caller()) == nil do
    throw code: 404, message: "This account is not an oracle, or it has expired"
  end
  require_ttl(ttl)
end

actions triggered_by: transaction, on: extend(ttl) do
  oracle = get_oracle(caller())
  State.set("oracle:#{caller()}", Map.set(oracle, "expires", oracle.expires + ttl))
end

# The oracle's terms can change after a call is accepted, when a throw would keep the fee. So the condition looks only
# at the call, and the action pays back what it cannot use.
condition triggered_by: transaction, on: query(operator, question, ttl) do
  if received_uco() == 0 do
    throw code: 402, message: "Send the oracle's fee"
  end
  require_short(question) && require_ttl(ttl)
end

actions triggered_by: transaction, on: query(operator, question, ttl) do
  genesis = Chain.get_genesis_address(operator)
  oracle = get_oracle(genesis)
  change = received_uco()
  expires = Time.now() + ttl
  # no-mutate half: a field of nil is nil, which sorts above any change, so the first test is only for the reader
  if oracle != nil && change >= oracle.fee && expires <= oracle.expires do
    query = [asker: caller(), operator: genesis, question: question, fee: oracle.fee, expires: expires, open: true]
    State.set("query:#{transaction.address}", query)
    change = change - oracle.fee
  else
    Contract.set_content("Refunded: no such oracle for that fee and that long")
  end
  if change > 0 do
    Contract.add_uco_transfer(to: caller(), amount: change)
  end
end

condition triggered_by: transaction, on: respond(id, answer) do
  query = open_query(id)
  if caller() != query.operator do
    throw code: 403, message: "Only the oracle that was asked may respond"
  end
  if Time.now() >= query.expires do
    throw code: 410, message: "The query has timed out"
  end
  require_short(answer)
end

actions triggered_by: transaction, on: respond(id, answer) do
  query = Map.set(get_query(id), "open", false)
  State.set("query:#{id}", Map.set(query, "answer", answer))
  Contract.add_uco_transfer(to: query.operator, amount: query.fee)
end

# Anyone may call this, since the fee can only go back to the asker.
condition triggered_by: transaction, on: refund(id) do
  query = open_query(id)
  if Time.now() < query.expires do
    throw code: 425, message: "The oracle may still respond"
  end
  true
end

actions triggered_by: transaction, on: refund(id) do
  query = get_query(id)
  State.delete("query:#{id}")
  Contract.add_uco_transfer(to: query.asker, amount: query.fee)
end

export fun get_oracle(operator) do
  oracle = State.get("oracle:#{String.to_hex(operator)}")
  # no-mutate half: without the first test, this would still give nil
  if oracle != nil && Time.now() < oracle.expires do
    oracle
  end
end

export fun get_query(id) do
  State.get("query:#{id}")
end

fun open_query(id) do
  query = get_query(id)
  if !query.open do
    throw code: 404, message: "There is no such open query"
  end
  query
end

fun require_ttl(ttl) do
  if ttl < 1 || ttl > 365 * 86_400 do
    throw code: 400, message: "A ttl is from a second to a year"
  end
  true
end

fun require_short(value) do
  if String.size(Json.to_string(value)) > 1024 do
    throw code: 400, message: "A question or an answer has up to 1024 characters as JSON"
  end
  true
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
