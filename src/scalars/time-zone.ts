import { invalidArgument } from "../base/arguments.js";

/** Returns a zone's UTC offset at an instant. Both are in milliseconds, and east is positive. */
export type TimeZone = (time: number) => number;

/** One minute, in milliseconds. */
export const MINUTE = 60_000;
/** A day, in milliseconds. */
export const DAY = 24 * 60 * MINUTE;
const OFFSET = /^(?:UTC|GMT)?([+-])([01]?\d|2[0-3])(?::?([0-5]\d)(?::(\d\d))?)?$/i;

/** The default zone. */
export const UTC: TimeZone = () => 0;
/**
 * The local zone. `getTimezoneOffset` is not used, because it drops the seconds of historical
 * offsets.
 */
const LOCAL: TimeZone = (time) => {
  const local = new Date(time);
  const wall = new Date(time);
  wall.setUTCFullYear(local.getFullYear(), local.getMonth(), local.getDate());
  return wall.setUTCHours(local.getHours(), local.getMinutes(), local.getSeconds()) - time;
};

// Making a DateTimeFormat takes longer than reading a small packet.
let lastNamed: { name: string; zone: TimeZone } | undefined;

/** Checks the `timeZone` option: an IANA name, an offset such as `+05:30`, or `local`. */
export function resolveTimeZone(name: string | undefined): TimeZone {
  if (name === undefined || name === "UTC" || name === "Z") return UTC;
  if (name === "local") return LOCAL;
  const offset = readOffset(name);
  if (offset !== undefined) return () => offset;
  if (lastNamed?.name !== name) lastNamed = { name, zone: namedZone(name) };
  return lastNamed.zone;
}

function namedZone(timeZone: string): TimeZone {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    const expected = 'a name such as "Europe/Paris", an offset such as "+05:30", or "local"';
    throw invalidArgument("timeZone", expected, timeZone);
  }
  return (time) => readOffset(format.format(time).replace(/.*GMT/, "").replace("−", "-")) ?? 0;
}

function readOffset(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (match === null) return undefined;
  const [, sign, hours, minutes = 0, seconds = 0] = match;
  const size = (Number(hours) * 60 + Number(minutes)) * MINUTE + Number(seconds) * 1000;
  return sign === "-" ? 0 - size : size;
}

/**
 * Returns the UTC offset for a wall-clock time. As with `Date`, an ambiguous time means the earlier
 * instant, and a time that daylight saving skips gets the offset from before the change.
 */
export function offsetOfWallTime(zone: TimeZone, wallTime: number): number {
  const before = zone(wallTime - DAY);
  if (zone(wallTime - before) === before) return before;
  const after = zone(wallTime + DAY);
  return zone(wallTime - after) === after ? after : before;
}
