@version 1
# A piggy bank that counts the hours, and opens after three of them.

# The node runs this by itself, at the start of every hour.
actions triggered_by: interval, at: "0 * * * *" do
  hours = State.get("hours", 0) + 1
  State.set("hours", hours)
  log("Hour #{hours} has struck")
end

# A call that fails this condition is refused, and its trace says why.
condition triggered_by: transaction, on: withdraw(amount) do
  State.get("hours", 0) >= 3 && amount <= contract.balance.uco
end

actions triggered_by: transaction, on: withdraw(amount) do
  caller = Chain.get_genesis_address(Chain.get_previous_address(transaction))
  Contract.set_type("transfer")
  Contract.add_uco_transfer(to: caller, amount: amount)
  State.set("withdrawn", State.get("withdrawn", 0) + amount)
end

export fun hours() do
  State.get("hours", 0)
end
