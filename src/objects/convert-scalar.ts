import { encodeUtf8 } from "#platform";
import { choiceOf } from "../base/arguments.js";
import { bytesOf, LONE_SURROGATE } from "../base/bytes.js";
import { WddxError, type WddxErrorCode } from "../base/errors.js";
import { describe, kindOf } from "../base/printable.js";
import { formatInstant, timestampOf } from "../scalars/datetime.js";
import { convert } from "../write/instances.js";
import { DataObject, type WddxScalarType, type WddxType } from "./data-object.js";
import {
  WddxBinary,
  WddxBoolean,
  WddxDatetime,
  WddxNull,
  WddxNumber,
  WddxString,
  type WddxScalar,
} from "./scalars.js";

/** The names of the scalar types, starting with the default. */
export const SCALAR_TYPES = ["string", "number", "boolean", "datetime", "null", "binary"] as const;

/**
 * The strings that convert to a boolean. Unlike in Perl, other strings are an error instead of
 * true.
 */
const BOOLEANS = new Map<string | undefined, boolean>([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
  ["", false],
]);

const ERROR_CODES: Record<WddxScalarType, WddxErrorCode> = {
  string: "UNSUPPORTED_VALUE",
  null: "UNSUPPORTED_VALUE",
  number: "INVALID_NUMBER",
  boolean: "INVALID_BOOLEAN",
  datetime: "INVALID_DATETIME",
  binary: "INVALID_BINARY",
};

/**
 * Matches text that does not affect a date's instant: Temporal's bracketed zone and calendar, and a
 * zero fraction.
 */
const DATE_EXTRAS = /(?<=[+-]\d\d:\d\d)\[.*|\[u-ca=.*|\.0+(?=[Z+-])/g;

/** The type that a value is written as, unless its `toWddx` or `toJSON` says otherwise. */
export function typeOfValue(value: unknown): WddxType {
  if (typeof value === "string") return "string";
  if (typeof value === "number" || typeof value === "bigint") return "number";
  if (typeof value === "boolean") return "boolean";
  if (value === null || value === undefined) return "null";
  if (value instanceof DataObject) return value.type;
  if (value instanceof Date || kindOf(value) === "Date") return "datetime";
  if (bytesOf(value) !== undefined) return "binary";
  const isList = Array.isArray(value) || ArrayBuffer.isView(value) || kindOf(value) === "Set";
  return isList ? "array" : "struct";
}

/**
 * Applies an object's `toWddx` or `toJSON`, and normalizes a resulting string for the target type.
 */
export function applyHooks(given: unknown, type: WddxScalarType | undefined): unknown {
  if (typeof given !== "object" || given === null) return given;
  const value = convert(given);
  return type === "datetime" && typeof value === "string" ? value.replace(DATE_EXTRAS, "") : value;
}

/**
 * Converts a scalar to a data object of the given type, as in `scalar2wddx("62", "number")`.
 * Without a type, strings, numbers and booleans become strings. `null` stays null for every type.
 * For an object, the result of its `toWddx` or `toJSON` method is converted.
 *
 * @throws WddxError if the conversion makes no sense, as with `"abc"` as a number.
 */
export function scalar2wddx<Type extends WddxScalarType = WddxScalarType>(
  given: unknown,
  type?: Type,
): Extract<WddxScalar, { type: Type | "null" }> {
  const value = applyHooks(given, type);
  const own = typeOfValue(value);
  const target =
    type === undefined && (own === "datetime" || own === "binary")
      ? own
      : choiceOf("The type", type, SCALAR_TYPES);
  const node = own === "null" ? new WddxNull() : convertScalar(value, own, target);
  if (node !== undefined) return node as Extract<WddxScalar, { type: Type | "null" }>;
  const reason = `Cannot convert ${describe(value)} to the type ${target}. Change the value or the type.`;
  throw new WddxError(ERROR_CODES[target], reason);
}

function convertScalar(
  given: unknown,
  own: WddxType,
  target: WddxScalarType,
): WddxScalar | undefined {
  if (given instanceof DataObject && own === target) return given as WddxScalar;
  const value = given instanceof DataObject ? given.toValue() : given;
  const isPrimitive = own === "string" || own === "number" || own === "boolean";
  const text =
    given instanceof WddxNumber ? given.spelling : isPrimitive ? String(value) : undefined;
  switch (target) {
    case "null":
      return isPrimitive || own === "datetime" || own === "binary" ? new WddxNull() : undefined;
    case "string":
      if (own === "datetime") return new WddxString(formatInstant(timestampOf(value as Date)));
      return text === undefined ? undefined : new WddxString(text);
    case "number":
      if (own === "boolean") return new WddxNumber(Number(value));
      return isPrimitive ? new WddxNumber(value as number | bigint | string) : undefined;
    case "boolean": {
      const isNumber = own === "number" && !Number.isNaN(value);
      const truth = isNumber ? Number(value) !== 0 : BOOLEANS.get(text?.toLowerCase());
      return truth === undefined ? undefined : new WddxBoolean(truth);
    }
    case "datetime":
      if (own === "number") return new WddxDatetime(Number(value));
      if (/^-?\d+$/.test(text ?? "")) return datetimeOfDigits(text ?? "");
      return own === "datetime" || own === "string" ? new WddxDatetime(value as Date) : undefined;
    case "binary":
      if (own === "binary") return new WddxBinary(value as Uint8Array);
      if (typeof value !== "string" || LONE_SURROGATE.test(value)) return undefined;
      return new WddxBinary(encodeUtf8(value));
  }
}

const YEAR = "(1[6-9]\\d\\d|2[01]\\d\\d|9999)";
const COMPACT_DATE = new RegExp(`^${YEAR}(\\d\\d)(\\d\\d)(?:(\\d\\d)(\\d\\d)(\\d\\d)?)?$`);
const PART_OF_A_DATE = new RegExp(`^${YEAR}(?:0[1-9]|1[0-2])?$|^0{8,}$`);

/** Parses digits as a compact date, such as `20240308`, or otherwise as seconds since the epoch. */
function datetimeOfDigits(digits: string): WddxDatetime | undefined {
  const [, year, month, day, hour = "00", minute = "00", second = "00"] =
    COMPACT_DATE.exec(digits) ?? [];
  if (year !== undefined)
    return new WddxDatetime(`${year}-${month}-${day}T${hour}:${minute}:${second}`);
  return PART_OF_A_DATE.test(digits) ? undefined : new WddxDatetime(Number(digits));
}
