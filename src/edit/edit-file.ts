import { under } from "../base/errors.js";
import type { WddxPath } from "../base/path.js";
import { decodeText } from "../read/decode-text.js";
import { resolveReadOptions, type ReadOptions, type ReadSettings } from "../read/options.js";
import { ByteSplicer } from "../text/byte-splicer.js";
import { planEdit } from "../text/edit.js";
import { Reindenter } from "../text/reindenter.js";
import { observe, outline } from "../text/outline.js";
import type { Splice } from "../text/splice.js";
import { findTarget } from "../text/target.js";
import { planUnset } from "../text/unset.js";
import { resolveIndent, type StringifyOptions } from "../write/options.js";
import { LossCheck, Losses } from "../convert/losses.js";
import { resolveConvertOptions } from "../convert/options.js";
import { intoComponent, readTypedText, type ValueType } from "./typed-text.js";

/** The options of changing a packet's bytes. */
export type FileEditOptions = ReadOptions & Pick<StringifyOptions, "dialect">;

const MORE_THAN_JSON =
  "The old value had dates, binaries, recordsets or types inside, which JSON lacks. Set its parts one by one to keep those.";

/** Sets one value in the bytes of a packet from text, and keeps every other byte. */
export async function setInFile(
  bytes: Uint8Array,
  path: WddxPath,
  given: string,
  options: FileEditOptions & { type?: ValueType | undefined },
): Promise<{ blocks: Uint8Array[]; isAdded: boolean }> {
  const settings = resolveReadOptions(options);
  const text = decodeText(bytes, settings);
  const target = findTarget(outline(text, path, settings), path);
  const { old, container } = target;
  const typed = await readTypedText(given, options.type, target, settings).catch(
    (error: unknown) => {
      throw under(path, error);
    },
  );
  const { value, keepsAll } =
    old?.tag.element === "component"
      ? await intoComponent(text.slice(old.start, old.end), typed, settings)
      : { value: typed, keepsAll: false };
  const splice = planEdit(text, target, path, value, options);

  const losses = new Losses(settings.onWarning);
  losses.place = { path };
  if (options.type === undefined && old?.holdsMoreThanJson && !keepsAll)
    losses.tell("VALUE_CHANGED", MORE_THAN_JSON);
  const asPacket = resolveConvertOptions({ to: "wddx", dialect: options.dialect });
  new LossCheck(asPacket, losses.tell).check({ value });
  const isAdded = old === undefined && container.tag.role === "container";
  return { blocks: spliced(bytes, text, [splice], settings), isAdded };
}

/** Removes one value from the bytes of a packet, and keeps every other byte. */
export function unsetInFile(bytes: Uint8Array, path: WddxPath, options: ReadOptions): Uint8Array[] {
  const settings = resolveReadOptions(options);
  const text = decodeText(bytes, settings);
  return spliced(bytes, text, planUnset(text, outline(text, path, settings), path), settings);
}

/** Indents the bytes of a packet or, with an empty `indent`, compacts them. */
export function layOutFile(
  bytes: Uint8Array,
  indent: number | string,
  options: ReadOptions,
): Uint8Array[] {
  const settings = resolveReadOptions(options);
  const text = decodeText(bytes, settings);
  const splicer = new ByteSplicer(bytes, text, settings);
  observe(text, settings, new Reindenter(text, resolveIndent(indent), splicer.splice));
  return splicer.finish();
}

function spliced(
  bytes: Uint8Array,
  packet: string,
  splices: readonly Splice[],
  settings: ReadSettings,
): Uint8Array[] {
  const splicer = new ByteSplicer(bytes, packet, settings);
  for (const { start, end, text } of splices) splicer.splice(start, end, text);
  return splicer.finish();
}
