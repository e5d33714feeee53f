import { WddxError } from "../base/errors.js";
import { clip } from "../base/printable.js";
import {
  EXACT_DIGITS,
  formatAsPerl,
  formatAsPhp,
  formatExactly,
  withPoint,
} from "../scalars/number.js";
import { DTD_COLUMN_NAME, foldAsCfml } from "../values/column-names.js";
import { xmlEscapes, type XmlEscapes } from "./xml-escapes.js";

/**
 * The system that a packet is written for. A dialect decides how values are formatted, and which
 * are rejected.
 */
export type WddxDialect = "standard" | "perl" | "php" | "cfml";

/** The restrictions that a target parser puts on recordsets. */
export interface RecordsetRules {
  /** The name of the system or standard that has these rules, for messages. */
  readonly systemName: string;
  /** Matches the column names that are allowed. */
  readonly columnName: RegExp;
  readonly needsColumns: boolean;
  readonly needsSimpleCells: boolean;
}

/** How a reader that ignores case compares keys. */
export interface KeyFolding {
  /** The name of the system or standard that has this rule, for messages. */
  readonly systemName: string;
  /** Returns the same text for any two keys that the target parser treats as equal. */
  fold(this: void, key: string): string;
}

/** How one dialect formats values, and which values its parser cannot read. */
export interface Dialect {
  readonly escapes: () => XmlEscapes;
  /** Formats a finite number. `spelling` is its original text, if it was parsed. */
  number(value: number | bigint, spelling: string | undefined, precision: number): string;
  /** The reason to report if `number` can drop digits regardless of the `precision` option. */
  readonly rounding: string | undefined;
  readonly takesPrecision: boolean;
  readonly wrapsBase64: boolean;
  readonly hasComment: boolean;
  readonly hasDoctype: boolean;
  readonly emptyBinary: string;
  readonly typesEmptyStructs: boolean;
  /** Set if keys that differ only by case are rejected. */
  readonly keyFolding: KeyFolding | undefined;
  /** Formats fractional seconds, or throws. If it is `undefined`, they are left out. */
  readonly fraction: ((digits: string) => string) | undefined;
  readonly firstYear: number;
  readonly hasComponents: boolean;
  readonly recordsetRules: RecordsetRules | undefined;
  readonly hasPhpShapes: boolean;
}

/** What `strict` demands of a recordset. */
export const DTD_RULES: RecordsetRules = {
  systemName: "The DTD",
  columnName: DTD_COLUMN_NAME,
  needsColumns: false,
  needsSimpleCells: true,
};

/** How `strict` compares keys. */
export const DTD_FOLDING: KeyFolding = { systemName: "the DTD", fold: (key) => key.toLowerCase() };

/** 1e22 is the largest power of ten that a double holds exactly. */
const LARGEST_EXACT_POWER = 22;

const PERL_ESCAPES = xmlEscapes({ apostrophe: "&apos;", whiteSpace: "elements" });
const PHP_ESCAPES = xmlEscapes({ apostrophe: "&#039;", whiteSpace: "raw" });
const CFML_ESCAPES = xmlEscapes({ apostrophe: "&apos;", whiteSpace: "references" });

const STANDARD: Dialect = {
  escapes: PERL_ESCAPES,
  number: (value, spelling) => spelling ?? withPoint(formatExactly(value)),
  rounding: undefined,
  takesPrecision: false,
  wrapsBase64: false,
  hasComment: true,
  hasDoctype: true,
  emptyBinary: "",
  typesEmptyStructs: true,
  keyFolding: undefined,
  fraction: (digits) => digits,
  firstYear: 0,
  hasComponents: true,
  recordsetRules: undefined,
  hasPhpShapes: false,
};

/** Every dialect, by name. The first is the default. */
export const DIALECTS: Readonly<Record<WddxDialect, Dialect>> = {
  standard: STANDARD,
  perl: {
    ...STANDARD,
    number: formatAsPerl,
    rounding: "WDDX.pm reads 15 digits",
    wrapsBase64: true,
    hasComment: false,
    fraction: undefined,
    firstYear: 1900,
    hasComponents: false,
    recordsetRules: { ...DTD_RULES, systemName: "WDDX.pm", needsColumns: true },
  },
  php: {
    ...STANDARD,
    escapes: PHP_ESCAPES,
    number: (value, spelling, precision) =>
      (precision < 0 ? spelling : undefined) ?? formatAsPhp(value, precision),
    takesPrecision: true,
    hasComponents: false,
    hasPhpShapes: true,
  },
  cfml: {
    ...STANDARD,
    escapes: CFML_ESCAPES,
    number: formatForCfml,
    hasDoctype: false,
    // Lucee rejects a binary element that has no child node.
    emptyBinary: "<![CDATA[]]>",
    typesEmptyStructs: false,
    keyFolding: { systemName: "Lucee and BoxLang", fold: foldAsCfml },
    fraction: fractionForCfml,
    // Before the Gregorian calendar, Lucee moves a date by days.
    firstYear: 1583,
    recordsetRules: {
      systemName: "Lucee",
      columnName: /^[^\0- ](?:[^]*[^\0- ])?$/,
      needsColumns: false,
      needsSimpleCells: false,
    },
  },
};

/** The values of the `dialect` option. */
export const DIALECT_NAMES = Object.keys(DIALECTS) as [WddxDialect, ...WddxDialect[]];

function formatForCfml(value: number | bigint, spelling: string | undefined): string {
  if (typeof value === "bigint" && !Number.isSafeInteger(Number(value))) {
    const reason = "Lucee would round an integer of 2^53 or more. Send it as a string.";
    throw new WddxError("UNSUPPORTED_VALUE", reason);
  }
  return withExponentIfLong(withPoint(spelling ?? formatExactly(value)));
}

/**
 * Gives a long decimal an exponent, and keeps all its digits. Without one, Lucee adds the digits up
 * in a double and divides by a power of ten, which is only right while both are exact.
 */
function withExponentIfLong(text: string): string {
  if (text.length <= EXACT_DIGITS) return text;
  const [, sign, whole = "", fraction = ""] = /^([+-]?)(\d*)\.(\d*)$/.exec(text) ?? [];
  const digits = (whole + fraction).replace(/^0+/, "");
  const isExact = digits.length <= EXACT_DIGITS && fraction.length <= LARGEST_EXACT_POWER;
  if (isExact || digits === "") return text;
  const exponent = digits.length - fraction.length - 1;
  return `${sign}${digits[0]}.${digits.slice(1) || 0}e${exponent < 0 ? "" : "+"}${exponent}`;
}

/** Lucee 5 reads a fraction of any length as milliseconds, and Lucee 6 drops its leading zeros. */
function fractionForCfml(digits: string): string {
  if (/^0*$/.test(digits)) return "";
  if (/^[1-9]\d{0,2}0*$/.test(digits)) return digits.padEnd(3, "0").slice(0, 3);
  const reason = `Lucee would misread the fraction .${clip(digits)} of a date. Send whole seconds, or the date as a string.`;
  throw new WddxError("UNSUPPORTED_VALUE", reason);
}
