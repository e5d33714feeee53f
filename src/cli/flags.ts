import { parseArgs } from "node:util";
import { quote } from "../base/printable.js";
import { didYouMean } from "../base/suggestions.js";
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
  from: { choices: INPUT_FORMATS, help: "The input format. Default: detected" },
  to: {
    choices: OUTPUT_FORMATS,
    help: "The output format. Default: from the extension of -o, otherwise json",
  },
  output: {
    short: "o",
    value: "FILE",
    help: "Write the output to this file, with gzip if its name ends in .gz",
  },
  "out-dir": { value: "DIR", help: "Write one output file for each input into this folder" },
  path: { value: "PATH", help: "Use only the value at this path, such as orders[3].items" },
  all: { help: "Read every packet in a dump, an export or a log" },
  in: {
    choices: FILE_KINDS,
    help: "How the dump, export or log quotes its text. Default: detected",
  },
  "skip-bad": { help: "Skip each invalid packet with a warning, instead of failing" },
  only: {
    value: "COLUMN",
    repeats: true,
    help: "Read only this column or table.column; * is a wildcard. Repeatable",
  },
  except: { value: "COLUMN", repeats: true, help: "Ignore the packets in this column. Repeatable" },
  "require-all": { help: "Fail if any packet is skipped, or if no packet is found" },
  report: { value: "FILE", help: "Write a line of JSON about each packet to this file" },
  "dry-run": { help: "Print the summary, but do not write the migrated file" },
  nested: { help: "Also parse packets that are stored inside strings" },
  recordset: {
    choices: ["rows", "columns"],
    help: "Write a recordset in JSON by rows or by columns. Default: rows",
  },
  dates: {
    choices: ["utc", "original"],
    help: "Write a date in UTC, or with the offset that it has, or none. Default: utc",
  },
  "as-recordset": { help: "Turn an array of rows into a recordset" },
  types: {
    value: "NAME=TYPE,…",
    repeats: true,
    help: "Read these columns of CSV as number, datetime, boolean or binary",
  },
  separator: { value: "CHAR", help: "The separator of CSV output, or else of CSV input" },
  bom: { help: "Start CSV or TSV with a byte order mark, so that Excel sees UTF-8" },
  "with-place": { help: "With --all, give each value with its table, field, row, key and line" },
  strict: { help: "Reject anything that the WDDX DTD forbids" },
  recover: { help: "Guess the meaning of damaged input, such as an unescaped &" },
  encoding: { value: "NAME", help: "The input's character encoding. Default: detected" },
  "time-zone": {
    value: "ZONE",
    help: "The time zone of dates that have no UTC offset. Default: UTC",
  },
  "key-case": {
    choices: ["preserve", "lower", "upper"],
    help: "Change the case of the keys in WDDX, JSON or CSV input",
  },
  "max-depth": { value: "N", help: "The deepest allowed nesting of values. Default: 1000" },
  "max-bytes": { value: "N", help: "The largest allowed input, such as 2G. Default: 256M" },
  dialect: {
    choices: DIALECT_NAMES,
    help: "Write WDDX for this system; cfml is for Lucee and BoxLang",
  },
  indent: { value: "N", help: "Indent by N spaces, or give the word tab. 0 turns indentation off" },
  comment: { value: "TEXT", help: "Put this comment in the packet's header" },
  header: { help: "Start the packet with the XML declaration and the DOCTYPE" },
  declaration: { help: "Start the packet with the XML declaration, but no DOCTYPE" },
  milliseconds: { help: "Has no effect: a date keeps the fraction of a second that it had" },
  precision: { value: "N", help: "With --dialect php, round numbers to N significant digits" },
  name: { value: "NAME", help: "With --to js, the variable to assign to. Default: data" },
  style: {
    choices: ["statements", "literal"],
    help: "With --to js, the style of the code. Default: statements",
  },
  full: { help: "Do not shorten long values on a terminal" },
  flat: { help: "Print a 'path = value' line for each value, instead of a tree" },
  textconv: { help: "Print lines for git diff, or the text of a file that cannot be parsed" },
  compact: { help: "Remove the white space between elements" },
  write: { short: "w", help: "Overwrite each input file, instead of printing the result" },
  json: { help: "Print a scalar as JSON too, so that a string gets quotes" },
  type: {
    choices: VALUE_TYPES,
    help: "The new value's type. Default: the old value's type, or string",
  },
  existing: { help: "Fail if the path does not exist, instead of adding a field" },
  "value-file": {
    value: "FILE",
    help: "Read VALUE from this file, or from standard input if FILE is -",
  },
  quiet: { short: "q", help: "Do not print warnings or notes" },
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
const NEGATIVE_NUMBER_PREFIX = "\0";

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
  const prefixed = args.map((arg) => (/^-\.?\d/.test(arg) ? NEGATIVE_NUMBER_PREFIX + arg : arg));
  const { tokens } = parseArgs({ args: prefixed, options, strict: false, tokens: true });
  const flags: Record<string, string | boolean | unknown[]> = {};
  const operands = [];
  for (const token of tokens) {
    if (token.kind === "positional") operands.push(token.value.replace(NEGATIVE_NUMBER_PREFIX, ""));
    if (token.kind !== "option") continue;
    const name = allowed.find((known) => known === token.name);
    if (name === undefined) {
      // A long flag with one dash arrives as its letters.
      const advice = didYouMean(
        args[token.index]?.split("=")[0] ?? "",
        allowed,
        (flag) => `--${flag}`,
      );
      throw new UsageError(`This command has no flag ${quote(token.rawName)}.${advice}`);
    }
    const isAnotherFlag = !token.inlineValue && /^-./.test(token.value ?? "");
    const value = checkValue(
      name,
      isAnotherFlag ? undefined : token.value?.replace(NEGATIVE_NUMBER_PREFIX, ""),
    );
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
  if (given === undefined) throw new UsageError(`--${name} needs ${expected}.`);
  const advice = didYouMean(given, choices ?? []);
  throw new UsageError(`--${name} needs ${expected}, not ${quote(given)}.${advice}`);
}
