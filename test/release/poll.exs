@version 1

condition triggered_by: transaction, on: vote(choice), as: [
  content: transaction.content != "spoiled"
]

actions triggered_by: transaction, on: vote(choice) do
  if !List.in?(["yes", "no"], choice) do
    throw code: 1, message: "unknown choice", data: [given: choice]
  end
  votes = State.get("votes", Map.new())
  log("a vote for #{choice}")
  State.set("votes", Map.set(votes, choice, Map.get(votes, choice, 0) + 1))
end

actions triggered_by: interval, at: "0 0 * * *" do
  State.set("days", State.get("days", 0) + 1)
end

export fun tally() do
  State.get("votes", Map.new())
end

export fun share(votes, total) do
  votes / total
end
