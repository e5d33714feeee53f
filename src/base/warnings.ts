import { describePlace, WddxError, type WddxErrorCode, type WddxPlace } from "./errors.js";
import { keepWording, option, reasonOf, say, type Reason } from "./wording.js";

/** Each departure that reading accepts, and the error that it is under `strict`. */
export const DEPARTURES = {
  NONSTANDARD_XML: "MALFORMED_XML",
  NONSTANDARD_STRUCTURE: "INVALID_STRUCTURE",
  NONSTANDARD_NUMBER: "INVALID_NUMBER",
  NONSTANDARD_BOOLEAN: "INVALID_BOOLEAN",
  NONSTANDARD_DATETIME: "INVALID_DATETIME",
  NONSTANDARD_BINARY: "INVALID_BINARY",
  NONSTANDARD_RECORDSET: "INVALID_RECORDSET",
  WRONG_LENGTH: "INVALID_STRUCTURE",
  DUPLICATE_KEY: "INVALID_STRUCTURE",
  GUESSED_ENCODING: "INVALID_ENCODING",
} as const satisfies Record<string, WddxErrorCode>;

/** A departure from the format whose meaning is certain. */
export type DepartureCode = keyof typeof DEPARTURES;

/** What a warning is about; `docs/errors.md` explains each code. */
export type WddxWarningCode =
  DepartureCode | "RECOVERED" | "SKIPPED" | "VALUE_CHANGED" | "TYPE_CHANGED";

/** Something odd that did not stop the work. */
export interface WddxWarning extends WddxPlace {
  readonly code: WddxWarningCode;
  /** What happened, and where. */
  readonly message: string;
  /** The message without the place. */
  readonly reason: string;
}

/** Receives warnings. What it throws ends the work and reaches the caller. */
export type WarningListener = (warning: WddxWarning) => void;

/** Puts a warning together. */
export function createWarning(
  code: WddxWarningCode,
  reason: Reason,
  place: WddxPlace,
): WddxWarning {
  const text = String(reason);
  const warning = { code, message: text + describePlace(place), reason: text, ...place };
  keepWording(warning, reason);
  return warning;
}

/** A warning with the reason of another, or of an error, and with its place unless told otherwise. */
export function warningFrom(
  problem: WddxError | WddxWarning,
  code: WddxWarningCode,
  place?: Partial<WddxPlace>,
): WddxWarning {
  const { path, line, column, offset, excerpt } = problem;
  return createWarning(code, reasonOf(problem), { path, line, column, offset, excerpt, ...place });
}

/** The error that a departure is under `strict`. */
export function refusal(code: DepartureCode, reason: Reason, place: WddxPlace): WddxError {
  return new WddxError(
    DEPARTURES[code],
    say`${reason} Without ${option("strict")}, this is accepted.`,
    place,
  );
}

/** How a reader of scalars says what it found, without knowing where it is or what is allowed. */
export interface Findings {
  /** Makes the error for input that cannot be read. */
  error(code: WddxErrorCode, reason: Reason): WddxError;
  /** Notes a departure with a certain meaning; throws under `strict`. */
  depart(code: DepartureCode, reason: string): void;
  /** Notes a guess; throws unless under `recover`. `remedy` completes "the guess is to…". */
  guess(code: WddxErrorCode, problem: string, remedy: string): void;
}

/** For text that comes from a program, not a packet: departures pass, and nothing is guessed. */
export const NO_GUESSING: Findings = {
  error: (code, reason) => new WddxError(code, reason),
  depart: () => undefined,
  guess: (code, problem) => {
    throw new WddxError(code, problem);
  },
};
