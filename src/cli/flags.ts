import { parseArgs } from "node:util";
import { quote } from "../base/printable.js";
import { VALUE_TYPES } from "../edit/typed-text.js";
import { FILE_KINDS } from "../convert/file-kinds.js";
import { INPUT_FORMATS, OUTPUT_FORMATS } from "../formats/table.js";
import { DIALECT_NAMES } from "../write/dialects.js";

/** A mistake in how the command was called. */
export class UsageError extends Error {}

/** One flag. It takes a value if it has `value`, the placeholder in the help, or `choices`. */
export interface Flag {
  readonly help: string;
  readonly short?: string;
  readonly value?: string;
  readonly choices?: readonly string[];
  /** Whether it can be given several times. Its value is then a list. */
  readonly repeats?: boolean;
}

/** Every flag of every command. */
export const FLAGS = {
  from: { choices: INPUT_FORMATS, help: "The input's format. Default: detected" },
  to: {
    choices: OUTPUT_FORMATS,
    help: "The output's format. Default: by the extension of -o, else json",
  },
  output: { short: "o", value: "FILE", help: "Write to this file" },
  "out-dir": { value: "DIR", help: "Write one file for each input into this folder" },
  path: { value: "PATH", help: "Take only this part, such as orders[3].items" },
  all: { help: "Take every packet inside a log or a dump" },
  in: {
    choices: FILE_KINDS,
    help: "The dialect of the file that the packets are in. Default: detected",
  },
  "skip-bad": { help: "Leave a bad packet as it is, with a warning" },
  only: {
    value: "COLUMN",
    repeats: true,
    help: "Take only this table.column or column; * is any text. Can be repeated",
  },
  except: { value: "COLUMN", repeats: true, help: "Leave this column out. Can be repeated" },
  "require-all": { help: "Fail if any packet is skipped, or if none is found" },
  report: { value: "FILE", help: "Write a line of JSON about each packet to this file" },
  "dry-run": { help: "Write nothing; only count" },
  nested: { help: "Read a string that holds a whole packet as its value" },
  recordset: { choices: ["rows", "columns"], help: "How recordsets look in JSON. Default: rows" },
  "as-recordset": { help: "Make a recordset from an array of rows" },
  strict: { help: "Refuse whatever the DTD forbids" },
  recover: { help: "Also read what takes a guess, such as a bare &" },
  encoding: { value: "NAME", help: "The input's encoding. Default: detected" },
  "time-zone": { value: "ZONE", help: "For dates without an offset. Default: UTC" },
  "key-case": {
    choices: ["preserve", "lower", "upper"],
    help: "Change the case of keys in WDDX, JSON or CSV",
  },
  "max-depth": { value: "N", help: "How deep values may nest. Default: 1000" },
  "max-bytes": { value: "N", help: "How large an input may be, such as 2G. Default: 256M" },
  dialect: { choices: DIALECT_NAMES, help: "Whose spelling of WDDX to write" },
  indent: { value: "N", help: "Spaces for each level, or tab. 0 is compact" },
  comment: { value: "TEXT", help: "A comment for the packet's header" },
  header: { help: "Start a packet with the XML declaration and DOCTYPE" },
  declaration: { help: "Start a packet with the XML declaration alone" },
  milliseconds: { help: "Write milliseconds in dates that were read without any" },
  precision: { value: "N", help: "Significant digits, for --dialect php" },
  name: { value: "NAME", help: "The variable that --to js assigns to. Default: data" },
  style: { choices: ["statements", "literal"], help: "The style of --to js. Default: statements" },
  full: { help: "Do not clip long values on a terminal" },
  flat: { help: "Print one path = value line for each value" },
  compact: { help: "Remove the white space between elements" },
  write: { short: "w", help: "Replace each file instead of printing it" },
  json: { help: "Print JSON even for a single value" },
  type: {
    choices: VALUE_TYPES,
    help: "The new value's type. Default: that of the old value, else string",
  },
  existing: { help: "Refuse to add a member" },
  "value-file": { value: "FILE", help: "Read the VALUE from this file, or - for standard input" },
  quiet: { short: "q", help: "Print no warnings or notes" },
  help: { short: "h", help: "Show this help" },
} as const satisfies Record<string, Flag>;

/** The long name of a flag. */
export type FlagName = keyof typeof FLAGS;

/** The flags of one call. */
export type Flags = {
  readonly [Name in FlagName]?: (typeof FLAGS)[Name] extends { choices: readonly (infer Choice)[] }
    ? Choice
    : (typeof FLAGS)[Name] extends { repeats: true }
      ? readonly string[]
      : (typeof FLAGS)[Name] extends { value: string }
        ? string
        : boolean;
};

/** Hides a negative number from `parseArgs`. No real argument can hold a NUL. */
const DISGUISE = "\0";

/** Splits arguments into operands and the flags that are `allowed`. */
export function parseFlags(
  args: readonly string[],
  allowed: readonly FlagName[],
): { flags: Flags; operands: string[] } {
  const options = Object.fromEntries(
    allowed.map((name) => {
      const { short, value, choices }: Flag = FLAGS[name];
      return [
        name,
        { type: (value ?? choices) ? "string" : "boolean", ...(short && { short }) } as const,
      ];
    }),
  );
  const disguised = args.map((arg) => (/^-\.?\d/.test(arg) ? DISGUISE + arg : arg));
  const { tokens } = parseArgs({ args: disguised, options, strict: false, tokens: true });
  const flags: Record<string, string | boolean | unknown[]> = {};
  const operands = [];
  for (const token of tokens) {
    if (token.kind === "positional") operands.push(token.value.replace(DISGUISE, ""));
    if (token.kind !== "option") continue;
    const name = allowed.find((known) => known === token.name);
    if (name === undefined) throw new UsageError(`There is no flag ${quote(token.rawName)} here.`);
    const isAnotherFlag = !token.inlineValue && /^-./.test(token.value ?? "");
    const value = checkValue(name, isAnotherFlag ? undefined : token.value?.replace(DISGUISE, ""));
    flags[name] = "repeats" in FLAGS[name] ? [flags[name] ?? [], value].flat() : value;
  }
  return { flags, operands };
}

function checkValue(name: FlagName, given: string | undefined): string | boolean {
  const { value, choices }: Flag = FLAGS[name];
  if (value === undefined && choices === undefined) {
    if (given === undefined) return true;
    throw new UsageError(`--${name} takes no value.`);
  }
  if (given !== undefined && (choices?.includes(given) ?? true)) return given;
  const expected = choices === undefined ? "a value" : `one of ${choices.join(", ")}`;
  throw new UsageError(
    `--${name} needs ${expected}${given === undefined ? "" : `, not ${quote(given)}`}.`,
  );
}
