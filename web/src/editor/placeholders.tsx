import { useState } from "preact/hooks";
import { readArgument } from "../forms/read-argument.js";
import { TextField } from "../ui/fields.js";

/** A field for each `@NAME` of a template. One that is left empty is missing, which the node says by name. */
export function usePlaceholders(names: readonly string[] = []) {
  const [typed, setTyped] = useState<Record<string, string>>({});
  const read = () =>
    Object.fromEntries(
      names.flatMap((name) =>
        typed[name] ? [[name, readArgument({ name: `@${name}`, type: "any" }, typed[name])]] : [],
      ),
    );
  const fields = names.map((name) => (
    <TextField
      key={name}
      label={`@${name}`}
      note="JSON, or else text"
      value={typed[name] ?? ""}
      onInput={(text) => setTyped((all) => ({ ...all, [name]: text }))}
    />
  ));
  return { read, fields };
}
