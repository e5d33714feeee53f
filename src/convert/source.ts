import { bytesOf, concatBytes } from "../base/bytes.js";
import { encodeWellFormed } from "../base/decoder.js";
import { WddxError } from "../base/errors.js";
import { tooLarge } from "../base/limits.js";
import { chunksOf, type WddxSource } from "../stream/source.js";

/** A chunked input that buffers what it has read, so that it can be read again from the start. */
export class RewindableInput {
  private kept: (string | Uint8Array)[] | undefined = [];
  private size = 0;

  constructor(
    private readonly chunks: AsyncGenerator<string | Uint8Array, void>,
    private readonly mostKept = Infinity,
  ) {}

  get canRewind(): boolean {
    return this.kept !== undefined;
  }

  /**
   * Returns at least the first `length` units of the input. It returns less if the input ends, or
   * once `isEnough` accepts it.
   */
  async head(
    length: number,
    isEnough?: (head: string | Uint8Array) => boolean,
  ): Promise<string | Uint8Array> {
    const joined = () => joinChunks(this.kept ?? []);
    while (this.size < length && !isEnough?.(joined()) && (await this.next()) !== undefined);
    return joined();
  }

  /** Yields the whole input. With `isLastTime`, it stops buffering. */
  async *fromStart(isLastTime = false): AsyncGenerator<string | Uint8Array, void> {
    const kept = [...(this.kept ?? [])];
    if (isLastTime) this.stopBuffering();
    yield* kept;
    for (let chunk; (chunk = await this.next()) !== undefined;) yield chunk;
  }

  stopBuffering(): void {
    this.kept = undefined;
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }

  private async next(): Promise<string | Uint8Array | undefined> {
    if (this.size > this.mostKept) this.stopBuffering();
    const { value: chunk } = await this.chunks.next();
    if (chunk === undefined) return undefined;
    this.size += chunk.length;
    // Copy the bytes, because the source may reuse its buffer.
    this.kept?.push(typeof chunk === "string" ? chunk : new Uint8Array(chunk));
    return chunk;
  }
}

/** Reads a whole source into memory. Throws as soon as it exceeds `maxBytes`. */
export async function collect(source: WddxSource, maxBytes: number): Promise<string | Uint8Array> {
  const whole = typeof source === "string" ? source : bytesOf(source);
  if (whole !== undefined) return whole;
  const chunks = [];
  let size = 0;
  for await (const chunk of chunksOf(source, undefined)) {
    size += chunk.length;
    if (size > maxBytes) throw new WddxError("LIMIT_EXCEEDED", tooLarge(maxBytes));
    chunks.push(chunk);
  }
  return joinChunks(chunks);
}

function joinChunks(chunks: readonly (string | Uint8Array)[]): string | Uint8Array {
  return typeof chunks[0] === "string" ? chunks.join("") : concatBytes(chunks as Uint8Array[]);
}

/** Chunks as bytes. Text is encoded as UTF-8. */
export async function* asBytes(
  chunks: AsyncIterable<string | Uint8Array>,
): AsyncGenerator<Uint8Array, void> {
  let pending = "";
  for await (const chunk of chunks) {
    if (typeof chunk !== "string") {
      yield chunk;
      continue;
    }
    const text = pending + chunk;
    pending = /[\ud800-\udbff]$/.test(chunk.slice(-1)) ? chunk.slice(-1) : "";
    yield encodeWellFormed(text.slice(0, text.length - pending.length));
  }
  yield encodeWellFormed(pending);
}
