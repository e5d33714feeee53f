import type { Decoded } from "../base/decoder.js";
import { WddxError, type WddxErrorCode, type WddxPlace } from "../base/errors.js";
import { wantsHarmless, WORTH_TELLING } from "../base/listeners.js";
import type { WddxPath } from "../base/path.js";
import type { SourceText } from "../base/source-text.js";
import {
  createWarning,
  refusal,
  type DepartureCode,
  type Findings,
  type WarningListener,
  type WddxWarningCode,
} from "../base/warnings.js";
import { option, say, type Reason } from "../base/wording.js";
import type { ReadSettings } from "./options.js";

/** Turns what a reader finds into errors and warnings, as `strict` and `recover` direct. */
export class Report implements Findings {
  /** The offset of what is being read. */
  start = 0;
  /** The offset that reading has reached. */
  end = 0;
  /** Knows the path of the value being read. */
  tracker: { path(): WddxPath } | undefined = undefined;
  /** Whether anyone would notice a departure. If not, looking for one is wasted. */
  readonly isHeeded: boolean;
  /** Whether that goes even for departures that lose nothing. */
  readonly heedsHarmless: boolean;
  private encodingGuess: Decoded["guess"] = undefined;

  /** Without a `source`, as for a DOM, there are paths but no positions. */
  constructor(
    private readonly settings: ReadSettings,
    private readonly source: SourceText | undefined,
    private readonly listener: WarningListener | undefined = settings.onWarning,
  ) {
    this.isHeeded = settings.strict || listener !== undefined;
    this.heedsHarmless = settings.strict || wantsHarmless(settings.onWarning);
  }

  /** Points the next report at a stretch of the input. */
  at(start: number, end: number): this {
    this.start = start;
    this.end = end;
    return this;
  }

  place(): WddxPlace {
    this.catchUp(this.end);
    return { path: this.tracker?.path() ?? [], ...this.source?.locate(this.start, this.end) };
  }

  error(code: WddxErrorCode, reason: Reason): WddxError {
    return new WddxError(code, reason, this.place());
  }

  depart(code: DepartureCode, reason: Reason): void {
    const isWanted = this.heedsHarmless || (this.isHeeded && WORTH_TELLING.has(code));
    if (isWanted) this.departAt(this.place(), code, reason);
  }

  guess(code: WddxErrorCode, problem: string, remedy: string): void {
    if (this.listener !== undefined || !this.settings.recover) {
      this.guessAt(this.place(), code, problem, remedy);
    }
  }

  guessAt(place: WddxPlace, code: WddxErrorCode, problem: Reason, remedy: string): void {
    const reason = say`${problem} With ${option("recover")}, the guess is to ${remedy}.`;
    if (!this.settings.recover) throw new WddxError(code, reason, place);
    this.listener?.(createWarning("RECOVERED", reason, place));
  }

  /** Warns of something that even `strict` allows. */
  note(code: WddxWarningCode, reason: Reason): void {
    this.listener?.(createWarning(code, reason, this.place()));
  }

  /** Holds a guess of the decoder until reading gets there, so that warnings stay in order. */
  expect(guess: Decoded["guess"]): void {
    this.encodingGuess ??= guess;
  }

  /** Reports the decoder's guess, if it lies before `offset`. */
  catchUp(offset: number): void {
    const guess = this.encodingGuess;
    if (guess === undefined || guess.offset >= offset) return;
    this.encodingGuess = undefined;
    if (!this.isHeeded) return;
    const place = { path: [], ...this.source?.locate(guess.offset, guess.offset + 1) };
    this.departAt(place, "GUESSED_ENCODING", guess.reason);
  }

  private departAt(place: WddxPlace, code: DepartureCode, reason: Reason): void {
    if (this.settings.strict) throw refusal(code, reason, place);
    this.listener?.(createWarning(code, reason, place));
  }
}
