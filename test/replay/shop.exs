@version 1

condition triggered_by: transaction, on: buy(count) do
  count > 0
end

actions triggered_by: transaction, on: buy(count) do
  total = 0
  for item in 1..count do
    price = price_of(item)
    total = total + price
  end
  State.set("sold", State.get("sold", 0) + count)
  log(total)
  State.set("last", [total: total, items: [1, 2.0]])
end

fun price_of(item) do
  base = 10
  if item > 3 do
    throw code: 7, message: "sold out", data: item
  end
  base * item
end
