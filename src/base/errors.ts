import { formatPath, type WddxPath } from "./path.js";
import { keepWording, reasonOf, type Reason } from "./wording.js";

/**
 * The kind of an error. Check this instead of the message, which may change. `docs/errors.md`
 * explains each code.
 */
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
  | "HTTP_ERROR"
  | "SCHEMA_MISMATCH";

/** One thing that a validator found wrong, as Standard Schema reports it. */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** The location of an error or a warning. A field that does not apply is `undefined`. */
export interface WddxPlace {
  /** The path of the value that has the problem. It is empty for the top-level value. */
  readonly path: WddxPath;
  /** The line in the input, counted from 1. */
  readonly line?: number | undefined;
  /** The column in the input, counted from 1 in UTF-16 units. */
  readonly column?: number | undefined;
  /**
   * The offset in the input. It counts UTF-16 units, but bytes for PHP's `serialize()` and Binary
   * Sofu.
   */
  readonly offset?: number | undefined;
  /** A short excerpt of the input at this location, with control characters escaped. */
  readonly excerpt?: string | undefined;
}

/** The optional details of a `WddxError`. */
export interface WddxErrorDetails extends Partial<WddxPlace> {
  /** The HTTP status code, if the error is about a request or a response. */
  readonly status?: number | undefined;
  /** What a validator found wrong. */
  readonly issues?: readonly SchemaIssue[] | undefined;
  /** The error that caused this one. */
  readonly cause?: unknown;
}

const PRINTED_PATH_LENGTH = 160;

/** The class of every error that this package throws. */
export class WddxError extends Error implements WddxPlace {
  override readonly name = "WddxError";
  readonly code: WddxErrorCode;
  /** The message without the location. */
  readonly reason: string;
  readonly path: WddxPath;
  readonly line: number | undefined;
  readonly column: number | undefined;
  readonly offset: number | undefined;
  readonly excerpt: string | undefined;
  /**
   * Set by `wddx/http`: the status code of a failed response, or the one to send for an invalid
   * request.
   */
  readonly status: number | undefined;
  /** For `SCHEMA_MISMATCH`, all that the validator found wrong, in its own words. */
  readonly issues?: readonly SchemaIssue[];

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
    if (details.issues !== undefined) this.issues = details.issues;
  }
}

/** Formats a location for the end of a message. Returns an empty string if there is no location. */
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
  const { path, line, column, offset, excerpt, status, issues, cause } = error;
  const known = { path, line, column, offset, excerpt, status, issues, cause };
  return new WddxError(error.code, reasonOf(error), { ...known, ...details });
}

/**
 * Prefixes the path of a `WddxError`. Any other error comes from the user's code, and is returned
 * unchanged.
 */
export function prefixPath(path: WddxPath, error: unknown): unknown {
  if (!(error instanceof WddxError) || path.length === 0) return error;
  return withDetails(error, { path: [...path, ...error.path] });
}

/** Runs `work`, and prefixes the path of any error with `base`. */
export function within<Result>(base: WddxPath, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw prefixPath(base, error);
  }
}
