const turns = (body: string) => `for i in 1..n do\n${body}\nend`;
const fillMap = `m = Map.new()\n${turns('m = Map.set(m, "k#{i}", i)')}`;
const fillList = `l = []\n${turns("l = List.prepend(l, i)")}`;

/** Bodies of an action with the argument `n`, whose cost must grow in step with it. */
export const LOOPS: Readonly<Record<string, string>> = {
  "fill a map": fillMap,
  "empty a map": `${fillMap}\n${turns('m = Map.delete(m, "k#{i}")')}`,
  "fill and empty the state": `${turns('State.set("k#{i}", i)')}\n${turns('State.delete("k#{i}")')}`,
  "push and read the top": `l = [0]\n${turns("l = List.prepend(l, List.at(l, 0) + i)")}`,
  "append and read the last": `l = [0]\n${turns("l = List.append(l, List.at(l, i - 1) + 1)")}`,
  "pop a stack": `${fillList}\n${turns("if l != [] do\nl = List.delete_at(l, 0)\nend")}`,
  "change the top": `${fillList}\n${turns("l = List.set_at(l, 1, List.at(l, 0))")}`,
  "turn a queue": `${fillList}\n${turns("l = List.append(List.delete_at(l, 0), List.at(l, 0))")}`,
  "join short lists": `l = []\n${turns("l = List.concat([[i, i], l, [i]])")}`,
  "read by index": `${fillList}\n${turns("List.at(l, i - 1)")}`,
  "read a range by index": `r = n..1\n${turns("List.at(r, i - 1)")}`,
  "grow a string": `s = ""\n${turns('if s != "" do\ns = "#{s}, "\nend\ns = "#{s}item #{i}"')}`,
};
