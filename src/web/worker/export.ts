import { ignoringHarmless, IMPORTANT_WARNINGS } from "../../base/listeners.js";
import type { WarningListener, WddxWarning } from "../../base/warnings.js";
import { load } from "../../convert/load.js";
import { Losses } from "../../convert/losses.js";
import { resolveConvertOptions, resolveInputOptions } from "../../convert/options.js";
import { render } from "../../convert/render.js";
import { collect } from "../../convert/source.js";
import { withoutGz } from "../../convert/unpack.js";
import { convertAll } from "../../embedded/all.js";
import type { ParsedInput } from "../../formats/format.js";
import { FORMATS } from "../../formats/table.js";
import { select } from "../../inspect/select.js";
import { infoOf } from "../../inspect/value-info.js";
import { NODE_MODEL, WddxArray, type StoredValue } from "../../objects/node.js";
import { WddxRecordset } from "../../objects/recordset.js";
import { EXPORT_LABELS } from "../labels.js";
import type { Export, ExportFormat, ExportJob } from "../protocol.js";
import { asError, MOST_LISTED, problemsOf, type Finding } from "./problems.js";
import { Reading } from "./reading.js";
import { SourceFile } from "./source-file.js";

const PREVIEW_LENGTH = 4000;

/** Converts one part of a file, to one format after another. It parses the file only once. */
export class Exporter {
  private part: ParsedInput | undefined;
  /** The warnings from parsing, which hold for every format. */
  private readonly readFindings: WddxWarning[] = [];

  constructor(private readonly job: ExportJob) {}

  /** Converts, and lists what is lost. Without `to`, it gives the file itself. */
  async export(format: ExportFormat): Promise<Export> {
    const { job } = this;
    const { to } = format;
    const listed = (findings: Finding[]) => problemsOf(findings, { controls: EXPORT_LABELS });
    try {
      if (to === undefined)
        return { file: await fileItself(job), preview: await previewOf(job.file), losses: [] };
      const findings: WddxWarning[] = [];
      const blocks = await this.convert(format, collectingIn(findings));
      const name = withoutGz(job.fileName).replace(/\.[^.]*$/, "") + FORMATS[to].extensions[0];
      const file = new File(blocks as BlobPart[], name);
      const all = [...this.readFindings, ...findings];
      const isTypeChange = ({ code }: WddxWarning) => code === "TYPE_CHANGED";
      const losses = listed(all.filter((finding) => !isTypeChange(finding)));
      const typeChanges = listed(all.filter(isTypeChange));
      return { file, preview: await previewOf(file), losses, typeChanges };
    } catch (thrown) {
      return { preview: "", losses: listed([asError(thrown)]) };
    }
  }

  private async convert(format: ExportFormat, onWarning: WarningListener): Promise<unknown[]> {
    const { file, choices, fileName, path, rows } = this.job;
    const options = { ...choices, ...format, fileName, onWarning };
    if (choices.all && path.length === 0 && rows === undefined) {
      const settings = resolveConvertOptions({ ...options, skipBad: true });
      return [await collect(convertAll(await bytesOf(file), settings), Infinity)];
    }

    const notList = { all: false, in: undefined, only: undefined, except: undefined };
    const settings = resolveConvertOptions({ ...options, ...notList, path });
    const part = (this.part ??= await this.loadPart());
    const losses = new Losses(onWarning, path);
    if (rows === undefined) return render(part, settings, losses.report);
    const value = withRows(part.value, rows);
    // A loss names its row as the file counts it, not as the table is sorted.
    return render({ ...part, value, original: undefined }, settings, (code, reason, at = []) => {
      const [row, ...rest] = at;
      losses.report(code, reason, typeof row === "number" ? [rows[row] ?? row, ...rest] : at);
    });
  }

  private async loadPart(): Promise<ParsedInput> {
    const { file, choices, fileName, path } = this.job;
    const bytes = await bytesOf(file);
    if (choices.all) {
      // With `all`, the option `path` would take a part of each packet, not of their list.
      const { loaded } = await Reading.of(new SourceFile(bytes, fileName), choices);
      return { ...loaded, value: select(loaded?.value, path) };
    }
    const onWarning = collectingIn(this.readFindings);
    const settings = resolveInputOptions({ ...choices, fileName, path, onWarning });
    return load(bytes, { ...settings, read: new Losses(onWarning).watching(settings.read, path) });
  }
}

function collectingIn(findings: WddxWarning[]): WarningListener {
  return ignoringHarmless((warning) => {
    const isListed = IMPORTANT_WARNINGS.has(warning.code) || warning.code === "TYPE_CHANGED";
    if (isListed && findings.length < MOST_LISTED) findings.push(warning);
  });
}

async function bytesOf(file: Blob): Promise<Uint8Array> {
  return new Uint8Array(await file.arrayBuffer());
}

async function previewOf(file: Blob): Promise<string> {
  const start = await bytesOf(file.slice(0, PREVIEW_LENGTH));
  const text = new TextDecoder().decode(start, { stream: true });
  return file.size > PREVIEW_LENGTH ? `${text}…` : text;
}

/** A file that came compressed is compressed again. Plain bytes never get a name with `.gz`. */
async function fileItself({ file, fileName, wasGzip }: ExportJob): Promise<File> {
  if (!wasGzip) return new File([file], withoutGz(fileName));
  const packed = new Response(file.stream().pipeThrough(new CompressionStream("gzip")));
  return new File([await packed.blob()], fileName, { type: "application/gzip" });
}

/** A recordset or an array with only some of its rows, in the order given. */
function withRows(value: unknown, rows: readonly number[]): unknown {
  const { table, values, typeName } = infoOf(value);
  const pick = (items: ArrayLike<unknown>) => rows.map((row) => items[row]);
  if (table) return WddxRecordset.fromTable({ ...table, columns: table.columns.map(pick) });
  return value instanceof WddxArray
    ? NODE_MODEL.array(pick(values) as StoredValue[], typeName)
    : pick(values);
}
