import type { ParsedInput } from "../convert/load.js";
import { resolveEmbeddedOptions, type ConvertOptions } from "../convert/options.js";
import { describePlace } from "../embedded/scan/place.js";
import type { Call } from "./command.js";
import type { FlagName } from "./flags.js";
import { readChunks } from "./read-file.js";

/** The flags of the commands that can go through every packet in a dump. */
export const ALL_FLAGS = ["all", "in", "only", "except"] as const satisfies FlagName[];

/** A packet that was found in a file. */
export interface FoundPacket {
  readonly parsed: ParsedInput;
  /** Its line and column, and then its table, column and row, as far as the file gives them. */
  readonly place: string;
}

/**
 * Passes on the packets of a dump, a table or a log in batches, while reading it. Invalid packets
 * are reported and skipped.
 */
export async function readPackets(
  file: string,
  options: ConvertOptions,
  call: Call,
  onPackets: (packets: FoundPacket[]) => unknown,
): Promise<void> {
  const { EmbeddedReader } = await import("../embedded/find/reader.js");
  const reader = new EmbeddedReader({
    ...resolveEmbeddedOptions(options),
    onBadPacket: call.messages.fail,
  });
  const found: FoundPacket[] = [];
  const searching = reader.search(readChunks(file, call), {
    rewrites: false,
    take(parsed, { place }) {
      const { line, column } = reader.position;
      found.push({ parsed, place: `${line}:${column} ${describePlace(place)}`.trimEnd() });
    },
  });
  try {
    while (!(await searching.next()).done) await onPackets(found.splice(0));
  } finally {
    await searching.return();
    await onPackets(found);
  }
  reader.conclude();
}
