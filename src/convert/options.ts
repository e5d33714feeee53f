import { choiceOf, entriesOf, expectPath, invalidArgument } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { flagOf, optionNames } from "../base/option-names.js";
import type { WddxPath } from "../base/path.js";
import { option, wording } from "../base/wording.js";
import { FILE_KINDS, type FileKind } from "./file-kinds.js";
import { resolveSeparator } from "../formats/csv/separator.js";
import type { CsvOptions, OutputOptions } from "../formats/format.js";
import {
  FORMATS,
  INPUT_FORMATS,
  OUTPUT_FORMATS,
  type InputFormat,
  type OutputFormat,
} from "../formats/table.js";
import { expectColumnType } from "../objects/column.js";
import {
  READ_OPTION_NAMES,
  resolveReadOptions,
  type ReadOptions,
  type ReadSettings,
} from "../read/options.js";
import { resolveDates } from "../scalars/datetime.js";
import type { AbortOptions } from "../stream/source.js";
import { objectOf } from "../values/model.js";
import { toJavascript } from "../write/javascript.js";
import { PACKET_OPTION_NAMES, resolveWriteOptions } from "../write/options.js";
import type { DetectOptions } from "./detect.js";
import { parsePath } from "../inspect/parse-path.js";

export { READ_OPTION_NAMES };

/** The options of reading any format. */
export interface InputOptions extends ReadOptions, DetectOptions {
  /** The input's format. Default: detected. */
  from?: InputFormat | undefined;
  /**
   * The path of the value to use, as an array or as text such as `orders[3].items`. Default: the
   * top-level value.
   */
  path?: WddxPath | string | undefined;
  /** Also parses packets that are stored inside strings. Default: false. */
  nested?: boolean | undefined;
}

/** The options for finding packets inside a dump, a table, a page or a log. */
export interface EmbeddedOptions extends Omit<InputOptions, "from" | "path">, AbortOptions {
  /** The kind of file, which decides how packets are quoted in it. Default: detected. */
  in?: FileKind | undefined;
  /** The format of the values to find. Default: `"wddx"`. */
  from?: "wddx" | "php-serialize" | undefined;
  /** Skips an invalid packet with a warning, instead of throwing. Default: false. */
  skipBad?: boolean | undefined;
  /**
   * Reads only the packets in these columns. Write each as `table.column` or `column`. `*` is a
   * wildcard.
   */
  only?: readonly string[] | undefined;
  /** Ignores the packets in these columns, which are written as for `only`. */
  except?: readonly string[] | undefined;
}

/** The options of `convert`. They match the flags of `wddx convert`. */
export interface ConvertOptions
  extends
    InputOptions,
    OutputOptions,
    CsvOptions,
    Pick<EmbeddedOptions, "in" | "skipBad" | "only" | "except"> {
  /** The output's format. Default: `"json"`. */
  to?: OutputFormat | undefined;
  /** Turns an array of rows into a recordset. Default: false. */
  asRecordset?: boolean | undefined;
  /** Finds every packet in a log or a dump, and converts them as one array. Default: false. */
  all?: boolean | undefined;
  /** With `all`, gives each value as `{ table, field, row, key, line, value }`. Default: false. */
  withPlace?: boolean | undefined;
}

/** The options of reading any format, checked and with their defaults. */
export interface InputSettings {
  readonly from: InputFormat | undefined;
  readonly fileName: string | undefined;
  readonly path: WddxPath;
  readonly nested: boolean;
  readonly read: ReadSettings;
  /** Set if an option says that the input is CSV. */
  readonly csv?: CsvOptions | undefined;
}

/** The options for finding packets inside a file, validated and with their defaults. */
export interface EmbeddedSettings extends InputSettings {
  readonly kind?: FileKind | undefined;
  readonly skipBad?: boolean;
  readonly only?: readonly string[];
  readonly except?: readonly string[];
  readonly signal?: AbortSignal | undefined;
  /**
   * Receives the error of each invalid packet that is not skipped. If it is set, such an error is
   * not thrown.
   */
  readonly onBadPacket?: (error: WddxError) => void;
}

/** The options of `convert`, checked and with their defaults. */
export interface ConvertSettings extends EmbeddedSettings {
  readonly to: OutputFormat;
  readonly asRecordset: boolean;
  readonly all: boolean;
  readonly withPlace: boolean;
  readonly output: OutputOptions;
}

/** The names of the options of `convert`, `extract` and `migrate`. */
export const OPTION_NAMES = [
  ..."to from fileName path nested all in skipBad only except requireAll withPlace signal".split(
    " ",
  ),
  ..."asRecordset recordset dates name style bom separator types".split(" "),
  ...READ_OPTION_NAMES,
  ...PACKET_OPTION_NAMES,
];

const checkNames = optionNames(OPTION_NAMES.join(" "));

function pick<Options extends object>(
  options: Options,
  names: readonly string[],
): Partial<Options> {
  return objectOf(names, (index) => Reflect.get(options, names[index] ?? "")) as Partial<Options>;
}

/** Checks the options of reading any format. */
export function resolveInputOptions(options: InputOptions = {}): InputSettings {
  checkNames(options);
  const { from, fileName, path = [] } = options;
  return {
    from: from === undefined ? undefined : choiceOf("from", from, INPUT_FORMATS),
    fileName,
    nested: flagOf("nested", options.nested),
    path: typeof path === "string" ? parsePath(path) : expectPath(path),
    read: resolveReadOptions(pick(options, READ_OPTION_NAMES)),
  };
}

/** Validates the options for finding packets inside a file. */
export function resolveEmbeddedOptions(
  options: InputOptions &
    Pick<EmbeddedOptions, "in" | "skipBad" | "only" | "except" | "signal"> = {},
): EmbeddedSettings {
  choiceOf("from", options.from, ["wddx", "php-serialize"]);
  const kind = options.in === undefined ? undefined : choiceOf("in", options.in, FILE_KINDS);
  return {
    ...resolveInputOptions(options),
    kind,
    skipBad: flagOf("skipBad", options.skipBad),
    only: expectPatterns("only", options.only),
    except: expectPatterns("except", options.except),
    signal: options.signal,
  };
}

function expectPatterns(name: string, given: unknown = []): readonly string[] {
  const isPattern = (item: unknown) => typeof item === "string" && item !== "";
  if (Array.isArray(given) && given.every(isPattern)) return given as string[];
  throw invalidArgument(name, 'an array of columns, such as ["prefs.data"]', given);
}

/** Checks the options of `convert`. */
export function resolveConvertOptions(options: ConvertOptions = {}): ConvertSettings {
  const to = choiceOf("to", options.to ?? "json", OUTPUT_FORMATS);
  const own = FORMATS[to].output.ownOptions ?? [];
  const isStray = (name: keyof OutputOptions) => options[name] !== undefined && !own.includes(name);
  for (const owner of OUTPUT_FORMATS) {
    const stray = FORMATS[owner].output.ownOptions?.find(isStray);
    if (stray === undefined) continue;
    throw new WddxError(
      "INVALID_ARGUMENT",
      wording`${option(stray)} needs ${option("to", owner)}.`,
    );
  }
  const stray = (["in", "skipBad", "only", "except", "withPlace"] as const).find(
    (name) => options[name],
  );
  if (stray !== undefined && !options.all) {
    throw new WddxError("INVALID_ARGUMENT", wording`${option(stray)} needs ${option("all")}.`);
  }
  return {
    ...(options.all ? resolveEmbeddedOptions(options) : resolveInputOptions(options)),
    to,
    asRecordset: flagOf("asRecordset", options.asRecordset),
    all: flagOf("all", options.all),
    withPlace: flagOf("withPlace", options.withPlace),
    output: resolveOutputOptions(to === "tsv" ? { ...options, separator: "\t" } : options),
    csv: resolveCsvOptions(options, to),
  };
}

function resolveCsvOptions(options: ConvertOptions, to: OutputFormat): CsvOptions | undefined {
  const { types } = options;
  const separator = to === "csv" ? undefined : resolveSeparator(options.separator);
  if (types === undefined && separator === undefined) return undefined;
  for (const [name, type] of entriesOf("types", types ?? {})) expectColumnType(name, type);
  if (options.all) throw needsCsv({ types });
  return { types, separator };
}

/** The error for an option of CSV, where the input is something else. */
export function needsCsv({ types }: CsvOptions): WddxError {
  const reason = types
    ? wording`${option("types")} applies only to a table that is read as CSV or TSV.`
    : wording`${option("separator")} needs ${option("to", "csv")}, or a table that is read as CSV.`;
  return new WddxError("INVALID_ARGUMENT", reason);
}

/** Checks the options of writers. */
export function resolveOutputOptions(options: OutputOptions): OutputOptions {
  const { name } = options;
  const indent = options.indent === "tab" ? "\t" : options.indent;
  // The parser has applied `maxDepth`, and `all` or `asRecordset` may add a level afterwards.
  const packet = { ...pick(options, PACKET_OPTION_NAMES), indent, maxDepth: Infinity };
  resolveWriteOptions(packet);
  if (name !== undefined) toJavascript(null, name);
  return {
    ...packet,
    name,
    bom: flagOf("bom", options.bom),
    separator: resolveSeparator(options.separator),
    dates: resolveDates(options.dates),
    style: choiceOf("style", options.style, ["statements", "literal"] as const),
    recordset: choiceOf("recordset", options.recordset, ["rows", "columns"] as const),
  };
}

/** Only the command and the page advise on `dates`. A program may treat every warning as fatal. */
export function withoutDateAdvice<Options extends Pick<OutputOptions, "dates">>(
  options: Options | undefined,
): Options {
  return { ...options, dates: options?.dates ?? "utc" } as Options;
}
