import { under } from "../base/errors.js";
import type { WddxPath } from "../base/path.js";
import { createWarning } from "../base/warnings.js";
import { decodeText } from "../read/decode-text.js";
import { resolveReadOptions, type ReadOptions } from "../read/options.js";
import { findTarget, planEdit } from "../text/edit.js";
import { planLayout } from "../text/layout.js";
import { outline } from "../text/outline.js";
import { spliceBytes } from "../text/splice-bytes.js";
import { resolveIndent, type StringifyOptions } from "../write/options.js";
import { hasMoreThanJson, readTypedText, type ValueType } from "./typed-text.js";

/** The options of changing a packet's bytes. */
export type FileEditOptions = ReadOptions & Pick<StringifyOptions, "dialect">;

/** Sets one value in the bytes of a packet from text, and keeps every other byte. */
export async function setInFile(
  bytes: Uint8Array,
  path: WddxPath,
  given: string,
  options: FileEditOptions & { type?: ValueType | undefined },
): Promise<{ bytes: Uint8Array; isAdded: boolean }> {
  const settings = resolveReadOptions(options);
  const text = decodeText(bytes, settings);
  const target = findTarget(outline(text, settings), path);
  const value = await readTypedText(given, options.type, target, settings).catch(
    (error: unknown) => {
      throw under(path, error);
    },
  );
  if (options.type === undefined && hasMoreThanJson(target.old)) {
    const reason =
      "The old value had dates, binaries, recordsets or types inside, which JSON lacks. Set its parts one by one to keep those.";
    settings.onWarning?.(createWarning("VALUE_CHANGED", reason, { path }));
  }
  const splice = planEdit(text, target, path, value, options);
  const isAdded = target.old === undefined && target.container.tag.role === "container";
  return { bytes: spliceBytes(bytes, text, [splice], settings.encoding), isAdded };
}

/** Indents the bytes of a packet or, with an empty `indent`, compacts them. */
export function layOutFile(
  bytes: Uint8Array,
  indent: number | string,
  options: ReadOptions,
): Uint8Array {
  const settings = resolveReadOptions(options);
  const text = decodeText(bytes, settings);
  return spliceBytes(
    bytes,
    text,
    planLayout(text, outline(text, settings), resolveIndent(indent)),
    settings.encoding,
  );
}
