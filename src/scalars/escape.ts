import { WddxError } from "../base/errors.js";
import { codePointName } from "../base/printable.js";
import { StringBuilder } from "../base/strings.js";

/** Escapes text for one place in a packet, or refuses it. */
export type Escaper = (text: string) => string;

/** What to write for each code up to `>`: `undefined` for itself, `null` if there is no way. */
type Spellings = readonly (string | null | undefined)[];

const NEEDS_A_LOOK = /[\0-\x1f"&'<>\ud800-\udfff\ufffe\uffff]/;
const NEXT_TO_LOOK_AT = new RegExp(NEEDS_A_LOOK, "g");
const NOT_IN_NAMES = "cannot stand in a name or a comment of XML. Remove it.";
const NOT_IN_STRINGS = "would be dropped by BoxLang. Remove it, or use the standard dialect.";
const LAST_ESCAPED = 0x3e;
const TAB = 0x09;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** How a dialect escapes. */
export interface EscapeStyle {
  readonly apostrophe: string;
  /** How a string holds tab, line feed and carriage return. A raw carriage return would not survive. */
  readonly whiteSpace: "elements" | "raw" | "references";
}

/** The escapers of a dialect: for the text of strings, and for names and comments. */
export function createEscapers(style: EscapeStyle): {
  string: Escaper;
  name: Escaper;
  comment: Escaper;
} {
  const isRaw = (code: number) =>
    style.whiteSpace === "raw" && (code === TAB || code === LINE_FEED);
  const asElement = (code: number) => `<char code='${codePointName(code).slice(-2)}'/>`;
  const asReference = (code: number) =>
    code === TAB || code === LINE_FEED || code === CARRIAGE_RETURN ? `&#${code};` : null;
  const escaper = (
    control: (code: number) => string | null | undefined,
    noControl = NOT_IN_NAMES,
  ): Escaper => {
    const markup: Record<string, string> = {
      "&": "&amp;",
      "<": "&lt;",
      ">": "&gt;",
      '"': "&quot;",
      "'": style.apostrophe,
    };
    const spellings = Array.from({ length: LAST_ESCAPED + 1 }, (_, code) => {
      if (code === 0) return null;
      return code < 0x20 ? control(code) : markup[String.fromCharCode(code)];
    });
    return (text) => (NEEDS_A_LOOK.test(text) ? escape(text, spellings, noControl) : text);
  };
  return {
    string:
      style.whiteSpace === "references"
        ? escaper(asReference, NOT_IN_STRINGS)
        : escaper((code) => (isRaw(code) ? undefined : asElement(code))),
    name: escaper(asReference),
    comment: escaper((code) => (isRaw(code) ? undefined : asReference(code))),
  };
}

function escape(text: string, spellings: Spellings, noControl: string): string {
  const escaped = new StringBuilder();
  let copiedTo = 0;
  // Searching is several times faster than looking at each character.
  for (NEXT_TO_LOOK_AT.lastIndex = 0; NEXT_TO_LOOK_AT.test(text);) {
    const index = NEXT_TO_LOOK_AT.lastIndex - 1;
    const code = text.codePointAt(index) ?? 0;
    if (code > 0xffff) {
      NEXT_TO_LOOK_AT.lastIndex++;
      continue;
    }
    const spelling = code > LAST_ESCAPED ? null : spellings[code];
    if (spelling === null) throw unwritable(code, noControl);
    if (spelling === undefined) continue;
    escaped.add(text.slice(copiedTo, index) + spelling);
    copiedTo = index + 1;
  }
  return escaped.toString() + text.slice(copiedTo);
}

function unwritable(code: number, noControl: string): WddxError {
  const name = codePointName(code);
  const reason =
    code > 0 && code < 0x20
      ? `The control character ${name} ${noControl}`
      : `WDDX text cannot hold ${name}. Remove it, or send the data as bytes in a Uint8Array.`;
  return new WddxError("UNSUPPORTED_VALUE", reason);
}
