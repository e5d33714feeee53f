import type { Decoded } from "../base/decoder.js";
import { WddxError, type WddxErrorCode, type WddxPlace } from "../base/errors.js";
import { wantsHarmless, IMPORTANT_WARNINGS } from "../base/listeners.js";
import type { WddxPath } from "../base/path.js";
import type { SourceText } from "../base/source-text.js";
import {
  createWarning,
  strictError,
  type ViolationCode,
  type ProblemReporter,
  type WddxWarningCode,
} from "../base/warnings.js";
import { option, wording, type Reason } from "../base/wording.js";
import type { ReadSettings } from "./options.js";

/**
 * Turns the problems that a parser finds into errors or warnings, according to `strict` and
 * `recover`.
 */
export class Report implements ProblemReporter {
  /** The offset of what is being read. */
  start = 0;
  /** The offset that reading has reached. */
  end = 0;
  /** Supplies the path of the value that is being parsed. */
  tracker: { path(): WddxPath } | undefined = undefined;
  /** Whether violations are reported at all. If not, the parser can skip checking for them. */
  readonly reportsViolations: boolean;
  /** Whether violations that lose no data are reported too. */
  readonly reportsHarmless: boolean;
  private encodingGuess: Decoded["guess"] = undefined;

  /** Without a `source`, as for a DOM, there are paths but no positions. */
  constructor(
    private readonly settings: ReadSettings,
    private readonly source: SourceText | undefined,
  ) {
    this.reportsViolations = settings.strict || settings.onWarning !== undefined;
    this.reportsHarmless = settings.strict || wantsHarmless(settings.onWarning);
  }

  /** Sets the range of the input that the next error or warning refers to. */
  at(start: number, end: number): this {
    this.start = start;
    this.end = end;
    return this;
  }

  place(): WddxPlace {
    this.flushGuess(this.end);
    return { path: this.tracker?.path() ?? [], ...this.source?.locate(this.start, this.end) };
  }

  error(code: WddxErrorCode, reason: Reason): WddxError {
    return new WddxError(code, reason, this.place());
  }

  violation(code: ViolationCode, reason: Reason): void {
    const isWanted =
      this.reportsHarmless || (this.reportsViolations && IMPORTANT_WARNINGS.has(code));
    if (isWanted) this.violationAt(this.place(), code, reason);
  }

  guess(code: WddxErrorCode, problem: string, remedy: string): void {
    if (this.settings.onWarning !== undefined || !this.settings.recover) {
      this.guessAt(this.place(), code, problem, remedy);
    }
  }

  guessAt(place: WddxPlace, code: WddxErrorCode, problem: Reason, remedy: string): void {
    if (!this.settings.recover) {
      const reason = wording`${problem} With ${option("recover")}, the parser would ${remedy}.`;
      throw new WddxError(code, reason, place);
    }
    this.settings.onWarning?.(
      createWarning("RECOVERED", wording`${problem} The parser chose to ${remedy}.`, place),
    );
  }

  /** Warns of something that even `strict` allows. */
  note(code: WddxWarningCode, reason: Reason): void {
    this.settings.onWarning?.(createWarning(code, reason, this.place()));
  }

  /**
   * Defers the warning about a guessed encoding until parsing reaches its offset, so that warnings
   * stay in order.
   */
  deferGuess(guess: Decoded["guess"]): void {
    this.encodingGuess ??= guess;
  }

  /** Reports the decoder's guess, if it lies before `offset`. */
  flushGuess(offset: number): void {
    const guess = this.encodingGuess;
    if (guess === undefined || guess.offset >= offset) return;
    this.encodingGuess = undefined;
    if (!this.reportsViolations) return;
    const place = { path: [], ...this.source?.locate(guess.offset, guess.offset + 1) };
    this.violationAt(place, "GUESSED_ENCODING", guess.reason);
  }

  private violationAt(place: WddxPlace, code: ViolationCode, reason: Reason): void {
    if (this.settings.strict) throw strictError(code, reason, place);
    this.settings.onWarning?.(createWarning(code, reason, place));
  }
}
