import { concatBytes } from "../../base/bytes.js";
import { WddxError } from "../../base/errors.js";
import type { WddxPath } from "../../base/path.js";
import type { WddxWarning } from "../../base/warnings.js";
import { DATA_OBJECTS } from "../../read/deserialize.js";
import { resolveReadOptions } from "../../read/options.js";
import { isWddx } from "../../read/parse.js";
import { ItemReader } from "../../stream/read-items.js";
import type { Call } from "../command.js";
import { optionsOf } from "../input/load.js";
import { collect, readChunks } from "../input/read-file.js";
import { warnOfLosses } from "./losses.js";
import { toLines } from "./render.js";

const SNIFFED_BYTES = 4096;

/**
 * Writes the array at `path` as NDJSON while it is being read. Input that is no packet, or has no
 * array there, goes to `whole` instead.
 */
export async function* streamLines(
  file: string,
  path: WddxPath,
  call: Call,
  whole: (bytes: Uint8Array) => Promise<string | Uint8Array>,
): AsyncGenerator<string | Uint8Array, void> {
  const early: WddxWarning[] = [];
  const onWarning = (warning: WddxWarning) => {
    // Until the array is found, the input may yet be read again, with the same warnings.
    if (reader.isFound) call.messages.onWarning(warning);
    else if (early.length < 1000) early.push(warning);
  };
  const settings = resolveReadOptions({ ...optionsOf(call), onWarning });
  const reader = new ItemReader(DATA_OBJECTS, settings, path);
  const input = new Replay(readChunks(file, call), settings.maxBytes, () => !reader.isFound);
  try {
    if (call.flags.from === "wddx" || (await input.startsAsPacket())) {
      try {
        for await (const items of reader.batches(input.fromStart())) {
          early.splice(0).forEach(call.messages.onWarning);
          await warnOfLosses(
            { format: "wddx", value: items, comment: reader.comment },
            "ndjson",
            call,
          );
          yield toLines(items, call);
        }
        return;
      } catch (error) {
        const isNoArray = error instanceof WddxError && error.code === "INVALID_STRUCTURE";
        if (!isNoArray || !input.canReplay) throw error;
      }
    }
    yield await whole(await collect(input.fromStart(), call));
  } finally {
    await input.close();
  }
}

/** Input that can be read again from its start, for as long as that may be needed. */
class Replay {
  private kept: Uint8Array[] | undefined = [];
  private size = 0;

  constructor(
    private readonly source: AsyncGenerator<Uint8Array, void>,
    private readonly maxBytes: number,
    private readonly isNeeded: () => boolean,
  ) {}

  get canReplay(): boolean {
    return this.kept !== undefined && this.isNeeded();
  }

  async startsAsPacket(): Promise<boolean> {
    const isPacket = () => isWddx(concatBytes(this.kept ?? []));
    while (!isPacket() && this.size < SNIFFED_BYTES && (await this.next()) !== undefined);
    return isPacket();
  }

  async *fromStart(): AsyncGenerator<Uint8Array, void> {
    yield* [...(this.kept ?? [])];
    for (let chunk; (chunk = await this.next()) !== undefined;) yield chunk;
  }

  async close(): Promise<void> {
    await this.source.return();
  }

  private async next(): Promise<Uint8Array | undefined> {
    if (this.size > this.maxBytes + SNIFFED_BYTES || !this.isNeeded()) this.kept = undefined;
    const { value: chunk } = await this.source.next();
    if (!chunk) return undefined;
    this.size += chunk.length;
    this.kept?.push(chunk);
    return chunk;
  }
}
