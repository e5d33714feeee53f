import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ValueType } from "../../edit/typed-text.js";
import { EDIT_LABELS } from "../labels.js";
import type { Detail, Problem, View } from "../protocol.js";
import type { Client } from "./client.js";
import { Dialog, Select } from "./controls.js";
import { withOldBreaks } from "./line-breaks.js";
import { ProblemList } from "./problem-list.js";
import { useAnswer } from "./use-answer.js";

interface Props {
  client: Client;
  detail: Detail;
  onEdited: (view: View) => void;
  onClose: () => void;
}

/** Changes one value of a packet. */
export function EditDialog({ client, detail, onEdited, onClose }: Props): JSX.Element {
  const old = useAnswer(() => client.call("fullText"), []);
  const [typed, setTyped] = useState<string>();
  const [type, setType] = useState<ValueType>();
  const [problems, setProblems] = useState<readonly Problem[]>([]);
  const [isBusy, setBusy] = useState(false);
  const field = useRef<HTMLTextAreaElement>(null);
  const isBoolean = (type ?? detail.kind) === "boolean";
  const isOn = /^(?:true|yes|1)$/i.test(typed ?? detail.text);
  const shown = isBoolean ? String(isOn) : (typed ?? old ?? "");
  const text = isBoolean ? shown : typed === undefined ? old : withOldBreaks(typed, old ?? "");
  const isOneLine = !/[\r\n]/.test(shown);
  useLayoutEffect(() => {
    if (isOneLine && typed === undefined) field.current?.select();
  }, [old]);

  const save = async () => {
    if (isBusy || old === undefined) return;
    if (typed === undefined && type === undefined) return onClose();
    setBusy(true);
    const view = await client.call("act", { type: "edit", text: text ?? shown, as: type });
    setBusy(false);
    if (view.problems[0]?.isError) return setProblems(view.problems);
    onEdited(view);
    onClose();
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const saves = event.ctrlKey || event.metaKey || (isOneLine && !event.shiftKey);
    if (event.key !== "Enter" || event.isComposing || !saves) return;
    event.preventDefault();
    void save();
  };
  return (
    <Dialog title="Edit value" onClose={onClose}>
      <label for="new-value">
        <code>{detail.path}</code> <span class="type">{detail.kind}</span>
      </label>
      {isBoolean ? (
        <label class="switch boolean">
          <input
            id="new-value"
            type="checkbox"
            role="switch"
            aria-describedby="how-to-save"
            checked={isOn}
            onChange={() => setTyped(String(!isOn))}
            onKeyDown={onKeyDown}
          />
          <code aria-hidden>{shown}</code>
        </label>
      ) : (
        <textarea
          id="new-value"
          ref={field}
          class={isOneLine && shown.length < 200 ? "short" : undefined}
          aria-describedby="how-to-save"
          spellcheck={false}
          value={shown}
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          onKeyDown={onKeyDown}
        />
      )}
      <div class="fields">
        <Select
          id="edit-type"
          label={EDIT_LABELS.type}
          none="As before"
          values={BUILT_IN.scalarTypes}
          value={type}
          onChange={setType}
        />
        <span id="how-to-save" class="type">
          {isBoolean
            ? "Space switches. Enter saves."
            : isOneLine
              ? "Enter saves. Shift+Enter starts a new line."
              : "Ctrl+Enter saves."}
        </span>
      </div>
      <div role="alert">
        {typed !== undefined && text === undefined && (
          <p>This text has several kinds of line break. Saving makes them all line feeds.</p>
        )}
        {problems.length > 0 && <ProblemList problems={problems} />}
      </div>
      <div class="actions">
        <button onClick={onClose}>Cancel</button>
        <button class="primary" aria-disabled={isBusy} onClick={() => void save()}>
          {isBusy ? "Saving…" : "Save"}
        </button>
      </div>
    </Dialog>
  );
}
