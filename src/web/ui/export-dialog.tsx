import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { counted, EXPORT_LABELS, FORMAT_LABELS } from "../labels.js";
import type { ExportFormat, ExportPart, View } from "../protocol.js";
import { FORMAT_NAMES } from "./built-in.js";
import type { Client } from "./client.js";
import { Checkbox, CopyButton, Dialog, Select } from "./controls.js";
import { download } from "./download.js";
import { ProblemList } from "./problem-list.js";
import { rowsOf } from "./toolbar.js";
import { useExport } from "./use-export.js";

interface Props {
  client: Client;
  view: View;
  /** Whether the file is a dump or a log, of which every packet is shown. */
  isDump: boolean;
  /** Is called when the file itself has been downloaded. */
  onSaved: () => void;
  onClose: () => void;
}

const DIALECT_LABELS = {
  standard: "Standard",
  cfml: "ColdFusion and Lucee",
  php: "PHP",
  perl: "Perl",
};

/** Copies or downloads the value in any format, once its losses are listed. */
export function ExportDialog({ client, view, isDump, onSaved, onClose }: Props): JSX.Element {
  const { table, detail } = view;
  const isTableChanged = table && (table.sort ?? table.shownRows < table.allRows);
  const [to, setTo] = useState(view.revision === 0 ? "json" : undefined);
  const [dialect, setDialect] = useState<string>();
  const [dates, setDates] = useState<"original">();
  const [separator, setSeparator] = useState<";">();
  const [bom, setBom] = useState(false);
  const [withPlace, setWithPlace] = useState(false);
  const [chosenPart, setPart] = useState<ExportPart | undefined>(
    isTableChanged ? "table" : "whole",
  );
  const part = to === undefined ? "whole" : (chosenPart ?? "whole");
  const hasDateForms = to !== undefined && to !== "wddx" && !to.startsWith("php");
  const isSheet = to === "csv" || to === "tsv";
  const hasPlaces = isDump && to !== undefined && part === "whole";
  const format = {
    to,
    dialect: to === "wddx" ? dialect : undefined,
    dates: hasDateForms ? dates : undefined,
    separator: to === "csv" ? separator : undefined,
    bom: isSheet ? bom : undefined,
    withPlace: hasPlaces && withPlace,
  } as ExportFormat;
  // Choosing something else starts the work again.
  const choice = JSON.stringify([part, format]);
  const [stoppedChoice, stop] = useState<string>();
  const isStopped = stoppedChoice === choice;
  const result = useExport(client, part, format, !isStopped);
  const typeChanges = result?.typeChanges ?? [];

  const parts: Partial<Record<ExportPart, string>> = {
    whole: "The whole file",
    ...(table && {
      table: table.path === "." ? "The table, as shown" : `The table ${table.path}, as shown`,
    }),
    ...(detail.path !== "." && detail.path !== table?.path && { selected: `Only ${detail.path}` }),
  };
  const save = (file: File) => {
    download(file);
    if (to === undefined) onSaved();
  };
  // Bytes that are not UTF-8 would be changed by the clipboard, so copying those fails.
  const textOf = async (file?: Blob) =>
    new TextDecoder("utf-8", { fatal: true }).decode(await file?.arrayBuffer());
  const isBinary = to === "sofu-binary" || result?.file?.type === "application/gzip";

  return (
    <Dialog title="Export" onClose={onClose}>
      <div class="fields">
        <Select
          id="export-to"
          label={EXPORT_LABELS.to}
          none="The file itself"
          values={FORMAT_NAMES.output}
          texts={FORMAT_LABELS}
          value={to}
          onChange={setTo}
        />
        {to === "wddx" && (
          <Select
            id="export-dialect"
            label={EXPORT_LABELS.dialect}
            values={FORMAT_NAMES.dialects}
            texts={DIALECT_LABELS}
            value={dialect ?? "standard"}
            onChange={setDialect}
          />
        )}
        {to !== undefined && (
          <Select
            id="export-part"
            label={EXPORT_LABELS.path}
            values={Object.keys(parts) as ExportPart[]}
            texts={parts}
            value={part}
            onChange={setPart}
          />
        )}
        {hasDateForms && (
          <Select
            id="export-dates"
            label={EXPORT_LABELS.dates}
            none="UTC"
            values={["original"]}
            texts={{ original: "Original" }}
            value={dates}
            onChange={setDates}
          />
        )}
        {to === "csv" && (
          <Select
            id="export-separator"
            label={EXPORT_LABELS.separator}
            none="Comma"
            values={[";"]}
            texts={{ ";": "Semicolon" }}
            value={separator}
            onChange={setSeparator}
          />
        )}
        {isSheet && <Checkbox label={EXPORT_LABELS.bom} checked={bom} onChange={setBom} />}
        {hasPlaces && (
          <Checkbox label={EXPORT_LABELS.withPlace} checked={withPlace} onChange={setWithPlace} />
        )}
      </div>
      <p class="extent">{extentOf(view, part)}</p>
      <div class="losses" role="status">
        {result === undefined ? (
          <p class="working">
            {isStopped ? "Stopped." : <progress aria-label="Converting" />}
            <button type="button" onClick={() => stop(isStopped ? undefined : choice)}>
              {isStopped ? "Start again" : "Stop"}
            </button>
          </p>
        ) : result.losses.length > 0 ? (
          <ProblemList problems={result.losses} />
        ) : (
          typeChanges.length === 0 && (
            <p class="fine">
              {to === undefined
                ? "Every byte that was not edited stays as it was."
                : "Nothing is lost."}
            </p>
          )
        )}
        {typeChanges.length > 0 && (
          <details class="type-changes">
            <summary>{counted(typeChanges.length, "expected change")} of type</summary>
            <ul>
              {typeChanges.map(({ reason, place }) => (
                <li key={reason}>
                  {reason} {place}
                </li>
              ))}
            </ul>
          </details>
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
          disabled={!result?.file || isBinary}
          text={() => textOf(result?.file)}
        />
        <button
          type="button"
          class="primary"
          disabled={!result?.file}
          onClick={() => result?.file && save(result.file)}
        >
          Download
        </button>
      </div>
    </Dialog>
  );
}

/** Says whether the export follows the sorting and hiding on screen. */
function extentOf({ table, isRearranged }: View, part: ExportPart): string {
  if (part !== "table" || table === undefined)
    return isRearranged
      ? "This export ignores the sorting and hiding on screen. It has every row, in the file's order."
      : "";
  const { sort } = table;
  const order = sort
    ? `sorted by ${sort.name}${sort.isDescending ? ", descending" : ""}`
    : "in the file's order";
  return `${rowsOf(table)}, ${order}.`;
}
