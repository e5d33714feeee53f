import { FORMATS } from "../formats/table.js";
import type { RereadableBytes } from "../read/rereadable.js";
import type { WddxSource } from "../stream/source.js";
import { load } from "./load.js";
import { Losses } from "./losses.js";
import type { ConvertSettings } from "./options.js";
import { render } from "./render.js";
import { collect } from "./source.js";
import { streamItems } from "./stream-items.js";

/** Whether a conversion may write before it has read all of its input. */
export function mayStream({
  all,
  to,
  from = "wddx",
}: Pick<ConvertSettings, "all" | "to" | "from">): boolean {
  return all || (FORMATS[to].output.isLineByLine === true && from === "wddx");
}

/**
 * Converts one value, taking and yielding chunks. It streams if both formats allow that.
 */
export async function* convertSource(
  source: WddxSource,
  settings: ConvertSettings,
): AsyncGenerator<Uint8Array, void> {
  const { read } = settings;
  const input =
    mayStream(settings) && settings.csv === undefined
      ? yield* streamItems(source, settings)
      : await collect(source, read.maxBytes);
  if (input === undefined) return;
  yield* await convertWhole(input, settings);
}

/** Reads all of an input, and then returns all of the output, in blocks. */
export async function convertWhole(
  input: string | Uint8Array | RereadableBytes,
  settings: ConvertSettings,
): Promise<Uint8Array[]> {
  const { read } = settings;
  const losses = new Losses(read.onWarning, settings.path);
  const watched = { ...settings, read: losses.watching(read, settings.path) };
  const parsed = await load(input, watched, settings.to);
  return render(parsed, settings, losses.report);
}
