import { useRef } from "preact/hooks";
import { useQuery } from "../api/use-query.js";
import { EXAMPLES, STARTER } from "../editor/examples.js";
import { draftKey, ScriptEditor } from "../editor/script-editor.js";
import { WasmUpload } from "../editor/wasm-upload.js";
import { navigate, useQueryParameter } from "../router.js";
import { recall } from "../store.js";
import { type Options, SelectField } from "../ui/fields.js";
import { Page } from "../ui/layout.js";
import { Loaded } from "../ui/states.js";

const BLANK = { name: "blank", about: "An empty script.", source: "@version 1\n\n" };
const WASM = "wasm";

/** The copy outlives its contract, which is often reverted to make room for the mended one. */
function DeployedCopy({ contract }: { contract: string }) {
  const query = useQuery("contract", { contract });
  const copy = useRef<{ source?: string; file?: string }>(undefined);
  const draft = query.error && recall(draftKey(contract));
  copy.current ??= query.data ?? (draft ? { source: draft } : undefined);
  return (
    <Loaded query={{ ...query, data: copy.current }}>
      {({ source, file = "contract.exs" }) =>
        source === undefined ? <WasmUpload /> : <ScriptEditor id={contract} file={file} original={source} />
      }
    </Loaded>
  );
}

export function EditorView() {
  const contract = useQueryParameter("contract");
  const wanted = useQueryParameter("example");
  const scripts = [...EXAMPLES, BLANK];
  const { name, about, source } = scripts.find((each) => each.name === wanted) ?? STARTER;
  const options: Options = [
    ...(contract ? [["", "A deployed contract"] as const] : []),
    ...scripts.map((each) => [each.name, each.name] as const),
    [WASM, "WebAssembly files…"],
  ];
  const picker = (
    <div class="inline-field">
      <SelectField
        label="Start from"
        value={contract ? "" : wanted === WASM ? WASM : name}
        options={options}
        onInput={(picked) => navigate(`/ui/editor?example=${encodeURIComponent(picked)}`)}
      />
    </div>
  );
  const [subtitle, body] = contract
    ? [
        "A copy of a deployed contract. Deploying it makes a new one.",
        <DeployedCopy key={contract} contract={contract} />,
      ]
    : wanted === WASM
      ? ["Deploy a compiled module.", <WasmUpload key={WASM} />]
      : [about, <ScriptEditor key={name} id={name} file={`${name}.exs`} original={source} />];
  return (
    <Page title="Editor" subtitle={subtitle} actions={picker}>
      {body}
    </Page>
  );
}
