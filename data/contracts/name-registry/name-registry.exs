@version 1
# A registry of names that are pre-claimed in secret, claimed, and then updated, transferred, revoked or left to expire.
#
# A claim shows its name to everyone. It needs a pre-claim that is ten minutes old, so nobody who reads the name there
# can get in first.

# Compute this on your own machine for a name that matters, since the node that runs a function sees its arguments.
export fun commitment(account, name, salt) do
  Crypto.hash("#{String.to_hex(account)}:#{name}:#{salt}")
end

# In seconds, from a claim or an update.
export fun lifetime() do
  180 * 86_400
end

condition triggered_by: transaction, on: pre_claim(hash) do
  if !Regex.match?(hash, "\\A[0-9A-Fa-f]{64}\\z") do
    throw code: 400, message: "Give the SHA-256 of ACCOUNT:name:salt, in hexadecimal"
  end
  true
end

# An account has one pre-claim at a time.
actions triggered_by: transaction, on: pre_claim(hash) do
  State.set("pre_claim:#{caller()}", [hash: String.to_hex(hash), at: Time.now()])
  # A call that changes nothing stays unspent and runs again later, when it would undo a newer one. Setting the
  # content makes sure that there is a transaction to spend it.
  Contract.set_content("Pre-claimed")
end

condition triggered_by: transaction, on: claim(name, salt) do
  # `$` would let a final newline through.
  if !Regex.match?(name, "\\A[a-z0-9-]{1,63}\\.test\\z") do
    throw code: 400, message: "A name is up to 63 of a-z, 0-9 and -, and then .test"
  end
  pre_claim = State.get("pre_claim:#{caller()}")
  if pre_claim.hash != commitment(caller(), name, salt) do
    throw code: 404, message: "This account has not pre-claimed that name with that salt"
  end
  if Time.now() < pre_claim.at + 600 do
    throw code: 425, message: "Wait ten minutes after the pre-claim"
  end
  if Time.now() >= pre_claim.at + 86_400 do
    throw code: 410, message: "A pre-claim lasts for a day"
  end
  record = State.get("name:#{name}")
  if record != nil && Time.now() < record.expires do
    throw code: 409, message: "The name is taken", data: [until: record.expires]
  end
  true
end

actions triggered_by: transaction, on: claim(name, salt) do
  State.delete("pre_claim:#{caller()}")
  record = [owner: caller(), since: Time.now(), expires: Time.now() + lifetime(), pointers: Map.new()]
  State.set("name:#{name}", record)
end

condition triggered_by: transaction, on: update(name, pointers) do
  if Map.size(pointers) > 32 || String.size(Json.to_string(pointers)) > 4096 do
    throw code: 400, message: "The pointers are a map of up to 32 keys and 4096 characters"
  end
  require_owner(name, caller())
end

actions triggered_by: transaction, on: update(name, pointers) do
  record = Map.set(lookup(name), "pointers", pointers)
  State.set("name:#{name}", Map.set(record, "expires", Time.now() + lifetime()))
  Contract.set_content("Updated #{name}")
end

condition triggered_by: transaction, on: transfer(name, to) do
  require_address(to)
  require_owner(name, caller())
end

actions triggered_by: transaction, on: transfer(name, to) do
  record = Map.set(lookup(name), "owner", Chain.get_genesis_address(to))
  State.set("name:#{name}", Map.set(record, "since", Time.now()))
  Contract.set_content("Transferred #{name}")
end

condition triggered_by: transaction, on: revoke(name) do
  require_owner(name, caller())
end

# The name is kept from everyone for a week, so that those who use it can notice.
actions triggered_by: transaction, on: revoke(name) do
  State.set("name:#{name}", [owner: nil, expires: Time.now() + 7 * 86_400])
end

# Expiry needs no trigger, and so no fee: an expired record is just not given.
export fun lookup(name) do
  record = State.get("name:#{name}")
  if record.owner != nil && Time.now() < record.expires do
    record
  end
end

fun require_owner(name, account) do
  record = lookup(name)
  if record == nil do
    throw code: 404, message: "Nobody holds that name"
  end
  # A call that was accepted and then failed is tried again, at its own time. It must not work if the name comes back.
  if record.owner != account || Time.now() < record.since do
    throw code: 403, message: "Only the name's owner may do that"
  end
  true
end

# `Chain.get_genesis_address` lets almost any text through, and the name would then be nobody's.
fun require_address(address) do
  if !Regex.match?(address, "\\A0[0-2]00[0-9A-Fa-f]{64}\\z") do
    throw code: 400, message: "That is not an address", data: address
  end
end

# The call is not stored yet, so its chain is found through the address before it.
fun caller() do
  Chain.get_genesis_address(Chain.get_previous_address(transaction))
end
