import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { isGzip } from "../convert/unpack.js";
import type { Call } from "./command.js";
import { fitsHeap } from "./heap.js";
import { inPlaceOf, statusOf } from "./links.js";
import { LONGEST_READ } from "./read-file.js";
import { isWorker } from "./threads.js";

const LARGE_SIZE = 2 * 1024 * 1024;
const PIECE_LENGTH = 256 * 1024;

/** An open file that is read through one small buffer, because filling a large one is slow. */
export class LargeFile {
  private readonly buffer = Buffer.allocUnsafeSlow(PIECE_LENGTH);

  private constructor(private readonly descriptor: number) {}

  /** Returns `undefined` for a file that is better read by `readFile`. */
  static open(file: string, { flags }: Call, maxBytes: number): LargeFile | undefined {
    const status = inPlaceOf(file) === "-" ? undefined : statusOf(file);
    if (status?.isFile() !== true || status.size <= LARGE_SIZE) return undefined;
    const opened = new LargeFile(openSync(file, "r"));
    const { size } = opened;
    const head = opened.pieceAt(0);
    const fits =
      size <= Math.min(maxBytes, LONGEST_READ) && (isWorker || fitsHeap(size, head, file, flags));
    if (fits && !isGzip(head)) return opened;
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
