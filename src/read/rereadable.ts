import { decodeUtf8, isUtf8 } from "#platform";
import { plainUtf8Of } from "../base/decoder.js";
import { explainLongString } from "../base/limits.js";
import { completeLength } from "../base/utf8.js";
import type { Contents } from "./builder.js";
import { readWhole } from "./lanes.js";
import type { ReadSettings } from "./options.js";
import { PacketReader } from "./packet-reader.js";
import type { ReadModel } from "./scalar-element.js";

/** Bytes that need not be in memory, such as those of a file. They must be within `maxBytes`. */
export interface RereadableBytes {
  /**
   * Returns a chunk that starts at an offset, or an empty one at the end. The next call may
   * overwrite it.
   */
  pieceAt(offset: number): Uint8Array;
  /** All of the bytes. It is called at most once. */
  whole(): Uint8Array;
}

/** Whether an input is `RereadableBytes`. */
export function isRereadable(input: unknown): input is RereadableBytes {
  return typeof input === "object" && input !== null && "pieceAt" in input;
}

/** The same as `readWhole`, but it only loads all of the bytes if a position or saxes needs them. */
export function readInPieces<Value>(
  bytes: RereadableBytes,
  model: ReadModel<Value>,
  settings: ReadSettings,
): Contents<Value> {
  if (!isPlainUtf8(bytes, settings.encoding)) return readWhole(bytes.whole(), model, settings);
  const reader = new PacketReader(model, settings);
  try {
    reader.readUtf8(piecesOf(bytes), () => decodeUtf8(bytes.whole()) as string);
  } catch (error) {
    throw explainLongString(error);
  }
  return reader.builder;
}

function isPlainUtf8(bytes: RereadableBytes, encoding: string | undefined): boolean {
  const [first = new Uint8Array()] = piecesOf(bytes);
  if (plainUtf8Of(first, encoding)?.length !== first.length) return false;
  for (const piece of piecesOf(bytes)) if (!isUtf8(piece)) return false;
  return true;
}

/**
 * Yields chunks that end on a character boundary, unless the input itself ends inside a character.
 */
function* piecesOf(bytes: RereadableBytes): Generator<Uint8Array, void> {
  for (let offset = 0, piece; (piece = bytes.pieceAt(offset)).length > 0;) {
    const length = completeLength(piece) || piece.length;
    yield piece.subarray(0, length);
    offset += length;
  }
}
