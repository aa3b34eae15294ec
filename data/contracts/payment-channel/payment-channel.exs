@version 1
# A payment channel whose two parties pay each other off the chain, and close together or alone with a dispute period.
#
# The language cannot check a signature, so payments are links of a hash chain. Each party hashes a secret 1000 times,
# as SHA-256(channel id, previous link), and joins with the last link: its anchor. To have paid n units in all, it hands
# over the link n steps before the anchor. Only the payer can produce that link, anyone can check it, and the id makes
# it worthless in any other channel. A payee must check each link, and that the payer's side can cover it.
#
# A channel's id is the address of the call that opened it.

condition triggered_by: transaction, on: open(partner, unit) do
  require_address(partner)
  # Every other type sorts above the numbers, so an upper bound also checks that this is one.
  if unit < 0.00000001 || unit > 10_000 do
    throw code: 400, message: "The unit is the UCO that one link pays, up to 10,000"
  end
  if Chain.get_genesis_address(partner) == caller() do
    throw code: 400, message: "A channel needs two parties"
  end
  true
end

actions triggered_by: transaction, on: open(partner, unit) do
  other = Chain.get_genesis_address(partner)
  parties = Map.set(Map.new(), caller(), [partner: other, deposit: 0, received: 0])
  parties = Map.set(parties, other, [partner: caller(), deposit: 0, received: 0])
  State.set(transaction.address, [unit: unit, parties: parties])
end

# The channel can close after this call is accepted, when a throw would keep the deposit. So the condition looks only
# at the call, and the action pays back what it cannot use.
condition triggered_by: transaction, on: join(id, anchor) do
  if !Regex.match?(anchor, "\\A[0-9A-Fa-f]{64}\\z") do
    throw code: 400, message: "The anchor is a SHA-256 hash in hexadecimal"
  end
  if received_uco() == 0 do
    throw code: 402, message: "Send a deposit"
  end
  true
end

actions triggered_by: transaction, on: join(id, anchor) do
  channel = State.get(id)
  me = party(channel, caller())
  if me != nil && me.anchor == nil && channel.settles_at == nil do
    channel = with_field(channel, caller(), "anchor", String.to_hex(anchor))
    channel = with_field(channel, caller(), "deposit", received_uco())
    # An offer to close was about a smaller total.
    State.set(id, Map.delete(channel, "offer"))
  else
    Contract.set_content("Refunded: this account cannot join that channel")
    Contract.add_uco_transfer(to: caller(), amount: received_uco())
  end
end

# Each party names its own share, and the channel closes when the two add up. An offer stands until it is replaced,
# so take no more payments after making one.
condition triggered_by: transaction, on: close_mutual(id, share) do
  require_party(id, caller())
  if share < 0 || share > total(State.get(id)) do
    throw code: 400, message: "A share is from zero to the sum of the deposits"
  end
  true
end

actions triggered_by: transaction, on: close_mutual(id, share) do
  channel = State.get(id)
  me = party(channel, caller())
  offer = channel.offer
  # A call that changes nothing stays unspent and runs again later, when it would bring back an old offer. Setting
  # the content makes sure that there is a transaction to spend it.
  Contract.set_content("Mutual close")
  if offer.by == me.partner && offer.share + share == total(channel) do
    State.delete(id)
    Contract.add_uco_transfers(payouts(channel, caller(), share))
  else
    State.set(id, Map.set(channel, "offer", [by: caller(), share: share]))
  end
end

# Shows the best link that the caller was paid: `count` units in all, or 0 and any link for none. The first such call
# starts a day's dispute period. The partner must answer in that time with the same action, or lose what it was paid.
condition triggered_by: transaction, on: close_solo(id, count, link) do
  require_party(id, caller())
  channel = State.get(id)
  # no-mutate half: nil sorts above any time, so the first test is only for the reader
  if channel.settles_at != nil && Time.now() >= channel.settles_at do
    throw code: 410, message: "The dispute period is over"
  end
  if count < 0 || count > 1000 do
    throw code: 400, message: "The count is from 0 to 1000"
  end
  if count > 0 do
    me = party(channel, caller())
    payer = party(channel, me.partner)
    hash = link
    for _step in 1..count do
      hash = Crypto.hash("#{id}#{hash}")
    end
    if hash != payer.anchor do
      throw code: 401, message: "The link does not lead to the partner's anchor"
    end
  end
  true
end

actions triggered_by: transaction, on: close_solo(id, count, link) do
  channel = State.get(id)
  me = party(channel, caller())
  # no-mutate edge: when they are equal, either will do
  if count > me.received do
    channel = with_field(channel, caller(), "received", count)
  end
  if channel.settles_at == nil do
    channel = Map.set(channel, "settles_at", Time.now() + 86_400)
  end
  State.set(id, channel)
  Contract.set_content("Solo close")
end

condition triggered_by: transaction, on: settle(id) do
  require_party(id, caller())
  channel = State.get(id)
  # no-mutate half: nil sorts above any time, so the first test is only for the reader
  if channel.settles_at == nil || Time.now() < channel.settles_at do
    throw code: 425, message: "A dispute period must pass first"
  end
  true
end

actions triggered_by: transaction, on: settle(id) do
  channel = State.get(id)
  me = party(channel, caller())
  partner = party(channel, me.partner)
  share = me.deposit + (me.received - partner.received) * channel.unit
  # Links can promise more than was deposited, and other channels' funds must not make up for it.
  # no-mutate edge: when they are equal, either will do
  if share < 0 do
    share = 0
  end
  # no-mutate edge: when they are equal, either will do
  if share > total(channel) do
    share = total(channel)
  end
  State.delete(id)
  Contract.add_uco_transfers(payouts(channel, caller(), share))
end

export fun get_channel(id) do
  State.get(id)
end

# These two are exported because a private function can call only exported ones.
export fun party(channel, account) do
  parties = channel.parties
  parties[account]
end

export fun total(channel) do
  sum = 0
  for each in Map.values(channel.parties) do
    sum = sum + each.deposit
  end
  sum
end

fun require_party(id, account) do
  if party(State.get(id), account) == nil do
    throw code: 403, message: "This account is not a party to such a channel"
  end
end

fun with_field(channel, account, field, value) do
  changed = Map.set(party(channel, account), field, value)
  Map.set(channel, "parties", Map.set(channel.parties, account, changed))
end

# A transfer of zero raises, which would leave the channel open for ever.
fun payouts(channel, account, share) do
  me = party(channel, account)
  transfers = []
  for transfer in [[to: account, amount: share], [to: me.partner, amount: total(channel) - share]] do
    if transfer.amount > 0 do
      transfers = List.append(transfers, transfer)
    end
  end
  transfers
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
