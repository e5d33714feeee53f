import { getSystemErrorMap } from "node:util";
import { WddxError, type WddxPlace } from "../base/errors.js";
import { formatPath } from "../base/path.js";
import { clip, printable } from "../base/printable.js";
import type { WddxWarning, WddxWarningCode } from "../base/warnings.js";

/** The warnings that matter outside `check`, because something is guessed or left out. */
const WORTH_TELLING = new Set<WddxWarningCode>([
  "DUPLICATE_KEY",
  "GUESSED_ENCODING",
  "RECOVERED",
  "SKIPPED",
  "VALUE_CHANGED",
]);
const MOST_WARNINGS = 20;
const PROGRESS_DELAY = 500;
const PROGRESS_INTERVAL = 100;
const CLEAR_LINE = "\r\x1b[K";

/** The library's advice, and what it is here. */
const IN_FLAGS: readonly (readonly [string, string])[] = [
  ["maxDepth", "--max-depth"],
  ["maxBytes", "--max-bytes"],
  ["timeZone", "--time-zone"],
  ["before the packet. With", "before the packet; for a log, use convert --all. With"],
  ["With recover", "With --recover"],
  ["Without strict", "Without --strict"],
  ["the encoding option", "--encoding"],
  ["Split the text with findPackets", "Take them all with convert --all"],
  ["Use readItems or stringifyStream", "Use --to ndjson"],
  ["Use JSON.parse, or", "Use convert --from json, or"],
  ["Read it with wddx/php-serialize", "Use convert --from php-serialize"],
];

/** Everything that goes to standard error: problems, and progress on a terminal. */
export class Messages {
  errors = 0;
  warnings = 0;
  private file = "";
  private counter = "";
  private readonly toldOnce = new Set<string>();
  private toldCount = 0;
  private nextProgress = Date.now() + PROGRESS_DELAY;
  private showsProgress = false;

  constructor(private readonly isQuiet: boolean) {}

  /** Makes the messages that follow be about this file. */
  startFile(file: string, counter: string): void {
    this.file = file === "-" ? "<stdin>" : printable(file);
    this.counter = counter;
    this.toldOnce.clear();
    this.toldCount = 0;
    this.progress("");
  }

  /** Reports a warning if it matters, and if there have not been too many. */
  readonly onWarning = (warning: WddxWarning): void => {
    if (!WORTH_TELLING.has(warning.code) || this.toldOnce.has(warning.reason)) return;
    if (warning.code === "VALUE_CHANGED") this.toldOnce.add(warning.reason);
    else if (++this.toldCount === MOST_WARNINGS + 1) {
      this.report("warning", {
        path: [],
        reason: "There are more warnings; wddx check lists them all.",
      });
    }
    if (warning.code === "VALUE_CHANGED" || this.toldCount <= MOST_WARNINGS)
      this.report("warning", warning);
  };

  /** Reports anything that was thrown. */
  fail(error: unknown): void {
    this.report(
      "error",
      error instanceof WddxError ? error : { path: [], reason: explain(error, this.file) },
    );
  }

  /** Prints a problem as `file:line:column: message`, with its excerpt. */
  report(level: "error" | "warning", problem: WddxPlace & { reason: string; code?: string }): void {
    if (level === "error") this.errors++;
    else this.warnings++;
    if (level === "warning" && this.isQuiet) return;
    const { line, column, offset, path, code, excerpt } = problem;
    const position =
      line !== undefined ? `:${line}:${column}` : offset === undefined ? "" : `:1:${offset + 1}`;
    const where = path.length > 0 ? ` (at ${clip(formatPath(path), 200)})` : "";
    const text = `${level}: ${inFlags(problem.reason)}${where}${code ? ` [${code}]` : ""}`;
    this.print(`${this.file || "wddx"}${position}: ${text}${excerpt ? `\n    ${excerpt}` : ""}`);
  }

  print(text: string): void {
    this.clearProgress();
    process.stderr.write(`${text}\n`);
  }

  /** Shows how far long work has come. With `now`, it does not wait to see if the work is long. */
  progress(status: string, now = false): void {
    if (!process.stderr.isTTY || this.isQuiet || (!now && Date.now() < this.nextProgress)) return;
    this.nextProgress = Date.now() + PROGRESS_INTERVAL;
    this.showsProgress = true;
    const room = Math.max(
      (process.stderr.columns || 80) - this.counter.length - status.length - 2,
      10,
    );
    process.stderr.write(`${CLEAR_LINE}${this.counter}${clip(this.file, room)} ${status}`);
  }

  clearProgress(): void {
    if (this.showsProgress) process.stderr.write(CLEAR_LINE);
    this.showsProgress = false;
  }
}

/** Words the library's advice for the command line. Quoted text is the user's, and stays. */
export function inFlags(reason: string): string {
  const reword = (text: string) =>
    IN_FLAGS.reduce((done, [from, to]) => done.replace(from, to), text);
  const parts = reason.split(/("(?:[^"\\]|\\.)*")/);
  return parts.map((part, index) => (index % 2 === 0 ? reword(part) : part)).join("");
}

function explain(error: unknown, file: string): string {
  if (!(error instanceof Error)) return printable(String(error));
  const { errno, path } = error as NodeJS.ErrnoException;
  const meaning = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  if (meaning === undefined) return printable(error.message);
  const subject = path === undefined || path === file ? "the file" : printable(path);
  return `Cannot use ${subject}: ${meaning}.`;
}
