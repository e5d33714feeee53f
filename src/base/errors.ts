import { formatPath, type WddxPath } from "./path.js";
import { keepWording, reasonOf, type Reason } from "./wording.js";

/** What went wrong. Branch on this, not on the message; `docs/errors.md` explains each code. */
export type WddxErrorCode =
  | "NOT_WDDX"
  | "TRUNCATED"
  | "MALFORMED_XML"
  | "INVALID_SYNTAX"
  | "INVALID_STRUCTURE"
  | "INVALID_NUMBER"
  | "INVALID_BOOLEAN"
  | "INVALID_DATETIME"
  | "INVALID_BINARY"
  | "INVALID_RECORDSET"
  | "INVALID_ENCODING"
  | "LIMIT_EXCEEDED"
  | "UNSUPPORTED_VALUE"
  | "CIRCULAR_REFERENCE"
  | "INVALID_ARGUMENT"
  | "HTTP_ERROR";

/** Where an error or a warning arose. Whatever does not apply is `undefined`. */
export interface WddxPlace {
  /** The value concerned; empty for the top. */
  readonly path: WddxPath;
  /** The line of the input, from 1. */
  readonly line?: number | undefined;
  /** The column of the input, from 1, in UTF-16 units. */
  readonly column?: number | undefined;
  /** The distance from the start: UTF-16 units in text, bytes in `serialize()` and binary Sofu. */
  readonly offset?: number | undefined;
  /** A little of the input there, safe to print. */
  readonly excerpt?: string | undefined;
}

/** What a `WddxError` may carry besides its code and reason. */
export interface WddxErrorDetails extends Partial<WddxPlace> {
  /** The HTTP status concerned. */
  readonly status?: number | undefined;
  /** The error behind this one. */
  readonly cause?: unknown;
}

const PRINTED_PATH_LENGTH = 160;

/** The one error that this package throws. */
export class WddxError extends Error implements WddxPlace {
  override readonly name = "WddxError";
  readonly code: WddxErrorCode;
  /** The message without the place. */
  readonly reason: string;
  readonly path: WddxPath;
  readonly line: number | undefined;
  readonly column: number | undefined;
  readonly offset: number | undefined;
  readonly excerpt: string | undefined;
  /** From `wddx/http`: the status of a failed reply, or the one to answer a bad request with. */
  readonly status: number | undefined;

  constructor(code: WddxErrorCode, reason: string, details?: WddxErrorDetails);
  /** @internal */
  constructor(code: WddxErrorCode, reason: Reason, details?: WddxErrorDetails);
  constructor(code: WddxErrorCode, reason: Reason, details: WddxErrorDetails = {}) {
    const text = String(reason);
    super(text + describePlace(details), details.cause ? { cause: details.cause } : undefined);
    keepWording(this, reason);
    this.code = code;
    this.reason = text;
    this.path = details.path ?? [];
    this.line = details.line;
    this.column = details.column;
    this.offset = details.offset;
    this.excerpt = details.excerpt;
    this.status = details.status;
  }
}

/** Prints a place as the tail of a message, or nothing when there is none. */
export function describePlace({ path = [], line, column, offset }: Partial<WddxPlace>): string {
  const parts: string[] = [];
  if (path.length > 0) parts.push(shorten(path));
  if (line !== undefined) parts.push(`line ${line}, column ${column ?? 1}`);
  else if (offset !== undefined) parts.push(`offset ${offset}`);
  return parts.length === 0 ? "" : ` (at ${parts.join(", ")})`;
}

function shorten(path: WddxPath): string {
  const half = PRINTED_PATH_LENGTH / 2;
  // A step takes at least two characters, so those in the middle of a deep path are never shown.
  const isDeep = path.length > PRINTED_PATH_LENGTH;
  const text = formatPath(isDeep ? [...path.slice(0, half), ...path.slice(-half)] : path);
  return text.length > PRINTED_PATH_LENGTH ? `${text.slice(0, half)}…${text.slice(-half)}` : text;
}

/** A copy of an error with other details. */
export function withDetails(error: WddxError, details: WddxErrorDetails): WddxError {
  const { path, line, column, offset, excerpt, status, cause } = error;
  const known = { path, line, column, offset, excerpt, status, cause };
  return new WddxError(error.code, reasonOf(error), { ...known, ...details });
}

/** Puts `path` before the path of a `WddxError`. Any other error is the user's own, and stays. */
export function under(path: WddxPath, error: unknown): unknown {
  if (!(error instanceof WddxError) || path.length === 0) return error;
  return withDetails(error, { path: [...path, ...error.path] });
}
