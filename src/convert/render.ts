import { concatBytes } from "../base/bytes.js";
import type { Loaded, Tell } from "../formats/format.js";
import { asRecordset, treeOf } from "../formats/rows.js";
import { FORMATS } from "../formats/table.js";
import { LossCheck } from "./losses.js";
import type { ConvertSettings } from "./options.js";

/** Writes a parsed input in the format `to`, and reports what that format cannot represent. */
export async function render(
  loaded: Loaded,
  settings: ConvertSettings,
  tell: Tell,
): Promise<Uint8Array> {
  return concatBytes(await renderBlocks(loaded, settings, tell));
}

/** The same as `render`, without joining the blocks of the output. */
export async function renderBlocks(
  loaded: Loaded,
  settings: ConvertSettings,
  tell: Tell,
): Promise<Uint8Array[]> {
  const { to, path, output } = settings;
  const isPart = path.length > 0 || settings.asRecordset || settings.nested;
  const comment = output.comment ?? loaded.comment;
  // With a path, the user asked for only part of the packet, so dropping the header's comment is
  // not a loss.
  const toCheck = { ...loaded, comment: path.length > 0 ? output.comment : comment };
  new LossCheck(settings, tell).check(toCheck, isPart);
  const value = settings.asRecordset ? asRecordset(treeOf(loaded), tell) : loaded.value;
  const writer = await FORMATS[to].output.load();
  return writer.write(
    { ...loaded, value, comment, original: isPart ? undefined : loaded.original },
    output,
    tell,
  );
}
