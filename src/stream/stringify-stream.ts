import { expectCount, invalidArgument } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { kindOf, plural } from "../base/printable.js";
import {
  resolveWriteOptions,
  type StringifyOptions,
  type WriteSettings,
} from "../write/options.js";
import { PacketSink } from "../write/packet-sink.js";
import { Walk } from "../write/walk.js";
import { Walkable, type Entrance } from "../write/walkable.js";
import { abandon, expectSignal, openTap, type AbortOptions, type Tap } from "./source.js";

/** The options of `stringifyStream`. */
export interface StringifyStreamOptions extends StringifyOptions, AbortOptions {
  /** When the value is a cursor or another iterable: how many items it will give. */
  length?: number | bigint | string | undefined;
}

/** A value, and all that it takes to write it. */
interface Writing extends AbortOptions {
  readonly top: unknown;
  readonly sink: PacketSink;
  readonly walk: Walk;
  readonly feeds: Feeds;
}

/** How many values are written between two looks at whether a chunk is full. */
const STEPS_AT_ONCE = 16;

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
  length: number | bigint | string,
): StreamedArray {
  const isSource = [Symbol.asyncIterator, Symbol.iterator, "getReader"].some(
    (key) => key in Object(source),
  );
  if (!isSource) throw invalidArgument("The source of a streamed array", "an iterable", source);
  // Drivers give COUNT(*) as digits or as a bigint.
  const isDigits =
    typeof length === "bigint" || (typeof length === "string" && /^\d+$/.test(length));
  const count = isDigits ? Number(length) : length;
  return new StreamedArray(source, expectCount("The length of a streamed array", count));
}

/**
 * Writes a value as a stream of UTF-8, no faster than it is read. If a value cannot be written, the
 * stream fails without ending the packet.
 */
export function stringifyStream(
  value: unknown,
  options?: StringifyStreamOptions,
): ReadableStream<Uint8Array> {
  return streamOf(writingOf(value, options), false);
}

/**
 * Writes a value at once, as `stringifyBytes` does, unless it meets a streamed array. It then gives
 * the packet as a stream instead, and no getter or replacer has run twice.
 */
export function stringifyBytesOrStream(
  value: unknown,
  options: StringifyStreamOptions | undefined,
): Uint8Array | ReadableStream<Uint8Array> {
  const writing = writingOf(value, options);
  const { top, sink, walk, feeds } = writing;
  try {
    sink.openPacket();
    walk.runUntilAwaiting(top);
  } catch (error) {
    void feeds.release();
    throw error;
  }
  if (walk.awaited !== undefined) return streamOf(writing, true);
  sink.closePacket();
  return sink.takeBytes();
}

function writingOf(value: unknown, options: StringifyStreamOptions | undefined): Writing {
  const { settings, top } = prepare(value, options);
  const signal = options?.signal;
  const sink = new PacketSink(settings);
  const walk = new Walk(sink, settings);
  return { top, sink, walk, feeds: new Feeds(top, walk, signal), signal };
}

function streamOf(
  { top, sink, walk, feeds, signal }: Writing,
  isStarted: boolean,
): ReadableStream<Uint8Array> {
  /** Returns true once the packet is complete. */
  async function fill(): Promise<boolean> {
    signal?.throwIfAborted();
    if (!isStarted) {
      isStarted = true;
      sink.openPacket();
      walk.start(top);
    }
    while (!sink.isFull) {
      if (walk.advance(STEPS_AT_ONCE)) continue;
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
        controller.enqueue(sink.takeBytes());
        if (!isComplete) return;
        signal?.removeEventListener("abort", release);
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

/** Checks the options. If that fails, nothing will read the sources in the value, so they are released. */
function prepare(
  value: unknown,
  options: StringifyStreamOptions | undefined,
): { settings: WriteSettings; top: unknown } {
  const length = options?.length;
  try {
    const settings = resolveWriteOptions(options);
    expectSignal(options?.signal);
    const top = length === undefined ? value : streamedArray(value as Iterable<unknown>, length);
    return { settings, top };
  } catch (error) {
    if (length !== undefined) abandon(value);
    for (const { source } of streamedArraysIn(value)) abandon(source);
    throw error;
  }
}

/** The streamed arrays that the walk is inside. */
class Feeds {
  private readonly open = new Map<StreamedArray, { tap: Tap; count: number }>();
  private readonly ended = new WeakSet<StreamedArray>();
  private isReleased = false;

  constructor(
    private readonly value: unknown,
    private readonly walk: Walk,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async supply(array: StreamedArray): Promise<void> {
    this.signal?.throwIfAborted();
    if (this.isReleased) throw new WddxError("TRUNCATED", "The stream was cancelled.");
    const feed = this.open.get(array) ?? { tap: openTap(array.source, this.signal), count: 0 };
    this.open.set(array, feed);
    const next = await feed.tap.next();
    if (next.done ? feed.count < array.length : ++feed.count > array.length) {
      const actual = next.done ? `only ${feed.count}` : "more";
      const reason = `The array was to have ${plural(array.length, "item")}, but its source gave ${actual}. Count and read them in one transaction.`;
      throw new WddxError("INVALID_ARGUMENT", reason, { path: this.walk.path().slice(0, -1) });
    }
    if (next.done && this.open.delete(array)) this.ended.add(array);
    this.walk.supply(next);
  }

  async release(): Promise<void> {
    if (this.isReleased) return;
    this.isReleased = true;
    const unended = new Set([...this.open.keys(), ...streamedArraysIn(this.value)]);
    const releases = [...unended].map(async (array) => {
      if (this.ended.has(array)) return;
      await (this.open.get(array)?.tap ?? openTap(array.source, undefined)).release();
    });
    await Promise.allSettled(releases);
  }
}

/** Finds those that the walk may not have reached, in objects and arrays, without running getters. */
function* streamedArraysIn(root: unknown): Generator<StreamedArray, void> {
  const found = new Set([root]);
  for (const value of found) {
    if (value instanceof StreamedArray) yield value;
    else if (Array.isArray(value) || kindOf(value) === "Object") {
      for (const property of Object.values(Object.getOwnPropertyDescriptors(value))) {
        if (typeof property.value === "object") found.add(property.value);
      }
    }
  }
}
