import {
  choiceOf,
  expectCount,
  expectString,
  invalidArgument,
  optionalFunction,
} from "../base/arguments.js";
import { resolveMaxDepth } from "../base/limits.js";
import { flagOf, optionNames } from "../base/option-names.js";
import type { DatetimeStyle } from "../scalars/datetime.js";
import { resolveTimeZone } from "../scalars/time-zone.js";
import { resolveClasses, type WddxClasses } from "../values/classes.js";
import {
  DIALECT_NAMES,
  DIALECTS,
  DTD_FOLDING,
  DTD_RULES,
  type Dialect,
  type KeyFolding,
  type RecordsetRules,
  type WddxDialect,
} from "./dialects.js";
import type { Replacer, WalkSettings } from "./walk.js";

/** The options that every serializer accepts. */
export interface WalkOptions {
  /**
   * Changes or drops values, as in `JSON.stringify`. It gets each value before `toWddx` or `toJSON`
   * is called.
   */
  replacer?: Replacer | undefined;
  /** The classes whose instances are written with a class name. Default: none. */
  classes?: WddxClasses | undefined;
  /** The maximum nesting depth of arrays, structs and recordsets. Default: 1,000. */
  maxDepth?: number | undefined;
}

/** The options of every function that writes a packet. */
export interface StringifyOptions extends WalkOptions {
  /** The system to write the packet for. Default: `"standard"`. */
  dialect?: WddxDialect | undefined;
  /** A comment for the packet's header. The `perl` dialect leaves it out. */
  comment?: string | undefined;
  /**
   * Puts each element on its own line. Give a number of spaces, or a string of spaces and tabs.
   * Default: no indentation.
   */
  indent?: number | string | undefined;
  /** Starts the packet with the XML declaration and the DOCTYPE. Default: false. */
  header?: boolean | undefined;
  /**
   * Starts the packet with the XML declaration but no DOCTYPE, which some parsers reject. Default:
   * false.
   */
  declaration?: boolean | undefined;
  /**
   * The time zone to write dates in: an IANA name, an offset such as `"+05:30"`, or `"local"`.
   * Default: `"UTC"`.
   */
  timeZone?: string | undefined;
  /** Writes the milliseconds of dates. Some old parsers reject them. Default: false. */
  milliseconds?: boolean | undefined;
  /** Throws for any value that the WDDX DTD forbids. Default: false. */
  strict?: boolean | undefined;
  /**
   * With the `php` dialect, rounds non-integers to this many significant digits. Default: -1, which
   * does not round.
   */
  precision?: number | undefined;
}

/** The writing options, checked and with their defaults. */
export interface WriteSettings extends WalkSettings, DatetimeStyle {
  readonly dialect: Dialect;
  readonly comment: string | undefined;
  readonly indent: string;
  /** What comes before the packet. */
  readonly prolog: string;
  /** Set if keys that differ only by case are rejected. */
  readonly keyFolding: KeyFolding | undefined;
  readonly strict: boolean;
  readonly precision: number;
  readonly recordsetRules: RecordsetRules | undefined;
}

const XML_DECLARATION = "<?xml version='1.0'?>\n";

/** The XML declaration and DOCTYPE that the `header` option adds. */
export const XML_HEADER = `${XML_DECLARATION}<!DOCTYPE wddxPacket SYSTEM 'wddx_0100.dtd'>\n`;

/** The names of the options that say how a packet is spelled. */
export const PACKET_OPTION_NAMES =
  "dialect comment indent header declaration timeZone milliseconds strict precision".split(" ");

const checkNames = optionNames(
  `${PACKET_OPTION_NAMES.join(" ")} replacer classes maxDepth style length signal status`,
);
const MOST_SPACES = 16;
const MOST_DIGITS = 40;

/** Checks the options of the walk alone. */
export function resolveWalkOptions(options: WalkOptions | undefined): WalkSettings {
  checkNames(options);
  return {
    maxDepth: resolveMaxDepth(options?.maxDepth),
    replacer: optionalFunction("replacer", options?.replacer),
    classes: resolveClasses(options?.classes),
  };
}

/** Checks the writing options. */
export function resolveWriteOptions(options: StringifyOptions | undefined): WriteSettings {
  return options ? resolve(options) : DEFAULTS;
}

function resolve(options: StringifyOptions): WriteSettings {
  if (typeof options === "function")
    throw invalidArgument("The options", "an object, such as { replacer }", options);
  const { comment, precision = -1 } = options;
  const dialect = DIALECTS[choiceOf("dialect", options.dialect, DIALECT_NAMES)];
  if (precision !== -1 && !dialect.takesPrecision) {
    throw invalidArgument("Outside the php dialect, precision", "left out", precision);
  }
  const strict = flagOf("strict", options.strict);
  const header = flagOf("header", options.header);
  const declaration = flagOf("declaration", options.declaration);
  const { maxDepth, replacer, classes } = resolveWalkOptions(options);
  return {
    maxDepth,
    replacer,
    classes,
    hasPhpShapes: dialect.hasPhpShapes,
    dialect,
    comment: comment === undefined ? undefined : expectString("comment", comment),
    indent: resolveIndent(options.indent),
    prolog:
      header && dialect.hasDoctype ? XML_HEADER : header || declaration ? XML_DECLARATION : "",
    strict,
    precision: precision === -1 ? -1 : expectCount("precision", precision, MOST_DIGITS),
    zone: resolveTimeZone(options.timeZone),
    milliseconds: flagOf("milliseconds", options.milliseconds),
    fraction: dialect.fraction,
    firstYear: dialect.firstYear,
    recordsetRules:
      strict && !dialect.recordsetRules?.needsSimpleCells ? DTD_RULES : dialect.recordsetRules,
    keyFolding: dialect.keyFolding ?? (strict ? DTD_FOLDING : undefined),
  };
}

/** Checks the `indent` option, and gives the white space of one level. */
export function resolveIndent(indent: number | string | undefined = ""): string {
  if (typeof indent === "number") return " ".repeat(expectCount("indent", indent, MOST_SPACES));
  if (typeof indent === "string" && /^[ \t]*$/.test(indent)) return indent;
  throw invalidArgument("indent", "a number, or a string of spaces and tabs", indent);
}

const DEFAULTS = resolve({});
