import { concatBytes } from "../../base/bytes.js";

/** A chunk of the input that has not been copied in full. */
interface Chunk {
  readonly start: number;
  readonly text: string;
  readonly bytes: Uint8Array;
}

/** Builds a copy of a file in which some cells are replaced. A chunk without any is passed on without being encoded again. */
export class FileCopy {
  private readonly chunks: Chunk[] = [];
  private length = 0;
  private copiedTo = 0;
  /** The output so far: bytes, and then text that is yet to be encoded. */
  private output: Uint8Array[] = [];
  private pending = "";

  constructor(private readonly encode: (text: string) => Uint8Array) {}

  /** Adds the next chunk of the input, with the bytes that its text was decoded from. */
  add(text: string, bytes: Uint8Array): void {
    // A copy, because a source may fill the same buffer again.
    this.chunks.push({ start: this.length, text, bytes: new Uint8Array(bytes) });
    this.length += text.length;
  }

  /** Replaces the text between two offsets. Calls come in the order of the file. */
  replace(start: number, end: number, text: string): void {
    this.copyChunksBefore(start);
    const [chunk] = this.chunks;
    if (chunk !== undefined) this.pending += this.uncopiedText(chunk, start);
    this.pending += text;
    this.copiedTo = end;
  }

  /** Removes and returns the output, as far as the whole chunks before an offset reach. */
  takeBefore(offset: number): Uint8Array {
    this.copyChunksBefore(offset);
    this.encodePending();
    const { output } = this;
    this.output = [];
    return output.length === 1 ? (output[0] as Uint8Array) : concatBytes(output);
  }

  private copyChunksBefore(offset: number): void {
    for (let chunk; (chunk = this.chunks[0]) !== undefined; this.chunks.shift()) {
      const end = chunk.start + chunk.text.length;
      if (end > offset) return;
      if (this.copiedTo <= chunk.start) {
        this.encodePending();
        this.output.push(chunk.bytes);
      } else this.pending += this.uncopiedText(chunk, end);
      this.copiedTo = Math.max(this.copiedTo, end);
    }
  }

  private uncopiedText({ start, text }: Chunk, end: number): string {
    return text.slice(Math.max(this.copiedTo - start, 0), end - start);
  }

  private encodePending(): void {
    if (this.pending !== "") this.output.push(this.encode(this.pending));
    this.pending = "";
  }
}
