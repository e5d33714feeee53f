import { WddxError } from "../base/errors.js";
import { codePointName } from "../base/printable.js";
import { createEscapes, isSurrogate, type Escapes } from "../scalars/escape.js";

/** How a dialect escapes. */
export interface EscapeStyle {
  readonly apostrophe: string;
  /**
   * How tabs and line breaks are written in a string. XML parsers would change a raw carriage
   * return.
   */
  readonly whiteSpace: "elements" | "raw" | "references";
}

/** The escapes of a dialect, for each place in a packet. */
export type XmlEscapes = Readonly<Record<"string" | "name" | "comment", Escapes>>;

const [TAB, LINE_FEED, CARRIAGE_RETURN] = [0x09, 0x0a, 0x0d];
const NOT_IN_NAMES = "is not allowed in an XML name or comment. Remove it.";
const NOT_IN_STRINGS = "would be dropped by BoxLang. Remove it, or use the standard dialect.";

/** The escapes of a dialect. They are made on first use, since most programs need one dialect. */
export function xmlEscapes({ apostrophe, whiteSpace }: EscapeStyle): () => XmlEscapes {
  const markup: Record<string, string> = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    '"': "&quot;",
    "'": apostrophe,
  };
  const escapes = (
    control: (code: number) => string | undefined,
    allowsRaw: boolean,
    noControl = NOT_IN_NAMES,
  ) =>
    createEscapes({
      isSpecial(code) {
        if (code < 0x20) return !(allowsRaw && (code === TAB || code === LINE_FEED));
        return code < 0x80
          ? String.fromCharCode(code) in markup
          : isSurrogate(code) || code >= 0xfffe;
      },
      escape: (code) =>
        code > 0 && code < 0x20 ? control(code) : markup[String.fromCharCode(code)],
      errorFor: (code) => unwritable(code, noControl),
    });
  const isRaw = whiteSpace === "raw";
  let made: XmlEscapes | undefined;
  return () =>
    (made ??= {
      string:
        whiteSpace === "references"
          ? escapes(asReference, false, NOT_IN_STRINGS)
          : escapes(asElement, isRaw),
      name: escapes(asReference, false),
      comment: escapes(asReference, isRaw),
    });
}

function asElement(code: number): string {
  return `<char code='${codePointName(code).slice(-2)}'/>`;
}

function asReference(code: number): string | undefined {
  return code === TAB || code === LINE_FEED || code === CARRIAGE_RETURN ? `&#${code};` : undefined;
}

function unwritable(code: number, noControl: string): WddxError {
  const name = codePointName(code);
  const reason =
    code > 0 && code < 0x20
      ? `The control character ${name} ${noControl}`
      : `WDDX text cannot hold ${name}. Remove it, or send the data as bytes in a Uint8Array.`;
  return new WddxError("UNSUPPORTED_VALUE", reason);
}
