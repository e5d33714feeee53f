import { detached } from "../base/strings.js";
import { LOSSES } from "../formats/features.js";
import type { ParsedInput } from "../formats/format.js";
import { toJson } from "../formats/json/write.js";
import { FORMATS } from "../formats/table.js";
import type { WddxSource } from "../stream/source.js";
import type { Found } from "./find/finder.js";
import type { Place } from "./scan/place.js";
import { EmbeddedReader } from "./find/reader.js";
import { LossCheck, Losses } from "../convert/losses.js";
import type { ConvertSettings } from "../convert/options.js";
import { render } from "../convert/render.js";

/** Converts every packet in a file, as an array. It streams if the output can take its items one by one. */
export async function* convertAll(
  source: WddxSource,
  settings: ConvertSettings,
): AsyncGenerator<Uint8Array, void> {
  const { to, output, path } = settings;
  const packets = new EmbeddedReader(settings);
  const { losses } = packets;
  const writer = await FORMATS[to].output.load();
  const list = settings.asRecordset ? undefined : writer.startList?.(output, losses.report);
  const check = new LossCheck(settings, losses.report);
  const values: unknown[] = [];
  let index = 0;
  let mayShare = false;
  const take = (loaded: ParsedInput, { place }: Found) => {
    const { value: bare = null, comment } = loaded;
    const value = settings.withPlace ? withPlace(bare, place, packets.position.line) : bare;
    losses.path = [index];
    if (comment && path.length === 0) losses.report("VALUE_CHANGED", LOSSES.comment());
    mayShare ||= loaded.mayShare ?? false;
    if (list === undefined) values.push(value);
    else {
      check.check({ ...loaded, value, comment: undefined });
      // A cycle would come to light only when half of the item has been written.
      if (loaded.mayShare) toJson(value, { indent: "" });
      list.add(value);
    }
    index++;
  };
  const searching = packets.search(source, { rewrites: false, hints: FORMATS[to].output, take });
  for await (const nothing of searching) yield index > 0 ? (list?.take() ?? nothing) : nothing;
  if (index + packets.counts.bad + packets.counts.skipped === 0) packets.conclude();
  list?.end();
  const original = settings.from === "php-serialize" ? { family: "php" } : undefined;
  const whole = { ...settings, path: [] };
  const { report } = new Losses(settings.read.onWarning);
  yield* list ? [list.take()] : await render({ value: values, mayShare, original }, whole, report);
  packets.conclude();
}

/** A value together with its place, so that it can be joined to its row. The members are named as in the report of `migrate`. */
function withPlace(value: unknown, { table, field, row, key }: Place = {}, line: number): object {
  const known = Object.entries({ table, field, row, key, line }).flatMap(([name, part]) =>
    part === undefined ? [] : [[name, typeof part === "string" ? detached(part) : part] as const],
  );
  return { ...Object.fromEntries(known), value };
}
