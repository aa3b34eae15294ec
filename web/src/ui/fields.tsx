import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import type { Task } from "../api/use-task.js";
import { useNode } from "../shell/node-state.js";
import { Button } from "./buttons.js";
import { Problem } from "./states.js";

interface FieldProps {
  readonly label: string;
  /** Beside the label: a type or a unit. */
  readonly note?: string;
  readonly hint?: string;
}

export type Options = readonly (readonly [value: string, label: string])[];

const optionsOf = (options: Options) =>
  options.map(([value, label]) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));

type Control = (attributes: { id: string; "aria-describedby": string }) => ComponentChildren;

export function Field({ label, note, hint, children }: FieldProps & { children: Control }) {
  const id = useId();
  return (
    <div class="field">
      <div class="field-name">
        <label for={id}>{label}</label>
        {note && <span>{note}</span>}
      </div>
      {children({ id, "aria-describedby": `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

interface InputProps extends FieldProps {
  readonly value: string;
  onInput(value: string): void;
}

interface TextProps extends InputProps {
  readonly placeholder?: string;
  readonly required?: boolean;
  readonly autofocus?: boolean;
  readonly inputMode?: "decimal";
  /** More than one makes it a text area. */
  readonly rows?: number;
  readonly suggestions?: Options;
}

export function TextField({ label, note, hint, onInput, rows, suggestions, ...rest }: TextProps) {
  const shared = { ...rest, spellcheck: false, autocomplete: "off", autocapitalize: "off" } as const;
  return (
    <Field label={label} note={note} hint={hint}>
      {(names) =>
        rows ? (
          <textarea {...names} {...shared} rows={rows} onInput={(event) => onInput(event.currentTarget.value)} />
        ) : (
          <>
            <input
              {...names}
              {...shared}
              list={suggestions && `${names.id}-list`}
              onInput={(event) => onInput(event.currentTarget.value)}
            />
            {suggestions && <datalist id={`${names.id}-list`}>{optionsOf(suggestions)}</datalist>}
          </>
        )
      }
    </Field>
  );
}

export function SelectField({ value, onInput, options, ...field }: InputProps & { options: Options }) {
  return (
    <Field {...field}>
      {(names) => (
        <select {...names} value={value} onChange={(event) => onInput(event.currentTarget.value)}>
          {optionsOf(options)}
        </select>
      )}
    </Field>
  );
}

/** It takes no click while its position is unknown, since that could ask for the opposite of what is meant. */
export function Switch({ label, isOn, onChange }: { label: string; isOn?: boolean; onChange(isOn: boolean): void }) {
  return (
    <button
      type="button"
      class="switch"
      role="switch"
      aria-checked={isOn === true}
      disabled={isOn === undefined}
      onClick={() => onChange(!isOn)}
    >
      <i />
      {label}
    </button>
  );
}

interface FormProps {
  readonly task: Task<unknown>;
  /** The text of its button. */
  readonly submit: string;
  readonly label?: string;
  readonly children?: ComponentChildren;
  /** Shown under the button. */
  readonly outcome?: ComponentChildren;
  onSubmit(): void;
}

export function Form({ task, submit, label, onSubmit, children, outcome }: FormProps) {
  // Most forms take their sender from the accounts.
  const { accounts } = useNode();
  const isLoading = !accounts.data && !accounts.error;
  return (
    <form
      class="stack"
      aria-label={label}
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    >
      {children}
      <div class="actions">
        <Button tone="primary" isBusy={task.isBusy || isLoading} isDisabled={isLoading}>
          {submit}
        </Button>
      </div>
      {task.error ? <Problem error={task.error} /> : outcome}
    </form>
  );
}
