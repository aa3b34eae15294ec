@version 1
# A yes-or-no poll that takes one vote from each account, for a week after its deployment.
#
# Accounts cost nothing to make, so a poll that matters also needs a list of who may vote.

condition triggered_by: transaction, on: vote(choice) do
  if !List.in?(["yes", "no"], choice) do
    throw code: 400, message: "Vote yes or no", data: choice
  end
  if Time.now() >= closes_at() do
    throw code: 410, message: "The poll is closed"
  end
  if vote_of(caller()) != nil do
    throw code: 409, message: "This account has voted"
  end
  true
end

actions triggered_by: transaction, on: vote(choice) do
  State.set("closes_at", closes_at())
  State.set("votes", Map.set(State.get("votes", Map.new()), caller(), choice))
  State.set(choice, State.get(choice, 0) + 1)
end

# `contract` is the chain's last transaction: the deployment, until the first vote stores this time.
export fun closes_at() do
  State.get("closes_at", contract.timestamp + 7 * 86_400)
end

export fun vote_of(account) do
  Map.get(State.get("votes", Map.new()), String.to_hex(account))
end

export fun tally() do
  [yes: State.get("yes", 0), no: State.get("no", 0)]
end

# The call is not stored yet, so its chain is found through the address before it.
fun caller() do
  Chain.get_genesis_address(Chain.get_previous_address(transaction))
end
