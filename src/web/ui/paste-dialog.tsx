import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Problem } from "../protocol.js";
import { Dialog } from "./controls.js";
import { ProblemList } from "./problem-list.js";

interface Props {
  /** The text that was pasted before, if it is still open. */
  text: string;
  error: Problem | undefined;
  onText: (text: string) => void;
  onClose: () => void;
}

/** Takes pasted text, or lets the user correct it. The cursor starts at its error. */
export function PasteDialog({ text: old, error, onText, onClose }: Props): JSX.Element {
  const [text, setText] = useState(old);
  const field = useRef<HTMLTextAreaElement>(null);
  useEffect(() => {
    const area = field.current as HTMLTextAreaElement;
    if (error?.line === undefined) return area.select();
    const before = area.value.split("\n").slice(0, error.line - 1);
    const at = before.reduce((sum, { length }) => sum + length + 1, (error.column ?? 1) - 1);
    // A browser scrolls to the cursor only when the field gets the focus.
    area.blur();
    area.setSelectionRange(at, at);
    area.focus();
  }, []);
  return (
    <Dialog title="Paste" onClose={onClose}>
      <textarea
        ref={field}
        aria-label="Text to read"
        placeholder="A packet, a dump, JSON, CSV, serialize() or Sofu"
        spellcheck={false}
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
      {old !== "" && error && <ProblemList problems={[error]} />}
      <div class="actions">
        <button onClick={onClose}>Cancel</button>
        <button class="primary" disabled={text === ""} onClick={() => onText(text)}>
          Read
        </button>
      </div>
    </Dialog>
  );
}
