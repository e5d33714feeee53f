import { describePlace, WddxError, type WddxErrorCode, type WddxPlace } from "./errors.js";
import { keepWording, option, reasonOf, wording, type Reason } from "./wording.js";

/**
 * The warning codes for non-standard input that the parser accepts, each with its error code under
 * `strict`.
 */
export const VIOLATIONS = {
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

/** The code of a violation: input that breaks the format's rules, but whose meaning is clear. */
export type ViolationCode = keyof typeof VIOLATIONS;

/** The kind of a warning. `docs/errors.md` explains each code. */
export type WddxWarningCode =
  ViolationCode | "RECOVERED" | "SKIPPED" | "VALUE_CHANGED" | "TYPE_CHANGED";

/** A problem that did not stop the call. Warnings are passed to the `onWarning` option. */
export interface WddxWarning extends WddxPlace {
  readonly code: WddxWarningCode;
  /** A description of the problem, followed by its location. */
  readonly message: string;
  /** The message without the location. */
  readonly reason: string;
}

/** A function that receives warnings. If it throws, the call stops and throws that error. */
export type WarningListener = (warning: WddxWarning) => void;

/** Creates a warning. */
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

/** Creates a warning from an error or another warning. `place` overrides parts of the location. */
export function warningFrom(
  problem: WddxError | WddxWarning,
  code: WddxWarningCode,
  place?: Partial<WddxPlace>,
): WddxWarning {
  const { path, line, column, offset, excerpt } = problem;
  return createWarning(code, reasonOf(problem), { path, line, column, offset, excerpt, ...place });
}

/** Creates the error that a violation causes under `strict`. */
export function strictError(code: ViolationCode, reason: Reason, place: WddxPlace): WddxError {
  return new WddxError(
    VIOLATIONS[code],
    wording`${reason} Without ${option("strict")}, this is accepted.`,
    place,
  );
}

/** Lets a scalar parser report problems without knowing its position or the options. */
export interface ProblemReporter {
  /** Makes the error for input that cannot be read. */
  error(code: WddxErrorCode, reason: Reason): WddxError;
  /** Reports non-standard input whose meaning is clear. Throws under `strict`. */
  violation(code: ViolationCode, reason: string): void;
  /**
   * Reports input that needs a guess. Throws unless `recover` is on. `remedy` completes "the parser
   * would…".
   */
  guess(code: WddxErrorCode, problem: string, remedy: string): void;
}

/**
 * For text from a program instead of a packet. It accepts violations, and throws instead of
 * guessing.
 */
export const NO_GUESSING: ProblemReporter = {
  error: (code, reason) => new WddxError(code, reason),
  violation: () => undefined,
  guess: (code, problem) => {
    throw new WddxError(code, problem);
  },
};
