import { describeContract } from "../../src/engine/contracts/describe.js";

export const describeSource = (code) => describeContract({ code, contract: null });

export function action(header, body, condition = ", as: []") {
  const trigger = `triggered_by: transaction, on: ${header}`;
  return `condition ${trigger}${condition}\nactions ${trigger} do\n${body}\nend\n`;
}

export const exported = (header, body) => `export fun ${header} do\n${body}\nend\n`;
export const script = (...declarations) => `@version 1\n${declarations.join("\n")}`;

export const POLL = script(
  action(
    "vote(choice)",
    `votes = State.get("votes", Map.new())
    State.set("votes", Map.set(votes, choice, Map.get(votes, choice, 0) + 1))`,
    ' do\n  List.in?(["yes", "no"], choice)\nend',
  ),
  action(
    "vote(choice, weight)",
    'State.set("weight", weight)',
    ' do\n  if weight > 100 do\n    throw code: 7, message: "Too heavy", data: [most: 100.0]\n  end\n  choice == "yes"\nend',
  ),
  'actions triggered_by: interval, at: "0 * * * *" do\n  State.set("checked", Time.now())\nend\n',
  exported("tally()", 'State.get("votes", Map.new())'),
  exported("share(part, whole)", "part / whole"),
);
