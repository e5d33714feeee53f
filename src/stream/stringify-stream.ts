import { expectCount, invalidArgument } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { kindOf, plural } from "../base/printable.js";
import { resolveWriteOptions, type StringifyOptions } from "../write/options.js";
import { PacketSink } from "../write/packet-sink.js";
import { Walk } from "../write/walk.js";
import { Walkable, type WalkTarget } from "../write/walkable.js";
import {
  releaseUnread,
  expectSignal,
  iterateSource,
  type AbortOptions,
  type SourceIterator,
} from "./source.js";

/** The options of `stringifyStream`. */
export interface StringifyStreamOptions extends StringifyOptions, AbortOptions {
  /** The number of items, if the value is a database cursor or another iterable. */
  length?: number | bigint | string | undefined;
}

/** How many values are written between checks for a full chunk. */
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
  presentTo(walk: WalkTarget): void {
    walk.enterFeed(this, this.length);
  }
}

/**
 * Wraps an iterable, such as a database cursor, so that `stringifyStream` writes it as an array.
 * The result can be anywhere inside the value. `length` is required, because WDDX writes an array's
 * length before its items.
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
 * Serializes a value as a stream of UTF-8 bytes, and respects backpressure. If a value cannot be
 * serialized, the stream fails and the packet has no end tag.
 */
export function stringifyStream(
  value: unknown,
  options?: StringifyStreamOptions,
): ReadableStream<Uint8Array> {
  return new StreamWriter(value, options).toStream();
}

/**
 * Serializes a value to bytes, as `stringifyBytes` does. If it meets a streamed array, it returns a
 * stream instead. In both cases, each getter and replacer runs only once.
 */
export function stringifyBytesOrStream(
  value: unknown,
  options: StringifyStreamOptions | undefined,
): Uint8Array | ReadableStream<Uint8Array> {
  return new StreamWriter(value, options).toBytesOrStream();
}

/** Writes one packet, and reads and closes the sources of its streamed arrays. */
class StreamWriter {
  private readonly value: unknown;
  private readonly signal: AbortSignal | undefined;
  private readonly sink: PacketSink;
  private readonly walk: Walk;
  /** The streamed arrays that the walk is inside. */
  private readonly open = new Map<StreamedArray, { iterator: SourceIterator; count: number }>();
  private readonly ended = new WeakSet<StreamedArray>();
  private isStarted = false;
  private isReleased = false;

  constructor(value: unknown, options: StringifyStreamOptions | undefined) {
    const length = options?.length;
    this.signal = options?.signal;
    try {
      this.sink = new PacketSink(resolveWriteOptions(options));
      expectSignal(this.signal);
      this.value = length === undefined ? value : streamedArray(value as Iterable<unknown>, length);
    } catch (error) {
      // The options are invalid, so nothing will read the sources in the value.
      if (length !== undefined) releaseUnread(value);
      for (const { source } of streamedArraysIn(value)) releaseUnread(source);
      throw error;
    }
    this.walk = new Walk(this.sink, this.sink.settings);
  }

  toBytesOrStream(): Uint8Array | ReadableStream<Uint8Array> {
    const { sink, walk } = this;
    this.isStarted = true;
    try {
      sink.openPacket();
      walk.runUntilAwaiting(this.value);
    } catch (error) {
      void this.release();
      throw error;
    }
    if (walk.awaited !== undefined) return this.toStream();
    sink.closePacket();
    return sink.takeBytes();
  }

  toStream(): ReadableStream<Uint8Array> {
    const { signal, sink } = this;
    const release = () => void this.release();
    signal?.addEventListener("abort", release);
    const cancel = async () => {
      signal?.removeEventListener("abort", release);
      await this.release();
    };
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>) => {
      try {
        const isComplete = await this.fill();
        controller.enqueue(sink.takeBytes());
        if (!isComplete) return;
        signal?.removeEventListener("abort", release);
        controller.close();
      } catch (error) {
        await cancel();
        throw error;
      }
    };
    return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
  }

  /** Writes enough for a chunk. Returns true once the packet is complete. */
  private async fill(): Promise<boolean> {
    const { sink, walk } = this;
    this.signal?.throwIfAborted();
    if (!this.isStarted) {
      this.isStarted = true;
      sink.openPacket();
      walk.start(this.value);
    }
    while (!sink.isFull) {
      if (walk.advance(STEPS_AT_ONCE)) continue;
      if (walk.awaited === undefined) {
        sink.closePacket();
        return true;
      }
      await this.supply(walk.awaited as StreamedArray);
    }
    return false;
  }

  private async supply(array: StreamedArray): Promise<void> {
    this.signal?.throwIfAborted();
    if (this.isReleased) throw new WddxError("TRUNCATED", "The stream was cancelled.");
    const feed = this.open.get(array) ?? {
      iterator: iterateSource(array.source, this.signal),
      count: 0,
    };
    this.open.set(array, feed);
    const next = await feed.iterator.next();
    if (next.done ? feed.count < array.length : ++feed.count > array.length) {
      const actual = next.done ? `only ${feed.count}` : "more";
      const reason = `The array should have ${plural(array.length, "item")}, but its source gave ${actual}. Count and read them in one transaction.`;
      throw new WddxError("INVALID_ARGUMENT", reason, { path: this.walk.path().slice(0, -1) });
    }
    if (next.done && this.open.delete(array)) this.ended.add(array);
    this.walk.supply(next);
  }

  private async release(): Promise<void> {
    if (this.isReleased) return;
    this.isReleased = true;
    const unended = new Set([...this.open.keys(), ...streamedArraysIn(this.value)]);
    const releases = [...unended].map(async (array) => {
      if (this.ended.has(array)) return;
      await (this.open.get(array)?.iterator ?? iterateSource(array.source, undefined)).release();
    });
    await Promise.allSettled(releases);
  }
}

/**
 * Finds the streamed arrays in objects and arrays, including any that the walk has not reached. It
 * runs no getters.
 */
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
