@version 1

export fun sum() do
  2 + 3 * 4
end
