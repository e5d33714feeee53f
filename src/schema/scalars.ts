import {
  DECIMAL,
  decimalOf,
  EXACT_DIGITS,
  formatInDigits,
  INTEGER,
  isExactly,
} from "../scalars/number.js";
import { literalsOf, mayMatch, type Keywords } from "./json-schema.js";

const BOOLEANS = new Map<unknown, boolean>([
  ...["yes", "true", "1", 1].map((value) => [value, true] as const),
  ...["no", "false", "0", 0].map((value) => [value, false] as const),
]);

/** Gives a value as a scalar of a JSON type, or `undefined` if that would be a guess. */
export function asScalar(value: unknown, type: string): unknown {
  if (type === "null") return value === null || value === "" ? null : undefined;
  if (typeof value === (type === "integer" ? "number" : type)) return value;
  if (type === "boolean")
    return BOOLEANS.get(typeof value === "string" ? value.toLowerCase() : value);
  if (type === "string") return digitsOf(value);
  return typeof value === "string" ? exactNumberOf(value) : undefined;
}

function exactNumberOf(text: string): number | undefined {
  const number = Number(text);
  if (!DECIMAL.test(text) || !Number.isFinite(number)) return undefined;
  // A large integer is printed with zeros in place of its last digits, so it is compared by value.
  const isExact = INTEGER.test(text) ? BigInt(number) === BigInt(text) : isExactly(number, text);
  return isExact ? number : undefined;
}

function digitsOf(value: unknown): string | undefined {
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "number" || !Number.isFinite(value)) return undefined;
  // The parser may have rounded such a number, and then these are not the digits that were sent.
  const isRounded =
    !Number.isSafeInteger(value) && decimalOf(String(value))[2].length > EXACT_DIGITS;
  return isRounded ? undefined : formatInDigits(value);
}

/** Whether a scalar of the right type also keeps to a schema's literals and bounds. */
export function isAllowed(value: unknown, type: string, schema: Keywords): boolean {
  if (literalsOf(schema)?.includes(value) === false) return false;
  if (typeof value === "string") {
    const { minLength = 0, maxLength = Infinity, pattern } = schema;
    if (value.length < minLength || value.length > maxLength) return false;
    return pattern === undefined || mayMatch(value, pattern);
  }
  if (typeof value !== "number") return true;
  if (type === "integer" && !Number.isInteger(value)) return false;
  const { minimum = NaN, maximum = NaN, exclusiveMinimum = NaN, exclusiveMaximum = NaN } = schema;
  return !(
    value < minimum ||
    value > maximum ||
    value <= exclusiveMinimum ||
    value >= exclusiveMaximum
  );
}
