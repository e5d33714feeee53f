import { bytesOf, concatBytes } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { tooLarge } from "../base/limits.js";
import { chunksOf, type WddxSource } from "../stream/source.js";
import { SAMPLE_LENGTH } from "./detect.js";

/** An input in chunks, which can be read again from its start for as long as that may be needed. */
export class Replay {
  private kept: (string | Uint8Array)[] | undefined = [];
  private size = 0;
  private readonly chunks: AsyncGenerator<string | Uint8Array, void>;

  constructor(
    source: WddxSource,
    private readonly maxBytes: number,
  ) {
    this.chunks = chunksOf(source, undefined);
  }

  get canReplay(): boolean {
    return this.kept !== undefined;
  }

  /** Reads on until `isEnough` says so of the input so far, or it ends, and gives that much. */
  async head(isEnough: (head: string | Uint8Array) => boolean): Promise<string | Uint8Array> {
    while (!isEnough(joinChunks(this.kept ?? [])) && (await this.next()) !== undefined);
    return joinChunks(this.kept ?? []);
  }

  async *fromStart(): AsyncGenerator<string | Uint8Array, void> {
    yield* [...(this.kept ?? [])];
    for (let chunk; (chunk = await this.next()) !== undefined;) yield chunk;
  }

  /** Keeps no more. */
  forget(): void {
    this.kept = undefined;
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }

  private async next(): Promise<string | Uint8Array | undefined> {
    if (this.size > this.maxBytes + SAMPLE_LENGTH) this.forget();
    const { value: chunk } = await this.chunks.next();
    if (chunk === undefined) return undefined;
    this.size += chunk.length;
    this.kept?.push(chunk);
    return chunk;
  }
}

/** All of a source. It stops as soon as that passes `maxBytes`. */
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
