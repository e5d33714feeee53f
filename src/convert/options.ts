import { choiceOf, expectPath, invalidArgument } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { flagOf, optionNames } from "../base/option-names.js";
import type { WddxPath } from "../base/path.js";
import { option, say } from "../base/wording.js";
import { FILE_KINDS, type FileKind } from "./file-kinds.js";
import type { OutputOptions } from "../formats/format.js";
import {
  FORMATS,
  INPUT_FORMATS,
  OUTPUT_FORMATS,
  type InputFormat,
  type OutputFormat,
} from "../formats/table.js";
import { resolveReadOptions, type ReadOptions, type ReadSettings } from "../read/options.js";
import type { AbortOptions } from "../stream/source.js";
import { toJavascript } from "../write/javascript.js";
import { resolveWriteOptions } from "../write/options.js";
import type { DetectOptions } from "./detect.js";
import { parsePath } from "../inspect/parse-path.js";

/** The options of reading any format. */
export interface InputOptions extends ReadOptions, DetectOptions {
  /** The input's format. Default: detected. */
  from?: InputFormat | undefined;
  /** The part to take: keys and indexes, or text such as `orders[3].items`. Default: the whole. */
  path?: WddxPath | string | undefined;
  /** Reads a string that holds a whole packet as its value. Default: false. */
  nested?: boolean | undefined;
}

/** The options of reading what stands inside a dump, a table, a page or a log. */
export interface EmbeddedOptions extends ReadOptions, DetectOptions, AbortOptions {
  /** The kind of file. Default: detected. */
  in?: FileKind | undefined;
  /** What to look for. Default: `"wddx"`. */
  from?: "wddx" | "php-serialize" | undefined;
  /** Reads a string that holds a whole packet as its value. Default: false. */
  nested?: boolean | undefined;
  /** Only warns of a bad packet, which otherwise makes the whole fail. Default: false. */
  skipBad?: boolean | undefined;
  /** Takes only the packets of these columns: `table.column`, or a column alone, with `*` for any text. */
  only?: readonly string[] | undefined;
  /** Leaves out the packets of these columns. */
  except?: readonly string[] | undefined;
}

/** The options of `convert`, which are the command's flags. */
export interface ConvertOptions
  extends InputOptions, OutputOptions, Pick<EmbeddedOptions, "in" | "skipBad" | "only" | "except"> {
  /** The output's format. Default: `"json"`. */
  to?: OutputFormat | undefined;
  /** Makes a recordset from an array of rows. Default: false. */
  asRecordset?: boolean | undefined;
  /** Takes every packet inside a log or a dump, as an array. Default: false. */
  all?: boolean | undefined;
}

/** The options of reading any format, checked and with their defaults. */
export interface InputSettings {
  readonly from: InputFormat | undefined;
  readonly fileName: string | undefined;
  readonly path: WddxPath;
  readonly nested: boolean;
  readonly read: ReadSettings;
}

/** The options of reading what stands inside a file, checked and with their defaults. */
export interface EmbeddedSettings extends InputSettings {
  readonly kind?: FileKind | undefined;
  readonly skipBad?: boolean;
  readonly only?: readonly string[];
  readonly except?: readonly string[];
  readonly signal?: AbortSignal | undefined;
  /** Takes each bad packet that is not skipped, which then does not make the whole fail. */
  readonly onBadPacket?: (error: WddxError) => void;
}

/** The options of `convert`, checked and with their defaults. */
export interface ConvertSettings extends EmbeddedSettings {
  readonly to: OutputFormat;
  readonly asRecordset: boolean;
  readonly all: boolean;
  readonly output: OutputOptions;
}

const checkNames =
  optionNames(`to from fileName path nested all in skipBad only except requireAll asRecordset recordset name style signal
  strict recover onWarning timeZone encoding keyCase maxDepth maxBytes dialect comment indent header declaration milliseconds precision`);

/** Checks the options of reading any format. */
export function resolveInputOptions(options: InputOptions = {}): InputSettings {
  checkNames(options);
  const { from, fileName, path = [] } = options;
  const { strict, recover, onWarning, timeZone, encoding, keyCase, maxDepth, maxBytes } = options;
  return {
    from: from === undefined ? undefined : choiceOf("from", from, INPUT_FORMATS),
    fileName,
    nested: flagOf("nested", options.nested),
    path: typeof path === "string" ? parsePath(path) : expectPath(path),
    read: resolveReadOptions({
      strict,
      recover,
      onWarning,
      timeZone,
      encoding,
      keyCase,
      maxDepth,
      maxBytes,
    }),
  };
}

/** Checks the options of reading what stands inside a file. */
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
  for (const owner of OUTPUT_FORMATS) {
    const stray = FORMATS[owner].output.ownOptions?.find((name) => options[name] !== undefined);
    if (stray === undefined || owner === to) continue;
    throw new WddxError("INVALID_ARGUMENT", say`${option(stray)} needs ${option("to", owner)}.`);
  }
  const stray = (["in", "skipBad", "only", "except"] as const).find((name) => options[name]);
  if (stray !== undefined && !options.all) {
    throw new WddxError("INVALID_ARGUMENT", say`${option(stray)} needs ${option("all")}.`);
  }
  return {
    ...(options.all ? resolveEmbeddedOptions(options) : resolveInputOptions(options)),
    to,
    asRecordset: flagOf("asRecordset", options.asRecordset),
    all: flagOf("all", options.all),
    output: resolveOutputOptions(options),
  };
}

/** Checks the options of writers. */
export function resolveOutputOptions(options: OutputOptions): OutputOptions {
  const { strict, dialect, comment, header, declaration, timeZone, milliseconds, precision, name } =
    options;
  const indent = options.indent === "tab" ? "\t" : options.indent;
  // Reading applies the limit, and `all` or `asRecordset` may add a level afterwards.
  const packet = {
    strict,
    dialect,
    comment,
    header,
    declaration,
    timeZone,
    milliseconds,
    precision,
    indent,
    maxDepth: Infinity,
  };
  resolveWriteOptions(packet);
  if (name !== undefined) toJavascript(null, name);
  return {
    ...packet,
    name,
    style: choiceOf("style", options.style, ["statements", "literal"] as const),
    recordset: choiceOf("recordset", options.recordset, ["rows", "columns"] as const),
  };
}
