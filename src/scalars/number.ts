import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";
import type { ProblemReporter } from "../base/warnings.js";

/** A number in digits, with or without a fraction and an exponent. */
export const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
/** A whole number in digits. */
export const INTEGER = /^[+-]?\d+$/;
const NOT_FINITE = /^([+-]?)(?:(nan)|inf(?:inity)?|∞)$/i;
const DECIMAL_COMMA = /^[+-]?\d+,\d+$/;
const THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
/** Any 15 digits fit a double exactly. */
export const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
/** Converting an integer takes more than linear time, so its length is limited. */
const LONGEST_INTEGER = 10_000;
const LONG_INTEGER = `An integer has more than ${LONGEST_INTEGER} digits. Send it as a string.`;

const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/**
 * Parses a short decimal, such as `-12.5`, from ASCII bytes, and returns `NaN` for anything else.
 * With `mustBePlainest`, it also returns `NaN` for text that may need its original digits kept,
 * such as `7.0` or `007`.
 */
export function readShortDecimal(
  bytes: Uint8Array,
  start: number,
  end: number,
  mustBePlainest: boolean,
): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (end - start > EXACT_DIGITS || end === first) return NaN;
  let digits = 0;
  let point = -1;
  for (let at = first; at < end; at++) {
    const byte = bytes[at] as number;
    if (byte >= ZERO && byte <= ZERO + 9) digits = digits * 10 + byte - ZERO;
    else if (byte === POINT && point < 0 && at > first) point = at;
    else return NaN;
  }
  if (
    mustBePlainest &&
    ((bytes[first] === ZERO && end - start > 1) ||
      (point >= 0 && (bytes[end - 1] as number) <= ZERO))
  )
    return NaN;
  // Both operands are exact, so the quotient is the nearest double.
  const size = point < 0 ? digits : digits / (POWERS_OF_TEN[end - point - 1] ?? NaN);
  return first > start ? -size : size;
}

/** Parses the text of a number. `spelling` is the text to use when the number is written again. */
export function readNumber(
  content: string,
  reporter: ProblemReporter,
): { value: number | bigint; spelling: string | undefined } {
  let text = content.trim();
  const notFinite = NOT_FINITE.exec(text);
  if (notFinite !== null) {
    reporter.violation("NONSTANDARD_NUMBER", `${quote(text)} is not a finite number.`);
    const value = notFinite[2] ? NaN : notFinite[1] === "-" ? -Infinity : Infinity;
    return { value, spelling: undefined };
  }
  if (text === "") {
    reporter.guess(
      "INVALID_NUMBER",
      '"" is not a number. Write digits, or a null.',
      "read it as 0",
    );
    text = "0";
  }
  if (DECIMAL_COMMA.test(text) && !THOUSANDS.test(text)) {
    const problem = `${quote(text)} has a comma, but a number takes a decimal point.`;
    reporter.guess("INVALID_NUMBER", problem, "read the comma as a decimal point");
    text = text.replace(",", ".");
  }
  if (!DECIMAL.test(text)) {
    const reason = `${quote(text)} is not a number. Write it as 1500, -1.5 or 1.5e3, with no separators.`;
    throw reporter.error("INVALID_NUMBER", reason);
  }
  const value = Number(text);
  if (!Number.isSafeInteger(value) && INTEGER.test(text)) {
    if (text.length > LONGEST_INTEGER) throw reporter.error("LIMIT_EXCEEDED", LONG_INTEGER);
    return { value: BigInt(text), spelling: text };
  }
  if (!Number.isFinite(value) || (value === 0 && /^[^eE]*[1-9]/.test(text))) {
    const reason = `${quote(text)} is beyond the range of a double. Send it as a string.`;
    throw reporter.error("INVALID_NUMBER", reason);
  }
  return { value, spelling: text };
}

/**
 * Formats a number as the shortest text that parses to the same value and the same JavaScript type.
 */
export function formatExactly(value: number | bigint): string {
  if (typeof value === "bigint") {
    const digits = value.toString();
    if (digits.length > LONGEST_INTEGER) throw new WddxError("LIMIT_EXCEEDED", LONG_INTEGER);
    return digits;
  }
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  // In plain digits, it would come back as a bigint.
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : `${value}`;
}

/**
 * Splits a number's text into its sign, exponent and significant digits. Equal numbers give equal
 * results.
 */
export function decimalOf(spelling: string): [sign: number, exponent: number, digits: string] {
  const [mantissa = "", exponent = 0] = spelling.split(/e/i);
  const [whole = "", fraction = ""] = mantissa.replace(/^[+-]/, "").split(".");
  const digits = (whole + fraction).replace(/^0+/, "");
  if (digits === "") return [0, 0, ""];
  const sign = mantissa[0] === "-" ? -1 : 1;
  return [
    sign,
    digits === "Infinity" ? Infinity : Number(exponent) + digits.length - fraction.length,
    digits.replace(/(?<!0)0+$/, ""),
  ];
}

/** Whether a finite number is written with the same value as a decimal text, if in other digits. */
export function isExactly(value: number | bigint, text: string): boolean {
  return decimalOf(String(value)).join() === decimalOf(text).join();
}

/** Adds `.0` to a whole mantissa before an exponent, because the Ruby gem reads `2e-7` as 2. */
export function withPoint(text: string): string {
  return text.includes(".") ? text : text.replace(/(?<=\d)e/i, ".0$&");
}

/**
 * Formats a number as PHP does at a `precision`. A precision of -1 gives the shortest exact text.
 */
export function formatAsPhp(value: number | bigint, precision: number): string {
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return formatExactly(value);
  const { mantissa, exponent } = scientific(value, precision < 0 ? undefined : precision || 1);
  // PHP would write up to 17 digits without an exponent, but those would be parsed as a bigint.
  const isLong =
    Math.abs(value) > Number.MAX_SAFE_INTEGER || (precision >= 0 && exponent >= precision);
  if (exponent >= -4 && !isLong) return positional(mantissa, exponent);
  const sign = exponent < 0 ? "" : "+";
  return `${mantissa.includes(".") ? mantissa : `${mantissa}.0`}E${sign}${exponent}`;
}

/**
 * Formats a number as Perl does, with 15 significant digits. WDDX.pm reads at most 15 after the
 * point.
 */
export function formatAsPerl(value: number | bigint): string {
  if (Math.abs(Number(value)) > 1.7e308) {
    const reason = "WDDX.pm reads no number beyond ±1.7e308. Send it as a string.";
    throw new WddxError("UNSUPPORTED_VALUE", reason);
  }
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return String(value);
  const { mantissa, exponent } = scientific(value, EXACT_DIGITS);
  if (exponent < -4 || exponent >= EXACT_DIGITS) {
    return `${mantissa}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
  }
  const rounded = scientific(value, Math.min(EXACT_DIGITS, EXACT_DIGITS + 1 + exponent));
  return positional(rounded.mantissa, rounded.exponent);
}

/** Formats a finite number without an exponent. */
export function formatInDigits(value: number): string {
  const { mantissa, exponent } = scientific(value);
  return positional(mantissa, exponent);
}

/** Rounds as C does: an exact tie goes to the even digit, where `toExponential` goes up. */
function scientific(value: number, digits?: number): { mantissa: string; exponent: number } {
  let text = value.toExponential(digits === undefined ? undefined : digits - 1);
  if (digits !== undefined) {
    const tie = new RegExp(`^(-?[\\d.]{${digits}}(?:[02468]|(?<=^-?[2468])\\.))50*(e.*)$`);
    const [, kept, power] = tie.exec(value.toExponential(100)) ?? [];
    if (kept !== undefined && power !== undefined) text = kept + power;
  }
  const [mantissa = "", exponent] = text.split("e");
  return { mantissa: mantissa.replace(/\.0*$|(\.\d*[1-9])0+$/, "$1"), exponent: Number(exponent) };
}

function positional(mantissa: string, exponent: number): string {
  const sign = mantissa.startsWith("-") ? "-" : "";
  const digits = mantissa.replace(/[-.]/g, "");
  if (exponent < 0) return `${sign}0.${"0".repeat(-exponent - 1)}${digits}`;
  if (digits.length <= exponent + 1) return sign + digits.padEnd(exponent + 1, "0");
  return `${sign}${digits.slice(0, exponent + 1)}.${digits.slice(exponent + 1)}`;
}
