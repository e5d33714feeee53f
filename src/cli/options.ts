import { WddxError } from "../base/errors.js";
import { resolveMaxBytes } from "../base/limits.js";
import { quote } from "../base/printable.js";
import { resolveReadOptions, type ReadOptions } from "../read/options.js";
import { toJavascript } from "../write/javascript.js";
import { resolveIndent, resolveWriteOptions, type StringifyOptions } from "../write/options.js";
import { UsageError, type FlagName, type Flags } from "./flags.js";

/** The flags of every command that reads. */
export const READING_FLAGS = [
  "strict",
  "recover",
  "encoding",
  "time-zone",
  "max-depth",
  "max-bytes",
  "quiet",
] as const satisfies FlagName[];

/** The library's reading options, from flags. */
export function readOptionsOf(flags: Flags): ReadOptions {
  return {
    strict: flags.strict,
    recover: flags.recover,
    encoding: flags.encoding,
    timeZone: flags["time-zone"],
    keyCase: flags["key-case"],
    maxDepth: numberOf(flags, "max-depth"),
    maxBytes: numberOf(flags, "max-bytes"),
  };
}

/** The library's writing options, from flags. */
export function writeOptionsOf(flags: Flags): StringifyOptions {
  return {
    strict: flags.strict,
    dialect: flags.dialect,
    indent: indentOf(flags),
    comment: flags.comment,
    header: flags.header,
    timeZone: flags["time-zone"],
    milliseconds: flags.milliseconds,
    precision: numberOf(flags, "precision"),
    maxDepth: numberOf(flags, "max-depth"),
  };
}

/** The limit of `--max-bytes`, or the default. */
export function maxBytesOf(flags: Flags): number {
  return resolveMaxBytes(numberOf(flags, "max-bytes"));
}

/** The white space that `--indent` asks for, if it is given. */
export function indentOf(flags: Flags): string | undefined {
  if (flags.indent === undefined || /^[ \t]*$/.test(flags.indent)) return flags.indent;
  return flags.indent === "tab" ? "\t" : resolveIndent(numberOf(flags, "indent"));
}

/** Has the library check every option before any work, so that a bad one counts as bad usage. */
export function checkOptions(flags: Flags): void {
  try {
    resolveReadOptions(readOptionsOf(flags));
    resolveWriteOptions(writeOptionsOf(flags));
    if (flags.name !== undefined) toJavascript(null, flags.name);
  } catch (error) {
    throw error instanceof WddxError ? new UsageError(error.reason) : error;
  }
}

function numberOf(
  flags: Flags,
  name: "max-depth" | "max-bytes" | "precision" | "indent",
): number | undefined {
  const given = flags[name];
  if (given === undefined) return undefined;
  const [, digits, unit = ""] = /^(-?\d+|Infinity)(?:([KMG])(?:i?B)?)?$/i.exec(given) ?? [];
  if (digits === undefined)
    throw new UsageError(`--${name} needs a whole number, not ${quote(given)}.`);
  return Number(digits) * 1024 ** ["", "K", "M", "G"].indexOf(unit.toUpperCase());
}
