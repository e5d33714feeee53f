import type { ParsedInput, ReportLoss } from "../formats/format.js";
import { asRecordset, treeOf } from "../formats/rows.js";
import { FORMATS } from "../formats/table.js";
import { LossCheck } from "./losses.js";
import type { ConvertSettings } from "./options.js";

/** Writes a parsed input in the format `to`, in blocks, and reports what that cannot represent. */
export async function render(
  parsed: ParsedInput,
  settings: ConvertSettings,
  reportLoss: ReportLoss,
): Promise<Uint8Array[]> {
  const { to, path, output } = settings;
  const isPart = path.length > 0 || settings.asRecordset || settings.nested;
  const comment = output.comment ?? parsed.comment;
  // With a path, the user asked for only part of the packet, so dropping the header's comment is
  // not a loss.
  const toCheck = { ...parsed, comment: path.length > 0 ? output.comment : comment };
  new LossCheck(settings, reportLoss).check(toCheck, isPart);
  const value = settings.asRecordset ? asRecordset(treeOf(parsed), reportLoss) : parsed.value;
  const writer = await FORMATS[to].output.load();
  return writer.write(
    { ...parsed, value, comment, original: isPart ? undefined : parsed.original },
    output,
    reportLoss,
  );
}
