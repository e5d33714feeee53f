import { resolveEmbeddedOptions, type ConvertOptions } from "../convert/options.js";
import type { PlacedPacket } from "../embedded/find/reader.js";
import type { Call } from "./command.js";
import type { FlagName } from "./flags.js";
import { readChunks } from "./read-file.js";

/** The flags of the commands that can go through every packet in a dump. */
export const ALL_FLAGS = ["all", "in", "only", "except"] as const satisfies FlagName[];

/** Yields the packets of a dump, a table or a log in batches. Invalid ones are only reported. */
export async function* readPackets(
  file: string,
  options: ConvertOptions,
  call: Call,
): AsyncGenerator<PlacedPacket[], void> {
  const { EmbeddedReader } = await import("../embedded/find/reader.js");
  const reader = new EmbeddedReader({
    ...resolveEmbeddedOptions(options),
    onBadPacket: call.messages.fail,
  });
  yield* reader.batches(readChunks(file, call));
  reader.conclude();
}
