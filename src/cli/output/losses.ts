import type { WddxPath } from "../../base/path.js";
import { createWarning } from "../../base/warnings.js";
import type { Call } from "../command.js";
import type { Flags } from "../flags.js";
import type { OutputFormat } from "../formats.js";
import type { Loaded } from "../input/load.js";
import { maxBytesOf } from "../options.js";
import { Survey, type Feature } from "./survey.js";

const WITH_REFERENCES = /^(?:php-serialize|sofu)/;

/** For each feature: the values of `targetOf` that hold it, and what happens in the others. */
const LOSSES: Record<Feature, readonly [RegExp, string]> = {
  bytes: [
    /^php-serialize$/,
    "A string is not valid text, so it is written as bytes, in base64. If it is text, name its --encoding.",
  ],
  longDecimal: [
    /^(?!js$|literal|perl|php-serialize)/,
    "A number has more digits than a double, so it is rounded.",
  ],
  sixteenDigits: [/^(?!perl)/, "WDDX.pm reads 15 digits, so a number is rounded."],
  fraction: [/^(?!perl)/, "WDDX.pm reads whole seconds, so the fraction of a date is left out."],
  longFraction: [
    /^(?!js$|literal)/,
    "A JavaScript date has milliseconds, so a finer fraction is cut off.",
  ],
  typeName: [/^(?:wddx|perl)$/, "The type attributes are left out; only WDDX has them."],
  component: [
    /^(?:wddx|perl)$/,
    "The name and scopes of a component are left out; only WDDX has them.",
  ],
  emptyRecordset: [
    /^(?:wddx|perl|js|csv|columns)$/,
    "A recordset has no rows, so its column names are left out.",
  ],
  sharing: [
    WITH_REFERENCES,
    "The output has no references, so a shared value is written as copies.",
  ],
  enum: [/^php-serialize$/, "A PHP enum case is written as the text Type:Case."],
  opaque: [
    /^php-serialize$/,
    "A C: object is written as its class name and the bytes of its payload.",
  ],
  visibility: [
    /^php-serialize$/,
    "Private and protected properties are written as ordinary members.",
  ],
};

/** Warns of all that the output cannot hold, and refuses references that would expand too far. */
export async function warnOfLosses(loaded: Loaded, to: OutputFormat, call: Call): Promise<void> {
  const { flags, messages } = call;
  const warn = (reason: string, path: WddxPath = []) => {
    messages.onWarning(createWarning("VALUE_CHANGED", reason, { path }));
  };
  const survey = new Survey(loaded.value, WITH_REFERENCES.test(loaded.format));
  const keepsReferences = WITH_REFERENCES.test(to) && !flags["as-recordset"];
  const keepsDocument = keepsReferences && to.startsWith(loaded.format) && flags.path === undefined;
  if (!keepsDocument) survey.checkExpansion(maxBytesOf(flags), keepsReferences);
  const target = targetOf(to, flags);
  for (const [feature, path] of survey.features) {
    const [holders, reason] = LOSSES[feature];
    if (!holders.test(target)) warn(reason, path);
  }
  const comment = flags.comment ?? (flags.path === undefined ? loaded.comment : undefined);
  const keepsComment = target === "wddx" && (!flags.all || flags.comment !== undefined);
  if (comment && !keepsComment) warn("The comment in the packet's header is left out.");
  if (loaded.document !== undefined && (!to.startsWith("sofu") || flags.path !== undefined)) {
    const { commentsOf } = await import("../../formats/sofu/plain.js");
    const [first] = commentsOf(loaded.document);
    if (first !== undefined) warn("The comments are left out.", first.path);
  }
}

/** The output's format or, where a flag changes what it holds, that variant. */
function targetOf(to: OutputFormat, flags: Flags): string {
  if (to === "wddx" && flags.dialect === "perl") return "perl";
  if (to === "js" && flags.style === "literal") return "literal";
  return to.endsWith("json") && flags.recordset === "columns" ? "columns" : to;
}

/** Refuses a value whose references would expand past `--max-bytes`. */
export function checkExpansion({ value, format }: Loaded, call: Call): void {
  if (WITH_REFERENCES.test(format)) new Survey(value, true).checkExpansion(maxBytesOf(call.flags));
}
