@version 1
# A token sale where anyone offers a token at a fixed price in UCO, and buyers get their tokens and change at once.
#
# A sale's id is the address of the call that opened it.

condition triggered_by: transaction, on: open(token, price) do
  # Every other type sorts above the numbers, so an upper bound also checks that this is one.
  if price < 0.00000001 || price > 1_000_000 do
    throw code: 400, message: "The price is UCO for one token, up to 1,000,000"
  end
  if received_tokens(token) == 0 do
    throw code: 402, message: "Send the tokens to sell"
  end
  true
end

actions triggered_by: transaction, on: open(token, price) do
  sale = [seller: caller(), token: String.to_hex(token), price: price, stock: received_tokens(token)]
  State.set(transaction.address, sale)
end

# Two buyers can both be accepted before either is served. A throw would then keep the second one's UCO, so the
# condition looks only at the call, and the action pays back what it cannot sell.
condition triggered_by: transaction, on: buy(id) do
  if received_uco() == 0 do
    throw code: 402, message: "Send the UCO to spend"
  end
  true
end

actions triggered_by: transaction, on: buy(id) do
  sale = State.get(id)
  change = received_uco()
  tokens = 0
  if sale != nil do
    tokens = change / sale.price
    # no-mutate edge: when they are equal, either will do
    if tokens > sale.stock do
      tokens = sale.stock
    end
  end

  if tokens > 0 do
    # Arithmetic rounds down, so the negative of a negative product rounds up, in the seller's favour.
    cost = 0 - (0 - tokens) * sale.price
    change = change - cost
    Contract.add_token_transfer(to: caller(), token_address: sale.token, amount: tokens)
    Contract.add_uco_transfer(to: sale.seller, amount: cost)
    if tokens == sale.stock do
      State.delete(id)
    else
      State.set(id, Map.set(sale, "stock", sale.stock - tokens))
    end
  end
  if change > 0 do
    Contract.add_uco_transfer(to: caller(), amount: change)
  end
end

condition triggered_by: transaction, on: close(id) do
  sale = State.get(id)
  if sale == nil do
    throw code: 404, message: "There is no such sale"
  end
  if caller() != sale.seller do
    throw code: 403, message: "Only the seller may close the sale"
  end
  true
end

actions triggered_by: transaction, on: close(id) do
  sale = State.get(id)
  State.delete(id)
  Contract.add_token_transfer(to: sale.seller, token_address: sale.token, amount: sale.stock)
end

export fun get_sale(id) do
  State.get(id)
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
