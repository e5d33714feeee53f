import { getSystemErrorMap } from "node:util";
import { WddxError, type WddxPlace } from "../index.js";
import { ignoringHarmless, IMPORTANT_WARNINGS } from "../base/listeners.js";
import { formatPath } from "../base/path.js";
import { clip, printable } from "../base/printable.js";
import { asFlag, commandParts, reasonOf, type Reason } from "../base/wording.js";
import { explainEngineLimit } from "./heap.js";
import { printMessage } from "./threads.js";

const MOST_WARNINGS = 20;
const PROGRESS_DELAY = 500;
const PROGRESS_INTERVAL = 100;
const CLEAR_LINE = "\r\x1b[K";

type Problem = WddxPlace & {
  readonly reason: string;
  readonly code?: string;
  readonly file?: string;
};

/** Everything that goes to standard error: problems, and progress on a terminal. */
export class Messages {
  errors = 0;
  warnings = 0;
  private file = "";
  private counter = "";
  private warningCount = 0;
  /** Warnings of lost data have their own limit, so that many other warnings cannot hide them. */
  private lossCount = 0;
  private hasSuppressed = false;
  private nextProgress = Date.now() + PROGRESS_DELAY;
  private showsProgress = false;

  /** `dumpCommand` is the command to advise with `--all`. */
  constructor(
    private readonly isQuiet: boolean,
    private readonly dumpCommand = "convert",
  ) {}

  /** Sets the file that the following messages refer to. */
  startFile(file: string, counter: string): void {
    this.file = file === "-" ? "<stdin>" : printable(file);
    this.counter = counter;
    this.warningCount = this.lossCount = 0;
    this.hasSuppressed = false;
    this.progress("");
  }

  /** Reports a warning if it matters, and if there have not been too many. */
  readonly onWarning = ignoringHarmless((warning) => {
    if (!IMPORTANT_WARNINGS.has(warning.code)) return;
    if (
      ++this.warningCount <= MOST_WARNINGS ||
      (warning.code === "VALUE_CHANGED" && ++this.lossCount <= MOST_WARNINGS)
    ) {
      this.report("warning", warning);
    } else if (!this.hasSuppressed) {
      this.hasSuppressed = true;
      this.report("warning", {
        path: [],
        reason: "There are more warnings. Run wddx check on the file to list them all.",
      });
    }
  });

  readonly fail = (thrown: unknown): void => {
    const error = explainEngineLimit(thrown);
    if (error instanceof WddxError) return this.report("error", error);
    // A system error names its own file, which may be the output.
    const { path } = Object(error) as NodeJS.ErrnoException;
    const file =
      typeof path === "string" ? printable(path.replace(/^the folder of /, "")) : this.file;
    this.report("error", { path: [], reason: explain(error, this.file), file });
  };

  /** Prints a problem as `file:line:column: message`, with its excerpt. */
  report(level: "error" | "warning", problem: Problem, code = problem.code): void {
    if (level === "error") this.errors++;
    else this.warnings++;
    if (level === "warning" && this.isQuiet) return;
    const { line, column, offset, path, excerpt, file = this.file } = problem;
    const position =
      line !== undefined ? `:${line}:${column}` : offset === undefined ? "" : `:1:${offset + 1}`;
    const where = path.length > 0 ? ` (at ${clip(formatPath(path), 200)})` : "";
    const reason = inFlags(reasonOf(problem), this.dumpCommand);
    const text = `${level}: ${reason}${where}${code ? ` [${code}]` : ""}`;
    this.print(`${file || "wddx"}${position}: ${text}${excerpt ? `\n    ${excerpt}` : ""}`);
  }

  print(text: string): void {
    this.clearProgress();
    printMessage(`${text}\n`);
  }

  /** Shows progress on a terminal, after a short delay. With `now`, it shows it at once. */
  progress(status: string, now = false): void {
    if (!process.stderr.isTTY || this.isQuiet || (!now && Date.now() < this.nextProgress)) return;
    this.nextProgress = Date.now() + PROGRESS_INTERVAL;
    this.showsProgress = true;
    const room = Math.max(
      (process.stderr.columns || 80) - this.counter.length - status.length - 2,
      10,
    );
    printMessage(`${CLEAR_LINE}${this.counter}${clip(this.file, room)} ${status}`);
  }

  clearProgress(): void {
    if (this.showsProgress) printMessage(CLEAR_LINE);
    this.showsProgress = false;
  }
}

/** Formats a message for the command line, with each option written as a flag. */
export function inFlags(reason: Reason, dumpCommand = "convert"): string {
  const parts = commandParts(reason).map((part, index, all) => {
    if (typeof part !== "string") return asFlag(part);
    const next = all[index + 1];
    const advisesAll = typeof next === "object" && next.option === "all";
    return advisesAll ? part.replace(/convert $/, `${dumpCommand} `) : part;
  });
  return parts.join("");
}

function explain(error: unknown, file: string): string {
  if (!(error instanceof Error)) return printable(String(error));
  const { errno, path } = error as NodeJS.ErrnoException;
  const meaning = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  if (meaning === undefined) return printable(error.message);
  const subject = path === undefined || path === file ? "the file" : printable(path);
  return `Cannot use ${subject}: ${meaning}.`;
}
