@version 1

condition inherit: [
  content: true,
  uco_transfers: Map.size(next.uco_transfers) == 0
]

condition triggered_by: transaction, on: drain(to), as: []
actions triggered_by: transaction, on: drain(to) do
  Contract.add_uco_transfer(to: to, amount: 5)
end

condition triggered_by: transaction, on: note(text), as: []
actions triggered_by: transaction, on: note(text) do
  Contract.set_content(text)
end
