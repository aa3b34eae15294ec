@version 1
# A time lock that holds UCO for a beneficiary until a date, with no way for anyone to take it out sooner.
#
# A lock's id is the address of the call that made it.

condition triggered_by: transaction, on: lock(beneficiary, until) do
  require_address(beneficiary)
  # Every other type sorts above the numbers, so an upper bound also checks that this is one.
  if until <= Time.now() || until > Time.now() + 100 * 365 * 86_400 do
    throw code: 400, message: "Give a time in the next 100 years, in Unix seconds"
  end
  if received_uco() == 0 do
    throw code: 402, message: "Send the UCO to lock"
  end
  true
end

actions triggered_by: transaction, on: lock(beneficiary, until) do
  owner = Chain.get_genesis_address(beneficiary)
  State.set(transaction.address, [beneficiary: owner, amount: received_uco(), until: until])
end

condition triggered_by: transaction, on: withdraw(id) do
  lock = State.get(id)
  if lock == nil do
    throw code: 404, message: "There is no such lock"
  end
  if caller() != Chain.get_genesis_address(lock.beneficiary) do
    throw code: 403, message: "Only the beneficiary may withdraw"
  end
  if Time.now() < lock.until do
    throw code: 425, message: "Still locked", data: [seconds_left: lock.until - Time.now()]
  end
  true
end

actions triggered_by: transaction, on: withdraw(id) do
  lock = State.get(id)
  State.delete(id)
  Contract.add_uco_transfer(to: lock.beneficiary, amount: lock.amount)
end

export fun get_lock(id) do
  State.get(id)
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
