import { WddxError } from "../base/errors.js";
import { relayTo } from "../base/listeners.js";
import { flagOf } from "../base/option-names.js";
import { plural } from "../base/printable.js";
import type { WarningListener, WddxWarningCode } from "../base/warnings.js";
import { option, wording, type Reason } from "../base/wording.js";
import type { OutputOptions } from "../formats/format.js";
import { toJson } from "../formats/json/write.js";
import { FORMATS } from "../formats/table.js";
import { orRelease, type WddxSource } from "../stream/source.js";
import type { Found } from "./find/finder.js";
import type { Place } from "./scan/place.js";
import { EmbeddedReader, type Outcome } from "./find/reader.js";
import { MigrationSummary, type Status } from "./rewrite/summary.js";
import { LossCheck } from "../convert/losses.js";
import {
  resolveEmbeddedOptions,
  resolveOutputOptions,
  withoutDateAdvice,
  type EmbeddedOptions,
  type EmbeddedSettings,
} from "../convert/options.js";

/** The options of `migrate`. */
export interface MigrateOptions
  extends EmbeddedOptions, Pick<OutputOptions, "recordset" | "dates"> {
  /** Fails if any packet was skipped, or if there was none. Default: false. */
  requireAll?: boolean | undefined;
}

/**
 * Gives a dump, a table, a page or a log back with each packet replaced by its JSON, and every
 * other byte as it was. At a bad packet the stream fails, unless `skipBad` is set.
 */
export function migrate(source: WddxSource, options?: MigrateOptions): ReadableStream<Uint8Array> {
  const stop = new AbortController();
  const migration = orRelease(
    source,
    () => new Migration(withoutDateAdvice(options), { signal: stop.signal }),
  );
  const chunks = migration.run(source);
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>) => {
    let next = await chunks.next();
    while (next.value?.length === 0) next = await chunks.next();
    if (next.done) {
      migration.expectComplete();
      controller.close();
    } else controller.enqueue(next.value);
  };
  const cancel = async () => {
    stop.abort();
    // A generator that never started would leave its source open.
    await chunks.next().catch(() => undefined);
    await chunks.return();
  };
  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}

/** Summary labels for the reader's warnings. */
const WARNING_LABELS: Partial<Record<WddxWarningCode, string>> = {
  DUPLICATE_KEY: "A repeated key hides a value.",
  GUESSED_ENCODING: "The encoding is a guess.",
  RECOVERED: "Damaged input was fixed by a guess.",
};

/** What became of one packet, for a line of the report. */
export interface PacketReport {
  readonly place: Place | undefined;
  readonly line: number;
  readonly status: Status;
  readonly reason: Reason | undefined;
  readonly losses: readonly string[];
}

/** One run of `migrate`, with its summary. */
export class Migration {
  readonly summary = new MigrationSummary();
  readonly packets: EmbeddedReader;
  onPacket: ((report: PacketReport) => void) | undefined;
  private readonly settings: EmbeddedSettings;
  private readonly output: OutputOptions;
  private readonly requiresAll: boolean;
  /** The losses of the current packet. */
  private readonly losses = new Set<string>();

  constructor(
    options: MigrateOptions = {},
    hooks: Pick<EmbeddedSettings, "onBadPacket" | "signal"> = {},
  ) {
    const settings = resolveEmbeddedOptions({ ...options, path: [] });
    const { onWarning, zone } = settings.read;
    const counting: WarningListener = (warning) => {
      const label = WARNING_LABELS[warning.code];
      if (label !== undefined) this.losses.add(label);
      onWarning?.(warning);
    };
    // The reader asks the zone only about a date without an offset.
    const notedZone = (time: number) => {
      this.summary.hasDatesWithoutZone = true;
      return zone(time);
    };
    const signals = [settings.signal, hooks.signal].filter((signal) => signal !== undefined);
    this.settings = {
      ...settings,
      ...hooks,
      read: { ...settings.read, zone: notedZone, onWarning: relayTo(onWarning, counting) },
      signal: signals.length > 1 ? AbortSignal.any(signals) : signals[0],
    };
    this.output = resolveOutputOptions({ recordset: options.recordset, dates: options.dates });
    this.requiresAll = flagOf("requireAll", options.requireAll);
    this.packets = new EmbeddedReader(this.settings);
    this.packets.losses.onLoss = (reason) => this.losses.add(reason);
  }

  run(source: WddxSource): AsyncGenerator<Uint8Array, void> {
    const { settings, output, packets } = this;
    const { report: reportLoss } = packets.losses;
    const check = new LossCheck(
      { to: "json", output, read: settings.read, asRecordset: false },
      reportLoss,
    );
    const style = { indent: "", recordset: output.recordset, dates: output.dates, reportLoss };
    return packets.search(source, {
      rewrites: true,
      hints: FORMATS.json.output,
      take: (loaded, found) => {
        check.check(loaded);
        const json = toJson(loaded.value, style);
        if (hasNulEscape(json)) reportLoss("VALUE_CHANGED", NUL_LOSS);
        if (found.replace(json)) reportLoss("VALUE_CHANGED", SIZE_LOSS);
      },
      onOutcome: (outcome, found) => {
        this.record(outcome, found);
      },
    });
  }

  /** Applies the option `requireAll`. Call it when the run has ended. */
  expectComplete(): void {
    if (!this.requiresAll) return;
    this.packets.conclude();
    const { skipped } = this.summary.total;
    if (skipped === 0) return;
    const reason = wording`${plural(skipped, this.packets.payload.noun)} would be skipped, which ${option("requireAll")} forbids. Fix those in the source, or leave their columns out with ${option("except")}.`;
    throw new WddxError("UNSUPPORTED_VALUE", reason);
  }

  private record(outcome: Outcome, { place }: Found): void {
    const isRead = outcome.status === "read";
    const status = isRead ? "rewritten" : outcome.status;
    // A packet that stays as it is loses nothing.
    const losses = isRead ? [...this.losses] : [];
    if (this.losses.size > 0) this.losses.clear();
    this.summary.add(place, status, losses);
    const reason = isRead ? undefined : outcome.reason;
    this.onPacket?.({ place, line: this.packets.position.line, status, reason, losses });
  }
}

const SIZE_LOSS =
  "The JSON is longer than the old cell, and the column's size is unknown. Check that it fits.";
const NUL_LOSS = "The JSON has \\u0000, which PostgreSQL's jsonb refuses.";

function hasNulEscape(json: string): boolean {
  return json.includes("\\u0000") && /(?<!\\)(?:\\\\)*\\u0000/.test(json);
}
