import { WddxError } from "../base/errors.js";
import { clip } from "../base/printable.js";
import { spellAsPerl, spellAsPhp, spellExactly } from "../scalars/number.js";
import { DTD_COLUMN_NAME } from "../values/column-names.js";
import { PHP_SHAPES, WDDX_SHAPES, type Shapes } from "./shapes.js";
import { xmlEscapes, type XmlEscapes } from "./xml-escapes.js";

/** Whose spelling a packet is written in. */
export type WddxDialect = "standard" | "perl" | "php" | "cfml";

/** What a reader demands of a recordset. */
export interface RecordsetRules {
  /** Who demands it, as messages say. */
  readonly ruler: string;
  /** Matches the names that it takes. */
  readonly columnName: RegExp;
  readonly needsColumns: boolean;
  readonly needsSimpleCells: boolean;
}

/** The spellings of one dialect, and what its reader refuses. */
export interface Dialect {
  readonly escapes: () => XmlEscapes;
  /** Spells a finite number, which may have been read with a `spelling`. */
  number(value: number | bigint, spelling: string | undefined, precision: number): string;
  /** Why `number` drops digits, if it may at any precision. */
  readonly rounding: string | undefined;
  readonly takesPrecision: boolean;
  readonly wrapsBase64: boolean;
  readonly hasComment: boolean;
  readonly hasDoctype: boolean;
  /** What an empty binary holds. */
  readonly emptyBinary: string;
  /** Whether an empty struct keeps its `type`. */
  readonly typesEmptyStructs: boolean;
  /** Who takes two keys that are equal but for case for one, if anyone. */
  readonly foldsKeys: string | undefined;
  /** Spells the digits after the seconds, or refuses them. Without it, they are left out. */
  readonly fraction: ((digits: string) => string) | undefined;
  readonly firstYear: number;
  readonly hasComponents: boolean;
  readonly recordsetRules: RecordsetRules | undefined;
  readonly shapes: Shapes;
}

/** What `strict` demands of a recordset. */
export const DTD_RULES: RecordsetRules = {
  ruler: "The DTD",
  columnName: DTD_COLUMN_NAME,
  needsColumns: false,
  needsSimpleCells: true,
};

const PERL_ESCAPES = xmlEscapes({ apostrophe: "&apos;", whiteSpace: "elements" });
const PHP_ESCAPES = xmlEscapes({ apostrophe: "&#039;", whiteSpace: "raw" });
const CFML_ESCAPES = xmlEscapes({ apostrophe: "&apos;", whiteSpace: "references" });

const STANDARD: Dialect = {
  escapes: PERL_ESCAPES,
  number: (value, spelling) => withPoint(spelling ?? spellExactly(value)),
  rounding: undefined,
  takesPrecision: false,
  wrapsBase64: false,
  hasComment: true,
  hasDoctype: true,
  emptyBinary: "",
  typesEmptyStructs: true,
  foldsKeys: undefined,
  fraction: (digits) => digits,
  firstYear: 0,
  hasComponents: true,
  recordsetRules: undefined,
  shapes: WDDX_SHAPES,
};

/** Every dialect, by name. The first is the default. */
export const DIALECTS: Readonly<Record<WddxDialect, Dialect>> = {
  standard: STANDARD,
  perl: {
    ...STANDARD,
    number: spellAsPerl,
    rounding: "WDDX.pm reads 15 digits",
    wrapsBase64: true,
    hasComment: false,
    fraction: undefined,
    firstYear: 1900,
    hasComponents: false,
    recordsetRules: { ...DTD_RULES, ruler: "WDDX.pm", needsColumns: true },
  },
  php: {
    ...STANDARD,
    escapes: PHP_ESCAPES,
    number: (value, spelling, precision) =>
      (precision < 0 ? spelling : undefined) ?? spellAsPhp(value, precision),
    takesPrecision: true,
    hasComponents: false,
    shapes: PHP_SHAPES,
  },
  cfml: {
    ...STANDARD,
    escapes: CFML_ESCAPES,
    number: spellForCfml,
    hasDoctype: false,
    // Lucee refuses an element without any node in it.
    emptyBinary: "<![CDATA[]]>",
    typesEmptyStructs: false,
    foldsKeys: "Lucee and BoxLang",
    fraction: fractionForCfml,
    // Before the Gregorian calendar, Lucee moves a date by days.
    firstYear: 1583,
    recordsetRules: {
      ruler: "Lucee",
      columnName: /^[^\0- ](?:[^]*[^\0- ])?$/,
      needsColumns: false,
      needsSimpleCells: false,
    },
  },
};

/** The values of the `dialect` option. */
export const DIALECT_NAMES = Object.keys(DIALECTS) as [WddxDialect, ...WddxDialect[]];

/** Gives the mantissa of an exponent a point. The Ruby gem reads `2e-7` as 2. */
function withPoint(text: string): string {
  return text.includes(".") || !/e/i.test(text) ? text : text.replace(/e/i, ".0$&");
}

function spellForCfml(value: number | bigint, spelling: string | undefined): string {
  if (typeof value === "bigint" && !Number.isSafeInteger(Number(value))) {
    const reason = "Lucee would round an integer of 2^53 or more. Send it as a string.";
    throw new WddxError("UNSUPPORTED_VALUE", reason);
  }
  return withPoint(spelling ?? spellExactly(value));
}

/** Lucee 5 takes any digits for milliseconds, and Lucee 6 loses their leading zeros. */
function fractionForCfml(digits: string): string {
  if (/^0*$/.test(digits)) return "";
  if (/^[1-9]\d{0,2}0*$/.test(digits)) return digits.padEnd(3, "0").slice(0, 3);
  const reason = `Lucee would misread the fraction .${clip(digits)} of a date. Send whole seconds, or the date as a string.`;
  throw new WddxError("UNSUPPORTED_VALUE", reason);
}
