import { createEscapers, type Escaper } from "../scalars/escape.js";
import { spellAsPerl, spellAsPhp, spellExactly } from "../scalars/number.js";
import { MemberTagCache } from "./member-tags.js";

/** Whose spelling a packet is written in. */
export type WddxDialect = "standard" | "perl" | "php";

/** The spellings of one dialect, and what its reader can take. */
export interface Dialect {
  readonly escape: { string: Escaper; name: Escaper; comment: Escaper };
  /** Spells a finite number, which may have been read with a `spelling`. */
  number(value: number | bigint, spelling: string | undefined, precision: number): string;
  readonly wrapsBase64: boolean;
  /** Its reader refuses header comments, fractions of a second, years before 1900, and more. */
  readonly isForWddxPm: boolean;
  readonly likePhp: boolean;
  readonly hasComponents: boolean;
  readonly memberTags: MemberTagCache;
}

const PERL_ESCAPES = createEscapers({ apostrophe: "&apos;", rawTabAndLineFeed: false });
const PHP_ESCAPES = createEscapers({ apostrophe: "&#039;", rawTabAndLineFeed: true });

/** Every dialect, by name. */
export const DIALECTS: Readonly<Record<WddxDialect, Dialect>> = {
  standard: {
    escape: PERL_ESCAPES,
    number: (value, spelling) => spelling ?? spellExactly(value),
    wrapsBase64: false,
    isForWddxPm: false,
    likePhp: false,
    hasComponents: true,
    memberTags: new MemberTagCache(PERL_ESCAPES.name),
  },
  perl: {
    escape: PERL_ESCAPES,
    number: spellAsPerl,
    wrapsBase64: true,
    isForWddxPm: true,
    likePhp: false,
    hasComponents: false,
    memberTags: new MemberTagCache(PERL_ESCAPES.name),
  },
  php: {
    escape: PHP_ESCAPES,
    number: (value, spelling, precision) =>
      (precision < 0 ? spelling : undefined) ?? spellAsPhp(value, precision),
    wrapsBase64: false,
    isForWddxPm: false,
    likePhp: true,
    hasComponents: false,
    memberTags: new MemberTagCache(PHP_ESCAPES.name),
  },
};
