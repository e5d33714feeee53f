import { expectCount } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { plural } from "../base/printable.js";
import { resolveWriteOptions, type StringifyOptions } from "../write/options.js";
import { PacketSink } from "../write/packet-sink.js";
import { Walk } from "../write/walk.js";
import { Walkable, type Entrance } from "../write/walkable.js";
import { openTap, type AbortOptions, type Tap } from "./source.js";

/** The options of `stringifyStream`. */
export interface StringifyStreamOptions extends StringifyOptions, AbortOptions {
  /** When the value is a cursor or another iterable: how many items it will give. */
  length?: number | undefined;
}

/** An array whose items arrive later. `streamedArray` makes one. */
export class StreamedArray extends Walkable {
  /** @internal */
  constructor(
    readonly source: AsyncIterable<unknown> | Iterable<unknown>,
    readonly length: number,
  ) {
    super();
  }

  /** @internal */
  presentTo(walk: Entrance): void {
    walk.enterFeed(this, this.length);
  }
}

/**
 * Stands for an array anywhere in a value for `stringifyStream`, which draws its items from
 * `source`, such as a database cursor. A packet states an array's length before its items.
 */
export function streamedArray(
  source: AsyncIterable<unknown> | Iterable<unknown>,
  length: number,
): StreamedArray {
  return new StreamedArray(source, expectCount("The length of a streamed array", length));
}

/**
 * Writes a value as a stream of UTF-8, no faster than it is read. If a value cannot be written, the
 * stream fails without ending the packet.
 */
export function stringifyStream(
  value: unknown,
  options?: StringifyStreamOptions,
): ReadableStream<Uint8Array> {
  const settings = resolveWriteOptions(options);
  const { length, signal } = options ?? {};
  const top = length === undefined ? value : streamedArray(value as Iterable<unknown>, length);
  const sink = new PacketSink(settings);
  const walk = new Walk(sink, settings);
  const feeds = new Feeds(walk, signal);
  // Opened now, so that it is released even if the stream is cancelled before its first read.
  if (top instanceof StreamedArray) feeds.feedOf(top);
  const encoder = new TextEncoder();
  let isStarted = false;

  /** Returns true once the packet is complete. */
  async function fill(): Promise<boolean> {
    signal?.throwIfAborted();
    if (!isStarted) {
      isStarted = true;
      sink.openPacket();
      walk.start(top);
    }
    while (!sink.isFull) {
      if (walk.advance(1)) continue;
      if (walk.awaited === undefined) {
        sink.closePacket();
        return true;
      }
      await feeds.supply(walk.awaited as StreamedArray);
    }
    return false;
  }

  const release = () => void feeds.release();
  signal?.addEventListener("abort", release);
  const finish = async () => {
    signal?.removeEventListener("abort", release);
    await feeds.release();
  };

  const source: UnderlyingDefaultSource<Uint8Array> = {
    async pull(controller) {
      try {
        const isComplete = await fill();
        controller.enqueue(encoder.encode(sink.take()));
        if (!isComplete) return;
        await finish();
        controller.close();
      } catch (error) {
        await finish();
        throw error;
      }
    },
    cancel: finish,
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

/** The streamed arrays that the walk is inside. */
class Feeds {
  private readonly open = new Map<StreamedArray, { tap: Tap; count: number }>();
  private isReleased = false;

  constructor(
    private readonly walk: Walk,
    private readonly signal: AbortSignal | undefined,
  ) {}

  feedOf(array: StreamedArray): { tap: Tap; count: number } {
    const feed = this.open.get(array) ?? { tap: openTap(array.source, this.signal), count: 0 };
    this.open.set(array, feed);
    return feed;
  }

  async supply(array: StreamedArray): Promise<void> {
    this.signal?.throwIfAborted();
    if (this.isReleased) throw new WddxError("TRUNCATED", "The stream was cancelled.");
    const feed = this.feedOf(array);
    const next = await feed.tap.next();
    if (next.done ? feed.count < array.length : ++feed.count > array.length) {
      const actual = next.done ? `only ${feed.count}` : "more";
      const reason = `The array was to have ${plural(array.length, "item")}, but its source gave ${actual}. Count and read them in one transaction.`;
      throw new WddxError("INVALID_ARGUMENT", reason, { path: this.walk.path().slice(0, -1) });
    }
    if (next.done) this.open.delete(array);
    this.walk.supply(next);
  }

  async release(): Promise<void> {
    this.isReleased = true;
    await Promise.all([...this.open.values()].map(({ tap }) => tap.release()));
  }
}
