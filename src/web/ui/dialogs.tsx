import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Detail, Problem, Selection, Service } from "../protocol.js";
import { EXTENSIONS, FORMAT_NAMES } from "./built-in.js";
import type { Client } from "./client.js";
import { CopyButton, Dialog, Select } from "./controls.js";
import { useAnswer } from "./hooks.js";
import { ProblemList } from "./problem-list.js";

interface OnValue {
  client: Client;
  selection: Selection;
  detail: Detail;
  onClose: () => void;
}

/** Takes pasted text where there is no keyboard to paste with. */
export function PasteDialog({
  onText,
  onClose,
}: {
  onText: (text: string) => void;
  onClose: () => void;
}): JSX.Element {
  const [text, setText] = useState("");
  return (
    <Dialog title="Paste" onClose={onClose}>
      <textarea
        aria-label="Text to read"
        placeholder="A packet, a dump, JSON, CSV, serialize() or Sofu"
        spellcheck={false}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
      <div class="actions">
        <button type="button" onClick={onClose}>
          Cancel
        </button>
        <button type="button" class="primary" disabled={text === ""} onClick={() => onText(text)}>
          Read
        </button>
      </div>
    </Dialog>
  );
}

/** Changes one value of a packet. */
export function EditDialog({
  client,
  selection,
  detail,
  onClose,
  onEdited,
}: OnValue & { onEdited: () => void }): JSX.Element {
  const old = useAnswer(() => client.call("fullText", selection), []);
  const [typed, setTyped] = useState<string>();
  const [problems, setProblems] = useState<Problem[]>([]);
  const [isBusy, setBusy] = useState(false);
  // A text area has only LF, so CRLF is put back, and any other use of CR cannot be kept.
  const hasCr = old?.includes("\r") ?? false;
  const isCrlf = hasCr && !/[\r\n]/.test(old?.replaceAll("\r\n", "") ?? "");
  const save = async () => {
    if (typed === undefined) return onClose();
    setBusy(true);
    const found = await client.call(
      "edit",
      selection,
      isCrlf ? typed.replaceAll("\n", "\r\n") : typed,
    );
    setBusy(false);
    setProblems(found);
    if (!found[0]?.isError) onEdited();
    if (found.length === 0) onClose();
  };
  return (
    <Dialog title="Edit value" onClose={onClose}>
      <label for="new-value">
        <code>{detail.path}</code> <span class="type">{detail.kind}</span>
      </label>
      <textarea
        id="new-value"
        spellcheck={false}
        value={typed ?? old}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      />
      {hasCr && !isCrlf && (
        <p>This text has carriage returns. Saving turns them into line feeds.</p>
      )}
      <div role="alert">{problems.length > 0 && <ProblemList problems={problems} />}</div>
      <div class="actions">
        <button type="button" onClick={onClose}>
          Cancel
        </button>
        <button type="button" class="primary" disabled={isBusy} onClick={() => void save()}>
          {isBusy ? "Saving…" : "Save"}
        </button>
      </div>
    </Dialog>
  );
}

/** Copies or downloads the value in any format, once its losses are listed. */
export function ExportDialog(
  props: OnValue & { fileName: string; isEdited: boolean; onSaved: () => void },
): JSX.Element {
  const { client, selection, detail, fileName, isEdited, onClose } = props;
  const [to, setTo] = useState(isEdited ? undefined : "json");
  const [dialect, setDialect] = useState<string>();
  const [isPart, setPart] = useState(false);
  const question = JSON.stringify([to, dialect, isPart]);
  const answer = useAnswer(async () => {
    const options = { to, dialect: to === "wddx" ? dialect : undefined } as Parameters<
      Service["export"]
    >[0];
    return { question, ...(await client.call("export", options, isPart ? selection : undefined)) };
  }, [question]);
  const result = answer?.question === question ? answer : undefined;

  const download = (file: Blob) => {
    const name = to === undefined ? fileName : fileName.replace(/\.[^.]*$/, "") + EXTENSIONS[to];
    const href = URL.createObjectURL(file);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    if (to === undefined) props.onSaved();
  };
  // Bytes that are not UTF-8 would be changed by the clipboard, so copying those fails.
  const textOf = async (file?: Blob) =>
    new TextDecoder("utf-8", { fatal: true }).decode(await file?.arrayBuffer());

  return (
    <Dialog title="Export" onClose={onClose}>
      <div class="fields">
        <Select
          id="export-to"
          label="As"
          none="The file itself"
          values={FORMAT_NAMES.output}
          value={to}
          onChange={setTo}
        />
        {to === "wddx" && (
          <Select
            id="export-dialect"
            label="Dialect"
            values={FORMAT_NAMES.dialects}
            value={dialect ?? "standard"}
            onChange={setDialect}
          />
        )}
        {to !== undefined && detail.path !== "." && (
          <label class="switch">
            <input
              type="checkbox"
              checked={isPart}
              onChange={({ currentTarget }) => setPart(currentTarget.checked)}
            />
            <span>
              Only <code>{detail.path}</code>
            </span>
          </label>
        )}
      </div>
      <div class="losses" role="status">
        {result === undefined ? (
          <progress aria-label="Converting" />
        ) : result.losses.length > 0 ? (
          <ProblemList problems={result.losses} />
        ) : (
          <p class="fine">
            {to === undefined
              ? "Every byte that was not edited stays as it was."
              : "Nothing is lost."}
          </p>
        )}
      </div>
      {result?.file && (
        <pre class="preview" tabIndex={0} role="group" aria-label="Preview">
          {result.preview}
        </pre>
      )}
      <div class="actions">
        <button type="button" onClick={onClose}>
          Close
        </button>
        <CopyButton
          label="Copy"
          disabled={!result?.file || to === "sofu-binary"}
          text={() => textOf(result?.file)}
        />
        <button
          type="button"
          class="primary"
          disabled={!result?.file}
          onClick={() => result?.file && download(result.file)}
        >
          Download
        </button>
      </div>
    </Dialog>
  );
}
