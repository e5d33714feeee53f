import { resolveMaxBytes } from "../../base/limits.js";
import type { WddxPath } from "../../base/path.js";
import { createWarning } from "../../base/warnings.js";
import type { Call } from "../command.js";
import type { OutputFormat } from "../formats.js";
import type { Loaded } from "../input/load.js";
import { readOptionsOf } from "../options.js";
import { Survey, type Feature } from "./survey.js";

const WITH_REFERENCES = /^(?:php-serialize|sofu)/;

/** For each feature: the formats that hold it, and what happens in the others. */
const LOSSES: Record<Feature, readonly [RegExp, string]> = {
  typeName: [/^wddx$/, "The type attributes are left out; only WDDX has them."],
  component: [/^wddx$/, "The name and scopes of a component are left out; only WDDX has them."],
  emptyRecordset: [
    /^(?:wddx|js|csv|columns)$/,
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
  if (!WITH_REFERENCES.test(to) || flags["as-recordset"]) survey.checkExpansion(maxBytesOf(call));
  for (const [feature, path] of survey.features) {
    const [holders, reason] = LOSSES[feature];
    const byColumns = to.endsWith("json") && flags.recordset === "columns";
    const asLiteral = to === "js" && flags.style === "literal";
    if (!holders.test(byColumns ? "columns" : asLiteral ? "literal" : to)) warn(reason, path);
  }
  const keepsComment = to === "wddx" && flags.dialect !== "perl";
  const comment = flags.comment ?? (flags.path === undefined ? loaded.comment : undefined);
  if (comment && !keepsComment) warn("The comment in the packet's header is left out.");
  if (loaded.document !== undefined && (!to.startsWith("sofu") || flags.path !== undefined)) {
    const { commentsOf } = await import("../../formats/sofu/plain.js");
    const [first] = commentsOf(loaded.document);
    if (first !== undefined) warn("The comments are left out.", first.path);
  }
}

/** Refuses a value whose references would expand past `--max-bytes`. */
export function checkExpansion({ value, format }: Loaded, call: Call): void {
  if (WITH_REFERENCES.test(format)) new Survey(value, true).checkExpansion(maxBytesOf(call));
}

function maxBytesOf({ flags }: Call): number {
  return resolveMaxBytes(readOptionsOf(flags).maxBytes);
}
