import { createEscapers, type Escaper } from "../scalars/escape.js";
import { spellAsPerl, spellAsPhp, spellExactly } from "../scalars/number.js";
import { MemberTagCache } from "./member-tags.js";
import { PHP_SHAPES, WDDX_SHAPES, type Shapes } from "./shapes.js";

/** Whose spelling a packet is written in. */
export type WddxDialect = "standard" | "perl" | "php";

/** A reader that takes only the recordsets that the DTD allows. */
export interface RecordsetRules {
  /** Who demands it, as messages say. */
  readonly ruler: string;
  readonly needsColumns: boolean;
}

/** The spellings of one dialect, and what its reader refuses. */
export interface Dialect {
  readonly escape: { string: Escaper; name: Escaper; comment: Escaper };
  readonly memberTags: MemberTagCache;
  /** Spells a finite number, which may have been read with a `spelling`. */
  number(value: number | bigint, spelling: string | undefined, precision: number): string;
  /** Why `number` drops digits, if it may at any precision. */
  readonly rounding: string | undefined;
  readonly takesPrecision: boolean;
  readonly wrapsBase64: boolean;
  readonly hasComment: boolean;
  readonly hasFractions: boolean;
  readonly firstYear: number;
  readonly hasComponents: boolean;
  readonly recordsetRules: RecordsetRules | undefined;
  readonly shapes: Shapes;
}

const PERL_ESCAPES = createEscapers({ apostrophe: "&apos;", rawTabAndLineFeed: false });
const PHP_ESCAPES = createEscapers({ apostrophe: "&#039;", rawTabAndLineFeed: true });

const STANDARD: Dialect = {
  escape: PERL_ESCAPES,
  memberTags: new MemberTagCache(PERL_ESCAPES.name),
  number: (value, spelling) => spelling ?? spellExactly(value),
  rounding: undefined,
  takesPrecision: false,
  wrapsBase64: false,
  hasComment: true,
  hasFractions: true,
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
    hasFractions: false,
    firstYear: 1900,
    hasComponents: false,
    recordsetRules: { ruler: "WDDX.pm", needsColumns: true },
  },
  php: {
    ...STANDARD,
    escape: PHP_ESCAPES,
    memberTags: new MemberTagCache(PHP_ESCAPES.name),
    number: (value, spelling, precision) =>
      (precision < 0 ? spelling : undefined) ?? spellAsPhp(value, precision),
    takesPrecision: true,
    hasComponents: false,
    shapes: PHP_SHAPES,
  },
};

/** The values of the `dialect` option. */
export const DIALECT_NAMES = Object.keys(DIALECTS) as [WddxDialect, ...WddxDialect[]];
