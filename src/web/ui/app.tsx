import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { counted, OPTION_LABELS } from "../labels.js";
import type { Summary } from "../protocol.js";
import { EXAMPLE } from "./built-in.js";
import { PasteDialog } from "./dialogs.js";
import { Explorer } from "./explorer.js";
import { OptionsPanel } from "./options-panel.js";
import { ProblemList, type Mender } from "./problem-list.js";
import { useFile } from "./use-file.js";

const EXAMPLE_FILE = new File([EXAMPLE], "example.wddx");
/** The value that makes an option mend something, where there is nothing to choose. */
const MENDS: Record<string, unknown> = {
  recover: true,
  all: true,
  nested: true,
  maxDepth: Infinity,
  maxBytes: Infinity,
};

/** The whole page. `first` is the file that it was written with, if any. */
export function App({ script, first }: { script: string; first: File | undefined }): JSX.Element {
  const { current, open, choose, mark } = useFile(script);
  const [isPasting, setPasting] = useState(false);
  const [options, showOptions] = useState<{ focus?: string }>();
  const picker = useRef<HTMLInputElement>(null);
  // Pasted text has been decoded already, whatever its XML declaration says.
  const openText = (text: string) => open(new File([text], "pasted"), { encoding: "utf-8" });

  useEffect(() => {
    open(first ?? EXAMPLE_FILE);
    const take = (event: Event, data: DataTransfer | null) => {
      if ((event.target as Element).closest("input, textarea") && !data?.files[0]) return;
      event.preventDefault();
      const text = data?.getData("text/plain");
      if (data?.files[0]) open(data.files[0]);
      else if (text) openText(text);
    };
    document.onpaste = (event) => take(event, event.clipboardData);
    document.ondrop = (event) => take(event, event.dataTransfer);
    document.ondragover = (event) => event.preventDefault();
  }, []);
  useEffect(() => document.getElementById(`option-${options?.focus}`)?.focus(), [options]);

  const onMend: Mender = (option, given) => {
    const value = given ?? MENDS[option];
    if (value === undefined) showOptions({ focus: option });
    else choose({ [option]: value });
  };
  const summary = current?.summary;
  const findings = summary && <Findings summary={summary} onMend={onMend} />;
  const facts = [
    summary?.rowCount && (summary.isList ? `${summary.format} inside a file` : summary.format),
    current && sizeOf(current.file.size),
    current?.isEdited && "edited",
  ];

  return (
    <>
      <header>
        <h1>wddx</h1>
        <p class="file">
          <strong>{current?.file.name}</strong> <span>{facts.filter(Boolean).join(" · ")}</span>
        </p>
        <div class="actions">
          <button type="button" onClick={() => picker.current?.click()}>
            Open…
          </button>
          <button type="button" onClick={() => setPasting(true)}>
            Paste…
          </button>
          <button
            type="button"
            aria-expanded={!!options}
            onClick={() => showOptions(options ? undefined : {})}
          >
            Options
          </button>
        </div>
        <input
          type="file"
          hidden
          ref={picker}
          onChange={({ currentTarget }) => {
            if (currentTarget.files?.[0]) open(currentTarget.files[0]);
            currentTarget.value = "";
          }}
        />
      </header>
      <main>
        {current?.file === EXAMPLE_FILE && (
          <p class="note">
            This is an example. Paste, drop or open your own packet, dump, JSON, CSV, serialize() or
            Sofu. It never leaves this browser.
          </p>
        )}
        {options && current && (
          <OptionsPanel
            choices={current.choices}
            isList={summary?.isList ?? !!current.choices.all}
            onChange={choose}
          />
        )}
        {summary === undefined ? (
          <div class="waiting" role="status">
            Reading…
            {current?.progress ? (
              <progress key="known" aria-label="Reading" value={current.progress} />
            ) : (
              <progress aria-label="Reading" />
            )}
          </div>
        ) : current && summary.rowCount > 0 ? (
          <Explorer
            client={current.client}
            fileName={current.file.name}
            rowCount={summary.rowCount}
            timeZone={current.choices.timeZone}
            isEdited={current.isEdited ?? false}
            onEdited={() => mark({ isEdited: true, isUnsaved: true })}
            onSaved={() => mark({ isUnsaved: false })}
            onMend={onMend}
          >
            {findings}
          </Explorer>
        ) : (
          findings
        )}
      </main>
      {isPasting && (
        <PasteDialog
          onClose={() => setPasting(false)}
          onText={(text) => {
            setPasting(false);
            openText(text);
          }}
        />
      )}
    </>
  );
}

function Findings({ summary, onMend }: { summary: Summary; onMend: Mender }): JSX.Element {
  const { problems, problemCount, rowCount, hidesPackets } = summary;
  const list = <ProblemList problems={problems} onMend={onMend} />;
  if (rowCount === 0) {
    return (
      <div class="failure" role="alert">
        <h2>This cannot be read as it is</h2>
        {list}
      </div>
    );
  }
  return (
    <>
      {hidesPackets && (
        <p class="note">
          There are WDDX packets inside this file.{" "}
          <button type="button" onClick={() => onMend("all")}>
            {OPTION_LABELS.all}
          </button>
        </p>
      )}
      {problemCount > 0 && (
        <details class="warnings" open={problemCount < 3}>
          <summary>
            {counted(problemCount, "warning")}
            {problemCount > problems.length && `; these are the first ${problems.length}`}
          </summary>
          <div tabIndex={0} role="group" aria-label="Warnings">
            {list}
          </div>
        </details>
      )}
    </>
  );
}

function sizeOf(bytes: number): string {
  if (bytes < 1000) return counted(bytes, "byte");
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
