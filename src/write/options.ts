import {
  choiceOf,
  expectCount,
  expectString,
  invalidArgument,
  optionalFunction,
} from "../base/arguments.js";
import { resolveMaxDepth } from "../base/limits.js";
import type { DatetimeStyle } from "../scalars/datetime.js";
import { resolveTimeZone } from "../scalars/time-zone.js";
import { resolveClasses, type WddxClasses } from "../values/classes.js";
import {
  DIALECT_NAMES,
  DIALECTS,
  type Dialect,
  type RecordsetRules,
  type WddxDialect,
} from "./dialects.js";
import type { Replacer, WalkSettings } from "./walk.js";

/** The options of every call that walks a value. */
export interface WalkOptions {
  /** Changes or drops values. It sees each value before any `toWddx` or `toJSON`. */
  replacer?: Replacer | undefined;
  /** The classes whose names are written with their instances. Default: none. */
  classes?: WddxClasses | undefined;
  /** How deep containers may nest. Default: 1,000. */
  maxDepth?: number | undefined;
}

/** The options of every call that writes a packet. */
export interface StringifyOptions extends WalkOptions {
  /** Whose spelling to use. Default: `"standard"`. */
  dialect?: WddxDialect | undefined;
  /** Text for the packet's header. The `perl` dialect leaves it out. */
  comment?: string | undefined;
  /** Puts each element on a line: a number of spaces, or the white space itself. Default: none. */
  indent?: number | string | undefined;
  /** Starts with the XML declaration and the DOCTYPE. Default: false. */
  header?: boolean | undefined;
  /** The zone that dates are shown in: an IANA name, an offset or `"local"`. Default: `"UTC"`. */
  timeZone?: string | undefined;
  /** Writes milliseconds, which old readers refuse. Default: false. */
  milliseconds?: boolean | undefined;
  /** Refuses whatever the DTD forbids. Default: false. */
  strict?: boolean | undefined;
  /** For the `php` dialect: significant digits of fractions. Default: -1, all that are needed. */
  precision?: number | undefined;
}

/** The writing options, checked and with their defaults. */
export interface WriteSettings extends WalkSettings, DatetimeStyle {
  readonly dialect: Dialect;
  readonly comment: string | undefined;
  readonly indent: string;
  readonly header: boolean;
  readonly strict: boolean;
  readonly precision: number;
  readonly recordsetRules: RecordsetRules | undefined;
}

const DTD_RULES: RecordsetRules = { ruler: "The DTD", needsColumns: false };
const MOST_SPACES = 16;
const MOST_DIGITS = 40;

/** Checks the options of the walk alone. */
export function resolveWalkOptions(options: WalkOptions | undefined): WalkSettings {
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
  const { maxDepth, replacer, classes } = resolveWalkOptions(options);
  return {
    maxDepth,
    replacer,
    classes,
    shapes: dialect.shapes,
    dialect,
    comment: comment === undefined ? undefined : expectString("comment", comment),
    indent: resolveIndent(options.indent),
    header: Boolean(options.header),
    strict: Boolean(options.strict),
    precision: precision === -1 ? -1 : expectCount("precision", precision, MOST_DIGITS),
    zone: resolveTimeZone(options.timeZone),
    fractions: !dialect.hasFractions ? "none" : options.milliseconds ? "all" : "read",
    firstYear: dialect.firstYear,
    recordsetRules: dialect.recordsetRules ?? (options.strict ? DTD_RULES : undefined),
  };
}

/** Checks the `indent` option, and gives the white space of one level. */
export function resolveIndent(indent: number | string | undefined = ""): string {
  if (typeof indent === "number") return " ".repeat(expectCount("indent", indent, MOST_SPACES));
  if (typeof indent === "string" && /^[ \t]*$/.test(indent)) return indent;
  throw invalidArgument("indent", "a number, or a string of spaces and tabs", indent);
}

const DEFAULTS = resolve({});
