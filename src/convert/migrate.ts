import { WddxError } from "../base/errors.js";
import { relayTo } from "../base/listeners.js";
import type { WarningListener, WddxWarningCode } from "../base/warnings.js";
import type { OutputOptions } from "../formats/format.js";
import { toJson } from "../formats/json/write.js";
import { orRelease, type WddxSource } from "../stream/source.js";
import { EmbeddedReader } from "./embedded-reader.js";
import { LossCheck } from "./losses.js";
import {
  resolveEmbeddedOptions,
  resolveOutputOptions,
  type EmbeddedOptions,
  type EmbeddedSettings,
} from "./options.js";

/** The options of `migrate`. */
export interface MigrateOptions extends EmbeddedOptions, Pick<OutputOptions, "recordset"> {}

/**
 * Gives a dump, a table, a page or a log back with each packet replaced by its JSON, and every
 * other byte as it was. At a bad packet the stream fails, unless `skipBad` is set.
 */
export function migrate(source: WddxSource, options?: MigrateOptions): ReadableStream<Uint8Array> {
  const stop = new AbortController();
  const chunks = orRelease(source, () => new Migration(options)).run(source, stop.signal);
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>) => {
    let next = await chunks.next();
    while (next.value?.length === 0) next = await chunks.next();
    if (next.done) controller.close();
    else controller.enqueue(next.value);
  };
  const cancel = async () => {
    stop.abort();
    // A generator that never started would leave its source open.
    await chunks.next().catch(() => undefined);
    await chunks.return();
  };
  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}

/** What the warnings that are no loss of the output's are counted as. */
const WARNINGS_COUNTED: Partial<Record<WddxWarningCode, string>> = {
  DUPLICATE_KEY: "A repeated key hides a value.",
  GUESSED_ENCODING: "The encoding is a guess.",
  RECOVERED: "A fault is mended by a guess.",
};

/** One run of `migrate`, with its counts. */
export class Migration {
  /** For each kind of loss, how many packets have it. */
  readonly losses = new Map<string, number>();
  /** How many were rewritten, how many were left as they are, and how many were bad. */
  counts = { read: 0, skipped: 0, bad: 0 };
  private readonly settings: EmbeddedSettings;
  private readonly output: OutputOptions;

  /** `onBadPacket` takes each bad packet, which then does not make the whole fail. */
  constructor(options: MigrateOptions = {}, onBadPacket?: (error: WddxError) => void) {
    this.settings = { ...resolveEmbeddedOptions({ ...options, path: [] }), onBadPacket };
    this.output = resolveOutputOptions({ recordset: options.recordset });
  }

  run(source: WddxSource, stop?: AbortSignal): AsyncGenerator<Uint8Array, void> {
    const { settings, output } = this;
    const { onWarning } = settings.read;
    const lost = new Set<string>();
    const noting: WarningListener = (warning) => {
      const kind = WARNINGS_COUNTED[warning.code];
      if (kind !== undefined) lost.add(kind);
      onWarning?.(warning);
    };
    const read = { ...settings.read, onWarning: relayTo(onWarning, noting) };
    const signals = [settings.signal, stop].filter((signal) => signal !== undefined);
    const packets = new EmbeddedReader({
      ...settings,
      read,
      signal: signals.length > 1 ? AbortSignal.any(signals) : signals[0],
    });
    const { tell } = packets.losses;
    packets.losses.onLoss = (reason) => lost.add(reason);
    this.counts = packets.counts;
    const check = new LossCheck({ to: "json", output, read, asRecordset: false }, tell);
    const style = { indent: "", recordset: output.recordset, tell };
    return packets.search(source, {
      rewrites: true,
      take: (loaded, found) => {
        check.check(loaded);
        found.replace(toJson(loaded.value, style));
        for (const kind of lost) this.losses.set(kind, (this.losses.get(kind) ?? 0) + 1);
        lost.clear();
      },
      drop: () => {
        lost.clear();
      },
    });
  }
}
