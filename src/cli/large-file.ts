import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";

const PIECE_LENGTH = 256 * 1024;

/** Text that changes when an open file is written to. Renaming or replacing the file does not change it. */
export function versionOf(descriptor: number): string {
  const { size, mtimeNs } = fstatSync(descriptor, { bigint: true });
  return `${size} ${mtimeNs}`;
}

/** The error for a file whose bytes may be a blend of two versions. */
export function changedError(): Error {
  return new Error("The file changed while it was being read. Try again when it is complete.");
}

/** An open file that is read through one small buffer, because filling a large one is slow. */
export class LargeFile {
  private buffer: Buffer | undefined;
  private readonly descriptor: number;
  private readonly version: string;

  constructor(file: string) {
    this.descriptor = openSync(file, "r");
    this.version = versionOf(this.descriptor);
  }

  pieceAt(offset: number): Uint8Array {
    const buffer = (this.buffer ??= Buffer.allocUnsafeSlow(PIECE_LENGTH));
    const length = readSync(this.descriptor, buffer, 0, PIECE_LENGTH, offset);
    return this.unlessChanged(buffer.subarray(0, length));
  }

  whole(): Uint8Array {
    return this.unlessChanged(readFileSync(this.descriptor));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private unlessChanged(bytes: Uint8Array): Uint8Array {
    if (versionOf(this.descriptor) !== this.version) throw changedError();
    return bytes;
  }
}
