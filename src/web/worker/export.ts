import { ignoringHarmless, WORTH_TELLING } from "../../base/listeners.js";
import type { WarningListener } from "../../base/warnings.js";
import { convert } from "../../convert/convert.js";
import { load } from "../../convert/load.js";
import { Losses } from "../../convert/losses.js";
import { resolveConvertOptions } from "../../convert/options.js";
import { render } from "../../convert/render.js";
import { withoutGz } from "../../convert/unpack.js";
import type { Loaded } from "../../formats/format.js";
import { FORMATS } from "../../formats/table.js";
import { select } from "../../inspect/select.js";
import { infoOf } from "../../inspect/value-info.js";
import { NODE_MODEL, WddxArray, type Held } from "../../objects/node.js";
import { WddxRecordset } from "../../objects/recordset.js";
import { EXPORT_LABELS } from "../labels.js";
import type { Export, ExportFormat, ExportJob } from "../protocol.js";
import { asError, MOST_LISTED, problemsOf, type Finding } from "./problems.js";
import { Reading } from "./reading.js";
import { SourceFile } from "./source-file.js";

const PREVIEW_LENGTH = 4000;

/** Converts a part of a file, and lists what is lost. Without `to`, it gives the file itself. */
export async function exportOf(job: ExportJob, format: ExportFormat): Promise<Export> {
  const findings: Finding[] = [];
  const onWarning = ignoringHarmless((warning) => {
    const isLoss = WORTH_TELLING.has(warning.code) || warning.code === "TYPE_CHANGED";
    if (isLoss && findings.length < MOST_LISTED) findings.push(warning);
  });
  const context = { controls: EXPORT_LABELS };
  try {
    const input = new Uint8Array(await job.file.arrayBuffer());
    const { to } = format;
    const bytes = to === undefined ? input : await converted(input, job, format, onWarning);
    const preview = new TextDecoder().decode(bytes.subarray(0, PREVIEW_LENGTH), { stream: true });
    const stem = withoutGz(job.fileName).replace(/\.[^.]*$/, "");
    return {
      file:
        to === undefined
          ? await fileItself(job)
          : new File([bytes as Uint8Array<ArrayBuffer>], stem + (FORMATS[to].extensions[0] ?? "")),
      preview: bytes.length > PREVIEW_LENGTH ? `${preview}…` : preview,
      losses: problemsOf(findings, context),
    };
  } catch (thrown) {
    return { preview: "", losses: problemsOf([asError(thrown)], context) };
  }
}

/** A file that came compressed is compressed again. Plain bytes never get a name with `.gz`. */
async function fileItself({ file, fileName, wasGzip }: ExportJob): Promise<File> {
  if (!wasGzip) return new File([file], withoutGz(fileName));
  const packed = new Response(file.stream().pipeThrough(new CompressionStream("gzip")));
  return new File([await packed.blob()], fileName, { type: "application/gzip" });
}

async function converted(
  input: Uint8Array,
  { choices, fileName, path, rows }: ExportJob,
  format: ExportFormat,
  onWarning: WarningListener,
): Promise<Uint8Array> {
  const options = { ...choices, ...format, fileName, onWarning };
  if (choices.all && path.length === 0 && rows === undefined)
    return convert(input, { ...options, skipBad: true });

  const notList = { all: false, in: undefined, only: undefined, except: undefined };
  const settings = resolveConvertOptions({ ...options, ...notList, path });
  const losses = new Losses(onWarning);
  // The whole is loaded even for CSV, because streaming it is slower and the page has the memory.
  const part = choices.all
    ? await partOfList(new SourceFile(input, fileName), choices, path)
    : await load(input, { ...settings, read: losses.watching(settings.read, path) });
  losses.place = { path };
  if (rows === undefined) return render(part, settings, losses.tell);
  const value = withRows(part.value, rows);
  // A loss names its row as the file counts it, not as the table is sorted.
  return render({ ...part, value, original: undefined }, settings, (code, reason, at = []) => {
    const [row, ...rest] = at;
    losses.tell(code, reason, typeof row === "number" ? [rows[row] ?? row, ...rest] : at);
  });
}

/** With `all`, the option `path` would take a part of each packet, not of their list. */
async function partOfList(
  file: SourceFile,
  choices: ExportJob["choices"],
  path: ExportJob["path"],
): Promise<Loaded> {
  const { loaded } = await Reading.of(file, choices);
  return { ...loaded, value: select(loaded?.value, path) };
}

/** A recordset or an array with only some of its rows, in the order given. */
function withRows(value: unknown, rows: readonly number[]): unknown {
  const { table, values, typeName } = infoOf(value);
  const pick = (items: ArrayLike<unknown>) => rows.map((row) => items[row]);
  if (table) return WddxRecordset.fromTable({ ...table, columns: table.columns.map(pick) });
  return value instanceof WddxArray
    ? NODE_MODEL.array(pick(values) as Held[], typeName)
    : pick(values);
}
