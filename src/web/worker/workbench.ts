import { concatBytes } from "../../base/bytes.js";
import { ignoringHarmless, IMPORTANT_WARNINGS } from "../../base/listeners.js";
import type { WarningListener } from "../../base/warnings.js";
import { applyNestedAndPath } from "../../convert/load.js";
import { resolveInputOptions } from "../../convert/options.js";
import { setInFile } from "../../edit/edit-file.js";
import { readPacket } from "../../formats/wddx.js";
import { wholePath } from "../../inspect/literal.js";
import type { Range } from "../../inspect/range.js";
import { infoOf, textOf } from "../../inspect/value-info.js";
import { counted, EDIT_LABELS, FORMAT_LABELS } from "../labels.js";
import type {
  Action,
  Choices,
  Export,
  ExportFormat,
  ExportJob,
  ExportPart,
  Summary,
  TableWindow,
  TreeLine,
  View,
} from "../protocol.js";
import { detailOf, tableStateOf } from "./detail.js";
import { Exporter } from "./export.js";
import { asError, MOST_LISTED, problemsOf, type Finding } from "./problems.js";
import { Reading, type Shown } from "./reading.js";
import { SourceFile } from "./source-file.js";
import { Viewer } from "./viewer.js";

/** Holds one file and its value, so that the page only ever gets what it shows. */
export class Workbench {
  /** The last export. A conversion has a worker of its own, and saving the file does not. */
  private exporter: Exporter | undefined;
  private file = new SourceFile(new Uint8Array(), "");
  private reading!: Reading;
  /** The viewer of the whole file, and then one for each packet or cell that was opened in it. */
  private viewers: Viewer[] = [];
  private screenLines = 0;

  constructor(private readonly onProgress: (done: number) => void) {}

  async open(file: File): Promise<void> {
    this.file = new SourceFile(new Uint8Array(await file.arrayBuffer()), file.name);
  }

  /** `screenLines` is how many lines of the tree fit on the screen. */
  async read(choices: Choices, screenLines: number): Promise<Summary> {
    const reading = (this.reading = await Reading.of(this.file, choices, this.onProgress));
    const { loaded, findings, format = "wddx", packets } = reading;
    const isList = reading.choices.all === true;
    this.screenLines = screenLines;
    this.viewers = [new Viewer(this.whole(), screenLines, this.file)];
    const content = isList
      ? counted(packets.length, format === "wddx" ? "packet" : "value")
      : FORMAT_LABELS[format];
    return {
      facts: [loaded ? content : "", reading.syntax ?? "", this.file.wasGzip ? "gzip" : ""],
      isList,
      view: loaded && this.view(),
      problems: problemsOf(findings, { bytes: this.file.bytes, encoding: choices.encoding }),
      problemCount: reading.findingCount,
      hidesPackets: reading.hidesPackets,
    };
  }

  async act(action: Action): Promise<View> {
    const findings: Finding[] = [];
    const onWarning = ignoringHarmless((warning) => {
      // An edit reads the file again, and the warnings of that are on screen already.
      const isNews =
        action.type === "edit"
          ? warning.code === "VALUE_CHANGED"
          : IMPORTANT_WARNINGS.has(warning.code);
      if (isNews && findings.length < MOST_LISTED) findings.push(warning);
    });
    let notice: string | undefined;
    try {
      notice = await this.perform(action, onWarning);
    } catch (thrown) {
      findings.unshift(asError(thrown));
    }
    const controls = action.type === "edit" ? EDIT_LABELS : {};
    return { ...this.view(), notice, problems: problemsOf(findings, { controls }) };
  }

  lines(range: Range): TreeLine[] {
    return this.viewer.lines(range);
  }

  cells(rows: Range, columns: Range): TableWindow {
    return this.viewer.cells(rows, columns);
  }

  widths(): number[] {
    return this.viewer.grid?.widths() ?? [];
  }

  fullText(): string {
    return textOf(this.viewer.selected.value);
  }

  exportJob(part: ExportPart): ExportJob {
    const { bytes, name, wasGzip } = this.file;
    const file = new Blob([bytes as Uint8Array<ArrayBuffer>]);
    const whole = { file, fileName: name, wasGzip, choices: this.reading.choices, path: [] };
    if (part === "whole") return whole;
    const { shown, line, selected, grid } = this.viewer;
    return {
      ...whole,
      choices: this.choicesForPaths(),
      path: [...shown.path, ...(part === "table" ? line : selected).path],
      rows: part === "table" ? grid?.rows : undefined,
    };
  }

  /** Without a job, it exports the last one again, in another format. */
  export(job: ExportJob | undefined, format: ExportFormat): Promise<Export> {
    if (job !== undefined) this.exporter = new Exporter(job);
    return (this.exporter as Exporter).export(format);
  }

  private get viewer(): Viewer {
    return this.viewers.at(-1) as Viewer;
  }

  private async perform(action: Action, onWarning: WarningListener): Promise<string | undefined> {
    switch (action.type) {
      case "enter":
        this.viewers.push(
          new Viewer(this.selectedIn(this.viewer, onWarning), this.screenLines, this.file),
        );
        return undefined;
      case "leave":
        if (this.viewers.length > 1) this.viewers.pop();
        return undefined;
      case "edit": {
        const path = [...this.viewer.shown.path, ...this.viewer.selected.path];
        const options = { ...this.choicesForPaths(), type: action.as, onWarning };
        const { blocks } = await setInFile(this.file.bytes, path, action.text, options);
        this.file.replace(concatBytes(blocks), path);
        await this.readAgain();
        return undefined;
      }
      case "undo": {
        const path = this.file.undo();
        if (path !== undefined) await this.readAgain();
        return path && `The edit of ${wholePath(path)} is undone.`;
      }
      default:
        return this.viewer.act(action);
    }
  }

  /** Reads the changed file, and keeps what is open, sorted and selected. */
  private async readAgain(): Promise<void> {
    const reading = await Reading.of(this.file, { ...this.reading.choices, all: false });
    if (reading.loaded === undefined) {
      // The edit passed a limit of reading, so it is taken back and reported.
      this.file.undo();
      throw asError(reading.findings[0]);
    }
    this.reading = reading;
    const { viewers } = this;
    this.viewers = [];
    for (const viewer of viewers) {
      const outer = this.viewers.at(-1);
      const detail = outer && detailOf(outer, reading);
      // The value that was opened may now be hidden or, after an undo, no longer be a packet.
      if (detail && (!detail.opens || detail.path !== wholePath(viewer.shown.path))) break;
      await viewer.replace(outer ? this.selectedIn(outer) : this.whole());
      this.viewers.push(viewer);
    }
  }

  private whole(): Shown {
    const { loaded, packets } = this.reading;
    return { value: null, ...loaded, path: [], isInString: false, packets };
  }

  /** The selected value as something to show by itself. A string is read as a packet. */
  private selectedIn({ shown, selected }: Viewer, onWarning?: WarningListener): Shown {
    const { value } = selected;
    const part = { ...shown, path: [...shown.path, ...selected.path], packets: [] };
    const { kind, text } = infoOf(value);
    if (kind !== "string") return { ...part, value, comment: undefined };
    const settings = resolveInputOptions({ ...this.reading.choices, onWarning });
    return {
      ...part,
      ...applyNestedAndPath(readPacket(text, settings.read), settings),
      isInString: true,
    };
  }

  /** The options with which the paths on screen lead to their values. */
  private choicesForPaths(): Choices {
    const { choices } = this.reading;
    return this.viewer.shown.isInString ? { ...choices, nested: true } : choices;
  }

  private view(): View {
    const { viewer, reading } = this;
    const { shown, possibleGrid } = viewer;
    return {
      lineCount: viewer.tree.lineCount,
      selectedLine: viewer.lineIndex,
      detail: detailOf(viewer, reading),
      table: tableStateOf(viewer),
      offersTable: possibleGrid?.isRecordset === false,
      search: viewer.search,
      isRearranged: this.viewers.some(({ isRearranged }) => isRearranged),
      comment: shown.comment,
      inside: this.viewers.length > 1 ? wholePath(shown.path) : undefined,
      revision: this.file.revision,
      problems: [],
    };
  }
}
