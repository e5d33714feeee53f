import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { WddxDialect } from "../../write/dialects.js";
import { counted, EXPORT_LABELS, FORMAT_LABELS } from "../labels.js";
import type { ExportFormat, ExportPart, View } from "../protocol.js";
import type { ViewProps } from "./client.js";
import { Checkbox, CopyButton, Dialog, Select } from "./controls.js";
import { download } from "./download.js";
import { ProblemList } from "./problem-list.js";
import { rowsOf } from "./toolbar.js";
import { useExport } from "./use-export.js";

interface Props extends ViewProps {
  /** Whether the file is a dump or a log, of which every packet is shown. */
  isDump: boolean;
  /** Is called when the file itself has been downloaded. */
  onSaved: () => void;
  onClose: () => void;
}

const DIALECT_LABELS: Record<WddxDialect, string> = {
  standard: "Standard",
  perl: "Perl",
  php: "PHP",
  cfml: "ColdFusion and Lucee",
};

/** Copies or downloads the value in any format, once its losses are listed. */
export function ExportDialog({ client, view, isDump, onSaved, onClose }: Props): JSX.Element {
  const { table, detail } = view;
  const isTableChanged = table && (table.sort ?? table.shownRows < table.allRows);
  const [chosen, setChosen] = useState<ExportFormat>(view.revision === 0 ? { to: "json" } : {});
  const { to } = chosen;
  const [chosenPart, setPart] = useState<ExportPart>(isTableChanged ? "table" : "whole");
  const part = to === undefined ? "whole" : chosenPart;
  const hasDateForms = to !== undefined && to !== "wddx" && !to.startsWith("php");
  const isSheet = to === "csv" || to === "tsv";
  const hasPlaces = isDump && to !== undefined && part === "whole";
  const { result, isStopped, toggleStop } = useExport(client, part, {
    to,
    dialect: to === "wddx" ? chosen.dialect : undefined,
    dates: hasDateForms ? chosen.dates : undefined,
    separator: to === "csv" ? chosen.separator : undefined,
    bom: isSheet ? (chosen.bom ?? false) : undefined,
    withPlace: hasPlaces && (chosen.withPlace ?? false),
  });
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
  const select = (
    option: "to" | "dialect" | "dates" | "separator",
    texts: Record<string, string>,
    none?: string,
  ) => (
    <Select
      id={`export-${option}`}
      label={EXPORT_LABELS[option]}
      none={none}
      texts={texts}
      value={chosen[option]}
      onChange={(value) => setChosen({ ...chosen, [option]: value })}
    />
  );
  const toggle = (option: "bom" | "withPlace") => (
    <Checkbox
      label={EXPORT_LABELS[option]}
      checked={chosen[option]}
      onChange={(isOn) => setChosen({ ...chosen, [option]: isOn })}
    />
  );
  const extent = extentOf(view, part);

  return (
    <Dialog title="Export" onClose={onClose}>
      <div class="fields">
        {select("to", FORMAT_LABELS, "The file itself")}
        {to === "wddx" && select("dialect", DIALECT_LABELS)}
        {to !== undefined && (
          <Select
            id="export-part"
            label={EXPORT_LABELS.path}
            texts={parts}
            value={part}
            onChange={(value = "whole") => setPart(value)}
          />
        )}
        {hasDateForms && select("dates", { original: "Original" }, "UTC")}
        {to === "csv" && select("separator", { ";": "Semicolon" }, "Comma")}
        {isSheet && toggle("bom")}
        {hasPlaces && toggle("withPlace")}
      </div>
      {extent && <p class="extent">{extent}</p>}
      <div class="losses" role="status">
        {result === undefined ? (
          <p class="working">
            {isStopped ? "Stopped." : <progress aria-label="Converting" />}
            <button onClick={toggleStop}>{isStopped ? "Start again" : "Stop"}</button>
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
        <button onClick={onClose}>Close</button>
        <CopyButton
          label="Copy"
          disabled={!result?.file || isBinary}
          text={() => textOf(result?.file)}
        />
        <button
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
