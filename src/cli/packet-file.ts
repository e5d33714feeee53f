import { resolveReadOptions, type ReadSettings } from "../read/options.js";
import { outline, type Span, type Splice } from "../text/outline.js";
import type { Call } from "./command.js";
import { decodeText, optionsOf } from "./input/load.js";
import { readFile } from "./input/read-file.js";
import { READING_FLAGS } from "./options.js";
import { spliceBytes } from "./output/splice-bytes.js";

/** The flags of the commands that edit a packet's text. They keep dates as written, in any zone. */
export const EDITING_FLAGS = READING_FLAGS.filter((flag) => flag !== "time-zone");

/** A packet that has been read and checked in order to change its text. */
export interface PacketFile {
  readonly text: string;
  readonly root: Span;
  readonly settings: ReadSettings;
  /** The file's bytes, in their own encoding, with these changes to `text`. */
  readonly spliced: (splices: readonly Splice[]) => Uint8Array;
}

/** Reads a file, or standard input for `-`, for editing. */
export async function readPacketFile(file: string, call: Call): Promise<PacketFile> {
  const bytes = await readFile(file, call);
  const options = optionsOf(call);
  const settings = resolveReadOptions(options);
  const text = decodeText(bytes, options);
  return {
    text,
    root: outline(text, settings),
    settings,
    spliced: (splices) => spliceBytes(bytes, text, splices, call.flags.encoding),
  };
}
