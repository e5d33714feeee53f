import { resolveEmbeddedOptions, type ConvertOptions } from "../convert/options.js";
import { describePlace } from "../embedded/scan/place.js";
import type { Call } from "./command.js";
import type { FlagName } from "./flags.js";
import { readChunks } from "./read-file.js";

/** The flags of the commands that can go through every packet in a dump. */
export const ALL_FLAGS = ["all", "in", "only", "except"] as const satisfies FlagName[];

/** A packet that was found in a file. */
export interface FoundPacket {
  readonly value: unknown;
  readonly comment?: string | undefined;
  readonly mayShare?: boolean | undefined;
  /** Its line and column, and then its table, column and row, as far as the file gives them. */
  readonly place: string;
}

/**
 * Yields the packets of a dump, a table or a log while reading it. Invalid packets are reported and
 * skipped.
 */
export async function* packetsIn(
  file: string,
  options: ConvertOptions,
  call: Call,
): AsyncGenerator<FoundPacket[], void> {
  const { EmbeddedReader } = await import("../embedded/find/reader.js");
  const reader = new EmbeddedReader({
    ...resolveEmbeddedOptions(options),
    onBadPacket: call.messages.fail,
  });
  const found: FoundPacket[] = [];
  const searching = reader.search(readChunks(file, call), {
    rewrites: false,
    take({ value, comment, mayShare }, { place }) {
      const { line, column } = reader.position;
      found.push({
        value,
        comment,
        mayShare,
        place: `${line}:${column} ${describePlace(place)}`.trimEnd(),
      });
    },
  });
  try {
    while (!(await searching.next()).done) yield found.splice(0);
  } catch (error) {
    yield found;
    throw error;
  } finally {
    await searching.return();
  }
  reader.conclude();
}
