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

const checkNames = optionNames(
  "strict recover onWarning timeZone encoding keyCase recordset classes reviver maxDepth maxBytes path signal schema",
);

const KEY_FOLDS = {
  preserve: undefined,
  lower: (key: string) => key.toLowerCase(),
  upper: (key: string) => key.toUpperCase(),
};

/** Checks the reading options. `appliesSchema` says whether the caller will check its result. */
export function resolveReadOptions(
  options: (ParseOptions & SchemaOption) | undefined,
  appliesSchema = false,
): ReadSettings {
  if (!options) return DEFAULTS;
  if (appliesSchema || !isSchema(options.schema)) return resolve(options, appliesSchema);
  const reason =
    "A schema would not be checked here. It works on the plain values of parse, parseStream, readItems, readWddx and wddxBody.";
  throw new WddxError("INVALID_ARGUMENT", reason);
}

function resolve(options: ParseOptions & SchemaOption, appliesSchema = false): ReadSettings {
  if (typeof options === "function")
    throw invalidArgument("The options", "an object, such as { reviver }", options);
  checkNames(options);
  const strict = flagOf("strict", options.strict);
  const recover = flagOf("recover", options.recover);
  if (strict && recover) {
    throw new WddxError(
      "INVALID_ARGUMENT",
      wording`${option("strict")} and ${option("recover")} exclude each other. Choose one.`,
    );
  }
  return {
    strict,
    recover,
    onWarning: optionalFunction("onWarning", options.onWarning),
    zone: resolveTimeZone(options.timeZone),
    encoding: resolveEncoding(options.encoding),
    encodingLabel: options.encoding,
    foldKey: KEY_FOLDS[choiceOf("keyCase", options.keyCase, ["preserve", "lower", "upper"])],
    recordset: choiceOf("recordset", options.recordset, ["object", "rows", "columns"]),
    classes: resolveClasses(options.classes),
    reviver: optionalFunction("reviver", options.reviver),
    schema:
      appliesSchema && options.schema !== undefined
        ? expectSchema("schema", options.schema)
        : undefined,
    maxDepth: resolveMaxDepth(options.maxDepth),
    maxBytes: resolveMaxBytes(options.maxBytes),
  };
}

const DEFAULTS = resolve({});
