import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { isGzip } from "../convert/unpack.js";
import { inPlaceOf, statusOf } from "./links.js";

/** The most that Node reads from a file in one call. */
export const LONGEST_READ = 2 ** 31 - 1;
const LARGE_SIZE = 2 * 1024 * 1024;
const PIECE_LENGTH = 256 * 1024;

/** An open file that is read through one small buffer, because filling a large one is slow. */
export class LargeFile {
  private readonly buffer = Buffer.allocUnsafeSlow(PIECE_LENGTH);

  private constructor(private readonly descriptor: number) {}

  /** Returns `undefined` for a file that is better read by `readFile`. */
  static open(file: string, maxBytes: number): LargeFile | undefined {
    const status = inPlaceOf(file) === "-" ? undefined : statusOf(file);
    if (status?.isFile() !== true || status.size <= LARGE_SIZE) return undefined;
    const opened = new LargeFile(openSync(file, "r"));
    if (opened.size <= Math.min(maxBytes, LONGEST_READ) && !isGzip(opened.pieceAt(0)))
      return opened;
    opened.close();
    return undefined;
  }

  get size(): number {
    return fstatSync(this.descriptor).size;
  }

  pieceAt(offset: number): Uint8Array {
    return this.buffer.subarray(0, readSync(this.descriptor, this.buffer, 0, PIECE_LENGTH, offset));
  }

  whole(): Uint8Array {
    return readFileSync(this.descriptor);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
