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

/** The state of one call that serializes a value. */
interface WriteState extends AbortOptions {
  readonly top: unknown;
  readonly sink: PacketSink;
  readonly walk: Walk;
  readonly sources: ArraySources;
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
  return streamOf(createWriteState(value, options), false);
}

/**
 * Serializes a value to bytes, as `stringifyBytes` does. If it meets a streamed array, it returns a
 * stream instead. In both cases, each getter and replacer runs only once.
 */
export function stringifyBytesOrStream(
  value: unknown,
  options: StringifyStreamOptions | undefined,
): Uint8Array | ReadableStream<Uint8Array> {
  const state = createWriteState(value, options);
  const { top, sink, walk, sources } = state;
  try {
    sink.openPacket();
    walk.runUntilAwaiting(top);
  } catch (error) {
    void sources.release();
    throw error;
  }
  if (walk.awaited !== undefined) return streamOf(state, true);
  sink.closePacket();
  return sink.takeBytes();
}

function createWriteState(value: unknown, options: StringifyStreamOptions | undefined): WriteState {
  const { settings, top } = prepare(value, options);
  const signal = options?.signal;
  const sink = new PacketSink(settings);
  const walk = new Walk(sink, settings);
  return { top, sink, walk, sources: new ArraySources(top, walk, signal), signal };
}

function streamOf(
  { top, sink, walk, sources, signal }: WriteState,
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
      await sources.supply(walk.awaited as StreamedArray);
    }
    return false;
  }

  const release = () => void sources.release();
  signal?.addEventListener("abort", release);
  const finish = async () => {
    signal?.removeEventListener("abort", release);
    await sources.release();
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

/**
 * Validates the options. If they are invalid, it closes the sources in the value, because nothing
 * will read them.
 */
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
    if (length !== undefined) releaseUnread(value);
    for (const { source } of streamedArraysIn(value)) releaseUnread(source);
    throw error;
  }
}

/** The streamed arrays that the walk is inside. */
class ArraySources {
  private readonly open = new Map<StreamedArray, { iterator: SourceIterator; count: number }>();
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

  async release(): Promise<void> {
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
