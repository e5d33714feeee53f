import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** A modal dialog, which is open for as long as it is drawn. */
export function Dialog(props: {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}): JSX.Element {
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    // Closing gives the focus back to where it was.
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={ref} aria-labelledby="dialog-title" onClose={props.onClose}>
      <h2 id="dialog-title">{props.title}</h2>
      {props.children}
    </dialog>
  );
}

/** A button that copies text, and says whether that worked. */
export function CopyButton(props: {
  label: string;
  text: () => Promise<string> | string;
  disabled?: boolean;
}): JSX.Element {
  const [outcome, setOutcome] = useState<string>();
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(await props.text());
      setOutcome("Copied");
    } catch {
      setOutcome("Could not copy");
    }
    setTimeout(() => setOutcome(undefined), 1500);
  };
  return (
    <button aria-live="polite" disabled={props.disabled} onClick={() => void copy()}>
      {outcome ?? props.label}
    </button>
  );
}

/** A labelled choice. `none` is the text of choosing nothing, if that is possible. */
export function Select<Value extends string>(props: {
  label: string;
  id: string;
  none?: string;
  /** Without it, the values are the keys of `texts`. */
  values?: readonly Value[];
  /** The text of a value, where that is not the value itself. */
  texts?: Readonly<Record<string, string>>;
  value: Value | undefined;
  onChange: (value: Value | undefined) => void;
}): JSX.Element {
  const { texts = {}, values = Object.keys(texts), none } = props;
  return (
    <div class="field">
      <label for={props.id}>{props.label}</label>
      <select
        id={props.id}
        value={props.value ?? (none === undefined ? values[0] : "")}
        onChange={({ currentTarget }) =>
          props.onChange((currentTarget.value || undefined) as Value | undefined)
        }
      >
        {none !== undefined && <option value="">{none}</option>}
        {values.map((value) => (
          <option key={value} value={value}>
            {texts[value] ?? value}
          </option>
        ))}
      </select>
    </div>
  );
}

/** A labelled checkbox. */
export function Checkbox(props: {
  label: string;
  checked: boolean | undefined;
  onChange: (checked: boolean) => void;
}): JSX.Element {
  return (
    <label class="switch">
      <input
        type="checkbox"
        checked={props.checked ?? false}
        onChange={({ currentTarget }) => props.onChange(currentTarget.checked)}
      />
      {props.label}
    </label>
  );
}
