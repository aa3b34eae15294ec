import { useState } from "preact/hooks";
import { useLive } from "../api/use-query.js";
import { readArgument } from "../forms/read-argument.js";
import { Field } from "../ui/fields.js";
import { Columns, Panel } from "../ui/layout.js";
import { checkCode } from "./check-code.js";
import { CheckPanel, useDeployment } from "./deploy-panel.js";

function FileField({ label, accept, onPick }: { label: string; accept: string; onPick(file?: File): void }) {
  return (
    <Field label={label} note={accept}>
      {(names) => (
        <input {...names} type="file" accept={accept} onChange={(event) => onPick(event.currentTarget.files?.[0])} />
      )}
    </Field>
  );
}

async function hexOf(file: File): Promise<string> {
  return Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

const manifestOf = (text: string) => readArgument({ name: "The manifest", type: { map: "any" } }, text);

function ModuleCheck({ bytecode, manifest }: { bytecode: string; manifest: string }) {
  const check = useLive(bytecode + manifest, async () => checkCode({ bytecode, manifest: manifestOf(manifest) }));
  return <CheckPanel check={check} />;
}

export function WasmUpload() {
  const [wasm, setWasm] = useState<string>();
  const [manifest, setManifest] = useState<string>();
  const { panel } = useDeployment(() => {
    if (wasm === undefined || manifest === undefined) throw new Error("Choose a module and its manifest first.");
    return { wasm, manifest: manifestOf(manifest) };
  });
  return (
    <Columns side={panel}>
      <Panel title="WebAssembly contract">
        <div class="padded stack">
          <p class="muted">Compile the contract with your own tools, then choose the two files that they wrote.</p>
          <FileField label="Module" accept=".wasm" onPick={async (file) => setWasm(file && (await hexOf(file)))} />
          <FileField label="Manifest" accept=".json" onPick={async (file) => setManifest(await file?.text())} />
        </div>
      </Panel>
      {wasm !== undefined && manifest !== undefined && <ModuleCheck bytecode={wasm} manifest={manifest} />}
    </Columns>
  );
}
