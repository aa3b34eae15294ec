# The forms of the version 0 faucet that Archethic published, which pays each chain once in two hours.
condition inherit: [uco_transfers: true, content: true]

actions triggered_by: interval, at: "0 * * * *" do
  now = timestamp()
  calls = get_calls()

  if calls != [] do
    waiting = reduce(regex_scan(contract.content, "^(\\w+),(\\d+)$"), "", fn line, acc ->
      address = at(line, 0)
      paid_at = at(line, 1)
      if now - int(paid_at) >= 7200 do
        acc
      else
        concat(acc, "#{address},#{paid_at}\n")
      end
    end)

    allowed = reduce(calls, [], fn tx, acc ->
      address = get_genesis_address(tx.address)
      if !in?(address, acc) and regex_extract(waiting, address) == "" do
        prepend(acc, address)
      else
        acc
      end
    end)

    add_uco_transfers(reduce(allowed, [], fn address, acc -> prepend(acc, [to: address, amount: 500000000]) end))
    set_content(reduce(allowed, waiting, fn address, acc -> concat(acc, "#{address},#{now}\n") end))
  end
end
