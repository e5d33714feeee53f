import { choiceOf, invalidArgument, optionalFunction } from "../base/arguments.js";
import { resolveEncoding } from "../base/decoder.js";
import { WddxError } from "../base/errors.js";
import { resolveMaxBytes, resolveMaxDepth, type LimitOptions } from "../base/limits.js";
import { flagOf, optionNames } from "../base/option-names.js";
import type { WddxPath } from "../base/path.js";
import type { WarningListener } from "../base/warnings.js";
import { option, wording } from "../base/wording.js";
import { resolveTimeZone, type TimeZone } from "../scalars/time-zone.js";
import { resolveClasses, type ClassRegistry, type WddxClasses } from "../values/classes.js";
import {
  expectSchema,
  isSchema,
  type SchemaOption,
  type StandardSchema,
} from "./standard-schema.js";

/** A function that changes or drops values as they are parsed, like the reviver of `JSON.parse`. */
export type Reviver = (this: unknown, key: string, value: unknown) => unknown;

/** The options of every function that parses a packet. */
export interface ReadOptions extends LimitOptions {
  /** Throws for anything that the WDDX DTD forbids. Default: false. */
  strict?: boolean | undefined;
  /**
   * Guesses the meaning of damaged input, such as an unescaped `&`, instead of throwing. Default:
   * false.
   */
  recover?: boolean | undefined;
  /**
   * Receives a warning for each piece of non-standard input that is accepted, and for each guess.
   */
  onWarning?: WarningListener | undefined;
  /**
   * The time zone of dates that have no UTC offset: an IANA name, an offset or `"local"`. Default:
   * `"UTC"`.
   */
  timeZone?: string | undefined;
  /** The character encoding, if the input is bytes. Default: detected. */
  encoding?: string | undefined;
  /** Changes the case of keys and column names. Default: `"preserve"`. */
  keyCase?: "preserve" | "lower" | "upper" | undefined;
}

/** The options of the functions that return plain values, such as `parse`. */
export interface ParseOptions extends ReadOptions {
  /**
   * How a recordset is returned: as a `WddxRecordset` (`"object"`, the default), as an array of
   * rows, or as an object of columns.
   */
  recordset?: "object" | "rows" | "columns" | undefined;
  /** The classes that the parser may instantiate, by their names in packets. Default: none. */
  classes?: WddxClasses | undefined;
  /** Changes or drops values, as in `JSON.parse`. It gets the innermost values first. */
  reviver?: Reviver | undefined;
}

/** The reading options, checked and with their defaults. */
export interface ReadSettings {
  readonly strict: boolean;
  readonly recover: boolean;
  readonly onWarning: WarningListener | undefined;
  readonly zone: TimeZone;
  readonly encoding: string | undefined;
  /** The `encoding` option as it was given, for formats with their own names. */
  readonly encodingLabel: string | undefined;
  /** Called for each attribute that parsing drops. */
  readonly onDropped?: ((reason: string, path: WddxPath) => void) | undefined;
  readonly foldKey: ((key: string) => string) | undefined;
  readonly recordset: "object" | "rows" | "columns";
  readonly classes: ClassRegistry | undefined;
  readonly reviver: Reviver | undefined;
  readonly schema: StandardSchema | undefined;
  readonly maxDepth: number;
  readonly maxBytes: number;
}

const KEY_FOLDS = {
  preserve: undefined,
  lower: (key: string) => key.toLowerCase(),
  upper: (key: string) => key.toUpperCase(),
};

/** For each option, a function that checks its value and gives its settings, or their defaults. */
type OptionTable<Options> = {
  readonly [Name in keyof Required<Options>]: (given: Options[Name]) => Partial<ReadSettings>;
};

/** `convert` takes every option in this table, and each command takes those that have a flag. */
const READ_OPTIONS: OptionTable<ReadOptions> = {
  strict: (given) => ({ strict: flagOf("strict", given) }),
  recover: (given) => ({ recover: flagOf("recover", given) }),
  onWarning: (given) => ({ onWarning: optionalFunction("onWarning", given) }),
  timeZone: (given) => ({ zone: resolveTimeZone(given) }),
  encoding: (given) => ({ encoding: resolveEncoding(given), encodingLabel: given }),
  keyCase: (given) => ({
    foldKey: KEY_FOLDS[choiceOf("keyCase", given, ["preserve", "lower", "upper"])],
  }),
  maxDepth: (given) => ({ maxDepth: resolveMaxDepth(given) }),
  maxBytes: (given) => ({ maxBytes: resolveMaxBytes(given) }),
};

const PARSE_OPTIONS: OptionTable<ParseOptions & SchemaOption> = {
  ...READ_OPTIONS,
  recordset: (given) => ({
    recordset: choiceOf("recordset", given, ["object", "rows", "columns"] as const),
  }),
  classes: (given) => ({ classes: resolveClasses(given) }),
  reviver: (given) => ({ reviver: optionalFunction("reviver", given) }),
  schema: (given) => ({ schema: isSchema(given) ? given : undefined }),
};

/** The names of the options that apply to every format. */
export const READ_OPTION_NAMES = Object.keys(READ_OPTIONS) as (keyof ReadOptions)[];

const CHECKS = Object.entries(PARSE_OPTIONS) as [keyof ParseOptions, (given: unknown) => object][];
const DEFAULTS = Object.assign({}, ...CHECKS.map(([, check]) => check(undefined))) as ReadSettings;
const checkNames = optionNames(`${Object.keys(PARSE_OPTIONS).join(" ")} path signal`);

/** Checks the reading options. `appliesSchema` says whether the caller will check its result. */
export function resolveReadOptions(
  options: (ParseOptions & SchemaOption) | undefined,
  appliesSchema = false,
): ReadSettings {
  if (!options) return DEFAULTS;
  if (typeof options === "function")
    throw invalidArgument("The options", "an object, such as { reviver }", options);
  checkNames(options);
  const settings = { ...DEFAULTS };
  for (const [name, check] of CHECKS)
    if (options[name] !== undefined) Object.assign(settings, check(options[name]));
  if (settings.strict && settings.recover) {
    const reason = wording`${option("strict")} and ${option("recover")} exclude each other. Choose one.`;
    throw new WddxError("INVALID_ARGUMENT", reason);
  }
  if (appliesSchema && options.schema !== undefined) expectSchema("schema", options.schema);
  if (appliesSchema || settings.schema === undefined) return settings;
  const reason =
    "A schema would not be checked here. It works on the plain values of parse, parseStream, readItems, readWddx and wddxBody.";
  throw new WddxError("INVALID_ARGUMENT", reason);
}
