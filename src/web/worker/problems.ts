import { Decoder } from "../../base/decoder.js";
import { WddxError, type WddxPlace } from "../../base/errors.js";
import { formatPath } from "../../base/path.js";
import { clip, printable } from "../../base/printable.js";
import { asFlag, commandParts, reasonOf } from "../../base/wording.js";
import { OPTION_LABELS } from "../labels.js";
import type { Problem } from "../protocol.js";

/** An error or a warning of the library. */
export type Finding = WddxPlace & { readonly reason: string };

/** How many warnings or losses the page lists. */
export const MOST_LISTED = 50;

const CONTEXT = 120;

/** What the page has at hand where it shows some findings. */
interface Context {
  /** The file, to show the source around each place. */
  readonly bytes?: Uint8Array;
  readonly encoding?: string | undefined;
  /** The controls of a dialog, by the option that each one sets. */
  readonly controls?: Readonly<Record<string, string>>;
}

/** Words findings for the page, so that they name its controls instead of options. */
export function problemsOf(
  findings: readonly Finding[],
  { bytes, encoding, controls }: Context = {},
): Problem[] {
  const labels: Record<string, string | undefined> = { ...OPTION_LABELS, ...controls };
  let text: string | undefined;
  const around = ({ offset, line, excerpt }: Finding): Problem["source"] => {
    if (bytes === undefined || offset === undefined) return undefined;
    const start = Math.max(offset - CONTEXT, 0);
    // Without a line, the offset counts bytes.
    const slice = (from: number, to: number) =>
      line === undefined
        ? new TextDecoder().decode(bytes.subarray(from, to))
        : (text ??= new Decoder(encoding).decode(bytes, true).text).slice(from, to);
    const sides = [slice(start, offset), slice(offset, offset + CONTEXT)] as const;
    const isKnown = sides[0] !== "" || offset === 0;
    // The lines before and after are enough to recognise a place by.
    return isKnown
      ? [shown(sides[0].split("\n").slice(-2)), shown(sides[1].split("\n").slice(0, 2))]
      : ["", excerpt ?? ""];
  };
  return findings.map((finding) => {
    const parts = commandParts(reasonOf(finding));
    const words = parts.map((part) => {
      // The words before an option are written for a flag, but here a control follows.
      if (typeof part === "string")
        return part.replace(/convert $/, "").replace(/\bpass $/, "use ");
      const label = labels[part.option];
      if (label === undefined) return `${asFlag(part)} of the wddx command`;
      return `“${part.value === undefined ? label : `${label}: ${part.value}`}”`;
    });
    return {
      isError: finding instanceof WddxError,
      reason: words.join(""),
      place: placeOf(finding),
      source: around(finding),
      line: finding.line,
      column: finding.column,
      fixes: parts.filter((part) => typeof part !== "string"),
    };
  });
}

/** Anything that was thrown, as an error of the library. */
export function asError(thrown: unknown): WddxError {
  if (thrown instanceof WddxError) return thrown;
  const reason = `The browser could not finish: ${String(thrown)}. Use the wddx command.`;
  return new WddxError("LIMIT_EXCEEDED", reason);
}

function shown(lines: readonly string[]): string {
  return lines.map((line) => line.replace(/\r$/, "").replace(/[^\t]+/g, printable)).join("\n");
}

function placeOf({ line, column, offset, path }: WddxPlace): string {
  const byte = offset === undefined ? "" : `Byte ${offset}`;
  const position = line === undefined ? byte : `Line ${line}, column ${column}`;
  return [position, clip(formatPath(path), 120)].filter(Boolean).join(" · ");
}
