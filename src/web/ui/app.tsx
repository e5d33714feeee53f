import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { counted } from "../labels.js";
import type { Choices } from "../protocol.js";
import { Explorer, focusData } from "./explorer.js";
import { OptionsPanel } from "./options-panel.js";
import { PasteDialog } from "./paste-dialog.js";
import type { Fixer } from "./problem-list.js";
import { ReadingError } from "./reading-problems.js";
import { useFile } from "./use-file.js";

interface Props {
  /** The URL of the worker. */
  script: string;
  /** The file that the page was written with, if any. */
  first: File | undefined;
  /** The flags that the page was written with. */
  choices: Choices;
}

const EXAMPLE_FILE = new File([BUILT_IN.example], "example.wddx");

/** The whole page. */
export function App({ script, first, choices }: Props): JSX.Element {
  const { current, open, choose, update } = useFile(script);
  const [paste, showPaste] = useState<string>();
  const [options, showOptions] = useState<{ focus?: string }>();
  const picker = useRef<HTMLInputElement>(null);
  const summary = current?.summary;
  // Flags are about the file that came with them. Without one, they are for whatever is opened.
  const openOther = (source: File | string) => open(source, first ? {} : choices);

  useEffect(() => {
    open(first ?? EXAMPLE_FILE, first && choices);
    const take = (event: Event, data: DataTransfer | null) => {
      if ((event.target as Element).closest("input, textarea") && !data?.files[0]) return;
      event.preventDefault();
      const source = data?.files[0] ?? data?.getData("text/plain");
      if (source) openOther(source);
    };
    document.onpaste = (event) => take(event, event.clipboardData);
    document.ondrop = (event) => take(event, event.dataTransfer);
    document.ondragover = (event) => event.preventDefault();
  }, []);
  useEffect(() => document.getElementById(`option-${options?.focus}`)?.focus(), [options]);
  // The keys work at once, also when the button that fixed an error has gone with that error.
  useEffect(focusData, [summary]);

  const onFix: Fixer = (option, value) => {
    if (value === undefined) showOptions({ focus: option });
    else choose({ [option]: value });
  };
  const facts = [
    ...(summary?.facts ?? []),
    current && sizeOf(current.file.size),
    current?.revision && (current.revision === current.savedRevision ? "saved" : "edited"),
  ];
  const pasted = current?.pasted;

  return (
    <>
      <header>
        <h1>wddx</h1>
        <p class="file">
          <strong title={current?.file.name}>{current?.file.name}</strong>{" "}
          <span>{facts.filter(Boolean).join(" · ")}</span>
        </p>
        <div class="actions">
          <button onClick={() => picker.current?.click()}>Open…</button>
          <button onClick={() => showPaste(pasted ?? "")}>Paste…</button>
          <button aria-expanded={!!options} onClick={() => showOptions(options ? undefined : {})}>
            Options
          </button>
        </div>
        <input
          type="file"
          hidden
          ref={picker}
          onChange={({ currentTarget }) => {
            if (currentTarget.files?.[0]) openOther(currentTarget.files[0]);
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
        {current === undefined || summary === undefined ? (
          <div class="waiting" role="status">
            Reading…
            {current?.progress ? (
              <progress key="known" aria-label="Reading" value={current.progress} />
            ) : (
              <progress aria-label="Reading" />
            )}
          </div>
        ) : summary.view ? (
          <Explorer file={current} summary={summary} update={update} onFix={onFix} />
        ) : (
          <ReadingError
            summary={summary}
            onFix={onFix}
            onCorrect={pasted ? () => showPaste(pasted) : undefined}
          />
        )}
      </main>
      {paste !== undefined && (
        <PasteDialog
          text={paste}
          error={summary?.problems.find(({ isError }) => isError)}
          onClose={() => showPaste(undefined)}
          onText={(text) => {
            showPaste(undefined);
            openOther(text);
          }}
        />
      )}
    </>
  );
}

function sizeOf(bytes: number): string {
  if (bytes < 1000) return counted(bytes, "byte");
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}
