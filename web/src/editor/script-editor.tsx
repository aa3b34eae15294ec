import { useEffect, useRef, useState } from "preact/hooks";
import { connection } from "../api/live.js";
import { asError } from "../api/request.js";
import type { Query } from "../api/use-query.js";
import { fileName } from "../format/text.js";
import { recall, remember, useStore } from "../store.js";
import { Button } from "../ui/buttons.js";
import { TextField } from "../ui/fields.js";
import { Badge, Columns, Panel } from "../ui/layout.js";
import { Loaded } from "../ui/states.js";
import { checkCode, type SourceCheck } from "./check-code.js";
import type { CodeEditor } from "./code-editor.js";
import { CheckPanel, useDeployment } from "./deploy-panel.js";
import { usePlaceholders } from "./placeholders.js";

const TYPING_PAUSE_MS = 200;

export const draftKey = (id: string) => `draft:${id}`;

/** The compiler's answer for the latest source that it has seen. */
function useCheck(source: string): Query<SourceCheck> {
  const [check, setCheck] = useState<Query<SourceCheck>>({});
  const status = useStore(connection);
  useEffect(() => {
    let isCurrent = true;
    const timer = setTimeout(async () => {
      const result = await checkCode({ code: source }).then(
        (data) => ({ data }),
        (thrown) => ({ error: asError(thrown) }),
      );
      if (isCurrent) setCheck(result);
    }, TYPING_PAUSE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [source, status]);
  return check;
}

interface ScriptProps {
  /** What its draft is kept under. */
  readonly id: string;
  readonly file: string;
  readonly original: string;
}

export function ScriptEditor({ id, file, original }: ScriptProps) {
  const [source, setSource] = useState(() => recall(draftKey(id)) ?? original);
  const [isSaved, setIsSaved] = useState(true);
  const [name, setName] = useState(file);
  const [editor, setEditor] = useState<Query<CodeEditor>>({});
  const host = useRef<HTMLDivElement>(null);
  const check = useCheck(source);
  const latestSource = useRef(source);
  const placeholders = usePlaceholders(check.data?.placeholders);
  const deployment = useDeployment(
    () => ({ source: latestSource.current, define: placeholders.read(), file: name.trim() || undefined }),
    <>
      <TextField label="Name" note="for traces and coverage" value={name} onInput={setName} />
      {placeholders.fields}
    </>,
  );
  const deploy = useRef(deployment.deploy);
  deploy.current = deployment.deploy;

  useEffect(() => {
    let created: CodeEditor | undefined;
    function onChange(text: string) {
      latestSource.current = text;
      setSource(text);
      setIsSaved(remember(draftKey(id), text === original ? undefined : text));
    }
    import("./code-editor.js").then(
      ({ createEditor }) => {
        if (!host.current) return;
        created = createEditor(host.current, source, { onChange, onSubmit: () => deploy.current() });
        setEditor({ data: created });
      },
      () => setEditor({ error: new Error("The editor could not be loaded. Reload the page when the node is up.") }),
    );
    return () => created?.destroy();
  }, []);
  useEffect(() => editor.data?.mark(check.data?.diagnostics ?? []), [editor, check]);

  const isEdited = source !== original;
  return (
    <Columns
      side={
        <>
          {deployment.panel}
          <CheckPanel check={check} onPick={(diagnostic) => editor.data?.reveal(diagnostic)} />
        </>
      }
    >
      <Panel
        title={fileName(name.trim() || "Untitled")}
        tags={isEdited && <Badge tone={isSaved ? "plain" : "warn"}>{isSaved ? "edited" : "edited, not saved"}</Badge>}
        actions={
          isEdited && (
            <Button size="small" icon="revert" onClick={() => editor.data?.replace(original)}>
              Restore
            </Button>
          )
        }
      >
        <div class="editor">
          <Loaded query={editor}>{() => null}</Loaded>
          <div ref={host} />
        </div>
        <footer class="muted small wide-only">
          <kbd>Ctrl</kbd> <kbd>Enter</kbd> deploys. <kbd>Esc</kbd> then <kbd>Tab</kbd> leaves the editor. Edits are kept
          in this browser.
        </footer>
      </Panel>
    </Columns>
  );
}
