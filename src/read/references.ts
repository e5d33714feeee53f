import { codePointName, quote } from "../base/printable.js";
import type { ProblemReporter } from "../base/warnings.js";
import { checkSurrogates } from "./scalar-element.js";

/**
 * The maximum length of a match of `REFERENCE`, and so the most text that a stream must wait for.
 */
export const LONGEST_REFERENCE = 64;

const HIGH_HALF = String.raw`&#(?:x0{0,8}[dD][89abAB][0-9a-fA-F]{2}|0{0,8}5[56]\d{3});`;

/** Matches an XML reference, a surrogate pair that Java writes as two references, or a bare `&`. */
export const REFERENCE = String.raw`(?:${HIGH_HALF})?&#(?:x[0-9a-fA-F]{1,30}|\d{1,30});|&(?:[A-Za-z_][\w.:-]{0,40};)?`;

/** The five entities of XML. */
const NAMED_REFERENCES: ReadonlyMap<string, string> = new Map([
  ["&amp;", "&"],
  ["&lt;", "<"],
  ["&gt;", ">"],
  ["&quot;", '"'],
  ["&apos;", "'"],
]);

/** Whether XML 1.0 allows a character. */
export function isXmlCharacter(code: number): boolean {
  if (code < 0x20) return code === 0x09 || code === 0x0a || code === 0x0d;
  return code < 0xd800 || (code > 0xdfff && code < 0xfffe) || (code > 0xffff && code <= 0x10ffff);
}

/** The character of a reference that is legal XML. */
export function legalReference(reference: string): string | undefined {
  const named = NAMED_REFERENCES.get(reference);
  if (named !== undefined) return named;
  const code = /^&#(?:x[0-9a-fA-F]{1,30}|\d{1,30});$/.test(reference) ? codeOf(reference) : -1;
  return isXmlCharacter(code) ? String.fromCodePoint(code) : undefined;
}

/** The text that a match of `REFERENCE` stands for, legal or not. */
export function readReference(reference: string, reporter: ProblemReporter): string {
  const legal = legalReference(reference);
  if (legal !== undefined) return legal;
  const codes = reference.startsWith("&#") ? (reference.match(/&[^;]+;/g) ?? []).map(codeOf) : [];
  if (codes.length === 0 || codes.some((code) => code > 0x10ffff)) {
    const problem =
      reference === "&"
        ? "A bare & must be written &amp;."
        : `The entity ${quote(reference)} is not one of XML's, and no others are expanded.`;
    reporter.guess("MALFORMED_XML", problem, "treat it as literal text");
    return reference;
  }
  const text = String.fromCodePoint(...codes);
  checkSurrogates(text, reporter);
  const illegal = codes.find((code) => !isXmlCharacter(code));
  if (illegal !== undefined) {
    reporter.violation("NONSTANDARD_XML", `XML allows no reference to ${codePointName(illegal)}.`);
  }
  return text;
}

function codeOf(reference: string): number {
  const isHex = reference[2] === "x";
  return parseInt(reference.slice(isHex ? 3 : 2), isHex ? 16 : 10);
}
