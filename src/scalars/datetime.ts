import { choiceOf } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";
import type { ProblemReporter } from "../base/warnings.js";
import { DAY, MINUTE, offsetOfWallTime, UTC, type TimeZone } from "./time-zone.js";

/** An instant, with the details from its packet that a `Date` cannot store. */
export interface Timestamp {
  /** Milliseconds since the epoch. */
  readonly time: number;
  /** The UTC offset in milliseconds. If it is `undefined`, the `timeZone` option decides. */
  readonly offset: number | undefined;
  /** Whether the offset is written. */
  readonly showsOffset: boolean;
  /**
   * The digits of the fractional seconds. If they are `undefined`, the `milliseconds` option
   * decides.
   */
  readonly fraction: string | undefined;
}

const DATE = String.raw`(\d{4}|[1-9]\d{0,2})-(\d\d?)-(\d\d?)`;
const TIME = String.raw`([Tt ])(\d\d?):(\d\d?)(?::(\d\d?)(?:[.,](\d+))?)?`;
const ZONE = String.raw`([Zz])| ?([+-])(\d\d?)(?::(\d\d?)(?::[0-5]\d)?|(\d\d))?|(?<=:\d\d:\d\d)(\d\d):(00|25|50|75)`;
const DATETIME = new RegExp(`^${DATE}(?:${TIME}(?:${ZONE})?)?$`);
/** Java writes the seconds of a historical offset, and may append the zone's name. */
const OFFSET_SECONDS = /([+-])\d\d?:\d\d?:(\d\d)$/;
const ZONE_NAME = /(?<=Z|[+-]\d\d:[\d:]+)\[[\w/+-]+\]$/;
/**
 * The separator after each number in `2003-04-05T06:07:08+00:00`. `FIELDS` receives the numbers.
 */
const SEPARATORS = Array.from("--T::+:\0", (character) => character.charCodeAt(0));
const FIELDS = new Int32Array(SEPARATORS.length);
const DAYS_IN_MONTH = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
/**
 * The number of days from 1 March of the year -400 to the Unix epoch. Starting there keeps the
 * arithmetic simple.
 */
const DAYS_TO_EPOCH = 719_468 + 146_097;
const [DASH, ZERO, COLON, LETTER_T] = [0x2d, 0x30, 0x3a, 0x54];

/** The timestamp of a `Date`, which must be valid. */
export function timestampOf(date: Date): Timestamp {
  const time = date.getTime();
  if (Number.isNaN(time)) {
    throw new WddxError("UNSUPPORTED_VALUE", "The Date is invalid. Use a valid one, or null.");
  }
  return { time, offset: undefined, showsOffset: true, fraction: undefined };
}

/** Reads the text of a dateTime. One without an offset is wall time in `zone`. */
export function readDatetime(
  content: string,
  zone: TimeZone,
  reporter: ProblemReporter,
): Timestamp {
  const text = content.trim();
  const bare = text.replace(ZONE_NAME, "");
  const match = DATETIME.exec(bare);
  const [, yearText = "", month, day, separator, hour = 0, minute = 0, second, fraction = ""] =
    match ?? [];
  const isShortYear = yearText.length < 4;
  // JavaScript's `getYear` wrote 1910 to 2099 as 10 to 199. Any other short year just lacks its
  // leading zeros.
  const isFrom1900 = /^1?\d\d$/.test(yearText);
  const year = Number(yearText) + (isFrom1900 ? 1900 : 0);
  const wallTime = wallTimeOf(
    year,
    Number(month),
    Number(day),
    +hour,
    +minute,
    Number(second ?? 0),
  );
  const written = match === null ? undefined : writtenOffset(match);
  if (Number.isNaN(wallTime) || Number.isNaN(written) || (isShortYear && second === undefined)) {
    const reason = `${quote(text)} is not a date and time that exists. Write it as 2003-04-05T06:07:08+00:00.`;
    throw reporter.error("INVALID_DATETIME", reason);
  }
  if (isShortYear) {
    const problem = `The year of ${quote(text)} does not have four digits.`;
    reporter.guess(
      "INVALID_DATETIME",
      problem,
      isFrom1900 ? "count it from 1900" : `read it as the year ${year}`,
    );
  }
  if (
    separator !== "T" ||
    second === undefined ||
    match?.[14] !== undefined ||
    bare !== text ||
    OFFSET_SECONDS.test(bare)
  ) {
    reporter.violation(
      "NONSTANDARD_DATETIME",
      `${quote(text)} is not in the full form of ISO 8601.`,
    );
  }
  const offset = written ?? offsetOfWallTime(zone, wallTime);
  const milliseconds = fraction === "" ? 0 : Number(fraction.slice(0, 3).padEnd(3, "0"));
  const time = wallTime - offset + milliseconds;
  return { time, offset, showsOffset: written !== undefined, fraction };
}

/** Reads `2003-4-5T6:7:8+0:0`, padded or not, from ASCII. Any other form gives `undefined`. */
export function readUsualDatetime(
  bytes: Uint8Array,
  start: number,
  end: number,
): Timestamp | undefined {
  let field = 0;
  let digits = 0;
  let value = 0;
  let sign = "+";
  for (let index = start; index <= end; index++) {
    const code = index < end ? (bytes[index] as number) : 0;
    if (code >= 0x30 && code <= 0x39) {
      value = value * 10 + code - 0x30;
      digits++;
      continue;
    }
    if (field === 5 && code === 0x2d) sign = "-";
    else if (code !== SEPARATORS[field]) return undefined;
    if (field === 0 ? digits !== 4 : digits < 1 || digits > 2) return undefined;
    FIELDS[field++] = value;
    digits = value = 0;
  }
  const at = (index: number) => FIELDS[index] as number;
  const offset = offsetOf(sign, at(6), at(7));
  const time = wallTimeOf(at(0), at(1), at(2), at(3), at(4), at(5)) - offset;
  return field === SEPARATORS.length && !Number.isNaN(time)
    ? { time, offset, showsOffset: true, fraction: "" }
    : undefined;
}

function wallTimeOf(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): number {
  const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const lastDay = month === 2 && !isLeapYear ? 28 : (DAYS_IN_MONTH[month - 1] ?? 0);
  if (!(day >= 1 && day <= lastDay && hour < 24 && minute < 60 && second < 60)) return NaN;
  // `Date.UTC` is not used, because it is slow and reads the year 50 as 1950.
  const years = year + (month > 2 ? 400 : 399);
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  const inYear = (((153 * (month + (month > 2 ? -3 : 9)) + 2) / 5) | 0) + day - 1;
  return (
    (((years * 365 + leapDays + inYear - DAYS_TO_EPOCH) * 24 + hour) * 60 + minute) * MINUTE +
    second * 1000
  );
}

/** The offset in a match of `DATETIME`: `undefined` if there is none, `NaN` if it is impossible. */
function writtenOffset(match: RegExpExecArray): number | undefined {
  if (match[9] !== undefined) return 0;
  // WDDX.net leaves the plus sign out, and then writes hundredths of an hour.
  const isUnsigned = match[14] !== undefined;
  if (!isUnsigned && match[10] === undefined) return undefined;
  const hours = Number(match[14] ?? match[11]);
  const minutes = isUnsigned ? (Number(match[15]) * 3) / 5 : Number(match[12] ?? match[13] ?? 0);
  const [, sign = "", seconds = 0] = OFFSET_SECONDS.exec(match[0]) ?? [];
  return offsetOf(match[10], hours, minutes) + Number(sign + seconds) * 1000;
}

function offsetOf(sign: string | undefined, hours: number, minutes: number): number {
  if (hours > 23 || minutes > 59) return NaN;
  const size = (hours * 60 + minutes) * MINUTE;
  return sign === "-" ? 0 - size : size;
}

/** The settings for formatting dates. */
export interface DatetimeStyle {
  readonly zone: TimeZone;
  /** Whether a date that was not read with a fraction gets its milliseconds. */
  readonly milliseconds: boolean;
  /** Formats the fractional seconds. If it is `undefined`, they are left out. */
  readonly fraction: ((digits: string) => string) | undefined;
  readonly firstYear: number;
}

/** Shows a date with the offset and the digits that it was read with. */
export const AS_READ: DatetimeStyle = {
  zone: UTC,
  milliseconds: false,
  fraction: (digits) => digits,
  firstYear: 0,
};

/** Formats a timestamp as `2003-04-05T06:07:08+00:00`, which every old parser accepts. */
export function formatDatetime(timestamp: Timestamp, style: DatetimeStyle): string {
  const { time, showsOffset } = timestamp;
  const exactOffset = timestamp.offset ?? style.zone(time);
  // Historical offsets can have seconds. The offset is rounded to minutes and the time is adjusted,
  // so the instant is the same.
  const offset = showsOffset ? Math.round(exactOffset / MINUTE) * MINUTE : exactOffset;
  const wall = new Date(time + offset);
  const year = wall.getUTCFullYear();
  if (!(year >= style.firstYear && year <= 9999)) {
    const reason = `The year ${year} is outside ${style.firstYear} to 9999. Send the date as a string.`;
    throw new WddxError("UNSUPPORTED_VALUE", reason);
  }
  const fraction = fractionOf(timestamp, wall, style);
  return (
    formatWallTime(wall) + (fraction && `.${fraction}`) + (showsOffset ? formatOffset(offset) : "")
  );
}

/** The `dates` option: whether a date leaves WDDX as its instant in UTC, or as the packet has it. */
export type DateForm = "utc" | "original";

/** Checks the `dates` option. It stays `undefined` if the caller has not chosen. */
export function resolveDates(given: unknown): DateForm | undefined {
  return given === undefined ? given : choiceOf("dates", given, ["utc", "original"] as const);
}

/** A date as ISO text, for a format that has no dates. */
export function formatAsText(timestamp: Timestamp, dates: DateForm | undefined): string {
  if (dates !== "original") return formatInstant(timestamp);
  // A date that was never text has its milliseconds in its time alone.
  const milliseconds = timestamp.time % 1000 !== 0;
  return formatDatetime(timestamp, milliseconds ? { ...AS_READ, milliseconds } : AS_READ);
}

/** Whether a date is on another calendar day in UTC than where it was written. */
export function hasOtherDayInUtc({ time, offset = 0 }: Timestamp): boolean {
  return Math.floor(time / DAY) !== Math.floor((time + offset) / DAY);
}

/** The instant as `toISOString` gives it, but with every digit of a longer fraction. */
export function formatInstant({ time, fraction = "" }: Timestamp): string {
  const date = new Date(time);
  const year = date.getUTCFullYear();
  // `toISOString` takes several times as long.
  const text =
    year >= 0 && year <= 9999
      ? `${formatWallTime(date)}.${String(1000 + date.getUTCMilliseconds()).slice(1)}`
      : date.toISOString().slice(0, -1);
  return `${text}${fraction.slice(3)}Z`;
}

/** The date and time in UTC, to the second, for a year from 0 to 9999. */
function formatWallTime(wall: Date): string {
  const time = wall.getTime();
  const year = wall.getUTCFullYear();
  const month = wall.getUTCMonth() + 1;
  const day = wall.getUTCDate();
  const seconds = Math.floor(((time % DAY) + DAY) / 1000);
  const hour = ((seconds / 3600) | 0) % 24;
  const minute = ((seconds / 60) | 0) % 60;
  // Joining pieces would take several times as long.
  // prettier-ignore
  return String.fromCharCode(
    tens(year / 100), ones(year / 100), tens(year), ones(year), DASH, tens(month), ones(month),
    DASH, tens(day), ones(day), LETTER_T, tens(hour), ones(hour), COLON, tens(minute), ones(minute),
    COLON, tens(seconds % 60), ones(seconds),
  );
}

function fractionOf({ fraction }: Timestamp, wall: Date, style: DatetimeStyle): string {
  const digits =
    fraction ?? (style.milliseconds ? String(wall.getUTCMilliseconds()).padStart(3, "0") : "");
  return digits === "" ? "" : (style.fraction?.(digits) ?? "");
}

function formatOffset(offset: number): string {
  if (offset === 0) return "+00:00";
  const minutes = Math.abs(offset) / MINUTE;
  return `${offset < 0 ? "-" : "+"}${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`;
}

function pad(value: number): string {
  return String.fromCharCode(tens(value), ones(value));
}

/** The code of a number's last digit. */
function ones(value: number): number {
  return ZERO + ((value | 0) % 10);
}

function tens(value: number): number {
  return ones(value / 10);
}
