import { WddxError, type WddxPath } from "../index.js";
import { quote } from "../base/printable.js";
import { reasonOf } from "../base/wording.js";
import {
  OPTION_NAMES,
  READ_OPTION_NAMES,
  resolveConvertOptions,
  type ConvertOptions,
  type ConvertSettings,
} from "../convert/options.js";
import { parsePath } from "../inspect/parse-path.js";
import type { Call } from "./command.js";
import { FLAGS, UsageError, type Flag, type FlagName } from "./flags.js";
import { inFlags } from "./messages.js";

/** The flags of every command that reads. Only some commands take `key-case`. */
export const READING_FLAGS = (Object.keys(FLAGS) as FlagName[]).filter(
  (flag) =>
    flag === "quiet" ||
    (flag !== "key-case" && READ_OPTION_NAMES.some((name) => name === optionOf(flag))),
);

/** The flags of the commands that edit a packet's text. They keep dates as written, in any zone. */
export const EDITING_FLAGS = READING_FLAGS.filter((flag) => flag !== "time-zone");

/** The library's options for one file of a call: its flags, in camelCase. */
export function optionsOf({ flags, messages }: Call, file = "-"): ConvertOptions {
  const given = Object.entries(flags).filter(([flag]) => OPTION_NAMES.includes(optionOf(flag)));
  const options = given.map(([flag, value]): [string, unknown] => {
    const { value: placeholder }: Flag = FLAGS[flag as FlagName];
    if (placeholder === "N") return [optionOf(flag), numberOf(flag, String(value))];
    return [optionOf(flag), flag === "types" ? typesOf(String(value)) : value];
  });
  return { ...Object.fromEntries(options), fileName: file, onWarning: messages.onWarning };
}

/** Checks the options of a call, together with any that the command adds. */
export function settingsOf(call: Call, added?: ConvertOptions): ConvertSettings {
  return asUsage(() => resolveConvertOptions({ ...optionsOf(call), ...added }));
}

/** Runs a library check on the user's arguments, and turns a `WddxError` into a usage error. */
export function asUsage<Result>(check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof WddxError ? new UsageError(inFlags(reasonOf(error))) : error;
  }
}

/** Reads a PATH operand. */
export function pathOf(written: string): WddxPath {
  return asUsage(() => parsePath(written));
}

function optionOf(flag: string): string {
  return flag.replace(/-./g, (found) => found.slice(1).toUpperCase());
}

function typesOf(given: string): object {
  const pairs = given.split(",").map((pair): [string, string] => {
    const at = pair.lastIndexOf("=");
    if (at >= 0) return [pair.slice(0, at).trim(), pair.slice(at + 1).trim()];
    throw new UsageError(`--types needs pairs such as qty=number, not ${quote(pair)}.`);
  });
  return Object.fromEntries(pairs);
}

function numberOf(flag: string, given: string): number | string {
  if (flag === "indent" && /^(?:tab|[ \t]*)$/.test(given)) return given === "tab" ? "\t" : given;
  const [, digits, unit = ""] = /^(-?\d+|Infinity)(?:([KMG])(?:i?B)?)?$/i.exec(given) ?? [];
  if (digits === undefined)
    throw new UsageError(`--${flag} needs a whole number, not ${quote(given)}.`);
  return Number(digits) * 1024 ** ["", "K", "M", "G"].indexOf(unit.toUpperCase());
}
