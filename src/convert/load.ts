import type { WddxPath } from "../base/path.js";
import type { Loaded } from "../formats/format.js";
import { FORMATS, type InputFormat } from "../formats/table.js";
import { detect } from "./detect.js";
import type { InputSettings } from "./options.js";
import { select } from "./select.js";

/** The format to read an input as. What fits none counts as WDDX, whose reader explains best. */
export function formatOf(
  input: string | Uint8Array,
  { from, fileName, read }: InputSettings,
): InputFormat {
  return from ?? detect(input, { fileName, encoding: read.encoding }) ?? "wddx";
}

/** Reads a whole input in any format, and takes the part at the path. */
export async function load(input: string | Uint8Array, settings: InputSettings): Promise<Loaded> {
  const read = await FORMATS[formatOf(input, settings)].input.load();
  return narrowed(read(input, settings.read), settings.path);
}

/** The part of a loaded input at a path. */
export function narrowed(loaded: Loaded, path: WddxPath): Loaded {
  return path.length === 0 ? loaded : { ...loaded, value: select(loaded.value, path) };
}
