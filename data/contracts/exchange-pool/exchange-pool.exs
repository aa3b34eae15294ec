@version 1
# An exchange with a constant-product pool of UCO for each token, whose 0.3% fee goes to those who fund the pool.
#
# Reserves and shares are integers of 10^-8, because a product of floats loses digits. A reserve stays under a
# million, so that a product of two fits the 28 digits of the language's arithmetic. Reserves are counted in the
# state, so a plain transfer to the contract cannot move a price.
#
# A price can move after a call is accepted, when a throw would keep the call's funds. So the conditions look only at
# the call, and the actions pay back what they cannot use.

condition triggered_by: transaction, on: add_liquidity(token, min_shares) do
  if received_uco() == 0 || received_tokens(token) == 0 do
    throw code: 402, message: "Send both UCO and the token"
  end
  true
end

actions triggered_by: transaction, on: add_liquidity(token, min_shares) do
  pool = get_pool(token)
  uco = Math.bigint(received_uco(), 8)
  tokens = Math.bigint(received_tokens(token), 8)

  # The first deposit sets the price. Later ones are taken at the pool's price, rounded up.
  shares = smaller(uco, tokens)
  uco_taken = uco
  tokens_taken = tokens
  if pool.shares > 0 && fits(uco, tokens) do
    shares = smaller(divide_down(uco * pool.shares, pool.uco), divide_down(tokens * pool.shares, pool.tokens))
    uco_taken = divide_up(shares * pool.uco, pool.shares)
    tokens_taken = divide_up(shares * pool.tokens, pool.shares)
  end

  if shares > 0 && amount(shares) >= min_shares && fits(pool.uco + uco_taken, pool.tokens + tokens_taken) do
    State.set(pool_key(token), changed(pool, uco_taken, tokens_taken, shares))
    State.set(shares_key(token, caller()), State.get(shares_key(token, caller()), 0) + shares)
    uco = uco - uco_taken
    tokens = tokens - tokens_taken
  else
    Contract.set_content("Refunded: too few shares, or the pool is full")
  end
  if uco > 0 do
    Contract.add_uco_transfer(to: caller(), amount: amount(uco))
  end
  if tokens > 0 do
    Contract.add_token_transfer(to: caller(), token_address: token, amount: amount(tokens))
  end
end

condition triggered_by: transaction, on: remove_liquidity(token, shares) do
  # Every other type sorts above the numbers, so an upper bound also checks that this is one.
  if shares <= 0 || shares > 1_000_000 do
    throw code: 400, message: "Give a number of shares, above zero"
  end
  true
end

actions triggered_by: transaction, on: remove_liquidity(token, shares) do
  pool = get_pool(token)
  held = State.get(shares_key(token, caller()), 0)
  burnt = smaller(Math.bigint(shares, 8), held)
  # A call that generates nothing runs again later, when it would burn shares that were added since.
  Contract.set_content("Burnt #{amount(burnt)} shares")
  if burnt > 0 do
    uco = divide_down(burnt * pool.uco, pool.shares)
    tokens = divide_down(burnt * pool.tokens, pool.shares)
    State.set(pool_key(token), changed(pool, 0 - uco, 0 - tokens, 0 - burnt))
    State.set(shares_key(token, caller()), held - burnt)
    if uco > 0 do
      Contract.add_uco_transfer(to: caller(), amount: amount(uco))
    end
    if tokens > 0 do
      Contract.add_token_transfer(to: caller(), token_address: token, amount: amount(tokens))
    end
  end
end

condition triggered_by: transaction, on: buy(token, min_tokens) do
  if received_uco() == 0 do
    throw code: 402, message: "Send the UCO to spend"
  end
  true
end

actions triggered_by: transaction, on: buy(token, min_tokens) do
  pool = get_pool(token)
  uco = Math.bigint(received_uco(), 8)
  tokens = swap_output(uco, pool.uco, pool.tokens)
  if tokens > 0 && amount(tokens) >= min_tokens && fits(pool.uco + uco, pool.tokens) do
    State.set(pool_key(token), changed(pool, uco, 0 - tokens, 0))
    Contract.add_token_transfer(to: caller(), token_address: token, amount: amount(tokens))
  else
    Contract.set_content("Refunded: too few tokens, or the pool is full")
    Contract.add_uco_transfer(to: caller(), amount: amount(uco))
  end
end

condition triggered_by: transaction, on: sell(token, min_uco) do
  if received_tokens(token) == 0 do
    throw code: 402, message: "Send the tokens to sell"
  end
  true
end

actions triggered_by: transaction, on: sell(token, min_uco) do
  pool = get_pool(token)
  tokens = Math.bigint(received_tokens(token), 8)
  uco = swap_output(tokens, pool.tokens, pool.uco)
  if uco > 0 && amount(uco) >= min_uco && fits(pool.uco, pool.tokens + tokens) do
    State.set(pool_key(token), changed(pool, 0 - uco, tokens, 0))
    Contract.add_uco_transfer(to: caller(), amount: amount(uco))
  else
    Contract.set_content("Refunded: too few UCO, or the pool is full")
    Contract.add_token_transfer(to: caller(), token_address: token, amount: amount(tokens))
  end
end

export fun reserves(token) do
  pool = State.get("pool:#{String.to_hex(token)}", [uco: 0, tokens: 0, shares: 0])
  [uco: pool.uco / 100_000_000, tokens: pool.tokens / 100_000_000, shares: pool.shares / 100_000_000]
end

export fun shares_of(token, account) do
  State.get("shares:#{String.to_hex(token)}:#{String.to_hex(account)}", 0) / 100_000_000
end

# `/` keeps 8 places, so whole division takes the remainder off first. It is exported because a private function can
# call only exported ones.
export fun divide_down(dividend, divisor) do
  (dividend - Math.rem(dividend, divisor)) / divisor
end

fun divide_up(dividend, divisor) do
  divide_down(dividend + divisor - 1, divisor)
end

fun swap_output(input, reserve_in, reserve_out) do
  after_fee = divide_down(input * 997, 1000)
  if reserve_in > 0 do
    divide_down(after_fee * reserve_out, reserve_in + after_fee)
  else
    0
  end
end

fun fits(uco, tokens) do
  uco < 100_000_000_000_000 && tokens < 100_000_000_000_000
end

fun amount(units) do
  units / 100_000_000
end

fun smaller(a, b) do
  List.at(List.sort([a, b]), 0)
end

fun pool_key(token) do
  "pool:#{String.to_hex(token)}"
end

fun shares_key(token, account) do
  "shares:#{String.to_hex(token)}:#{account}"
end

fun get_pool(token) do
  State.get("pool:#{String.to_hex(token)}", [uco: 0, tokens: 0, shares: 0])
end

fun changed(pool, uco, tokens, shares) do
  [uco: pool.uco + uco, tokens: pool.tokens + tokens, shares: pool.shares + shares]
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

fun received_tokens(token) do
  total = 0
  for to in Map.keys(transaction.token_transfers) do
    if Chain.get_genesis_address(to) == Chain.get_genesis_address(contract.address) do
      for transfer in transaction.token_transfers[to] do
        if transfer.token_address == String.to_hex(token) && transfer.token_id == 0 do
          total = total + transfer.amount
        end
      end
    end
  end
  if total > 10_000_000 do
    throw code: 413, message: "A float cannot hold a larger amount to 8 places"
  end
  total
end
