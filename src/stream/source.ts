import { invalidArgument } from "../base/arguments.js";
import { bytesOf, expectInput, type WddxInput } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";

/** Where a stream call reads from: chunks of bytes or of text, or the whole input at once. */
export type WddxSource =
  | WddxInput
  | Iterable<WddxInput>
  | AsyncIterable<WddxInput>
  | ReadableStream<Uint8Array>
  | ReadableStream<string>;

/** The option that every stream call takes. */
export interface AbortOptions {
  /** Stops the work and releases the source. The call fails with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** Draws values one at a time from anything iterable, and can let go of it. */
export interface Tap {
  next(): Promise<IteratorResult<unknown>>;
  /** Releases the source, unless it has ended. Errors in doing so would only hide the real one. */
  release(): Promise<void>;
}

/**
 * A large chunk is read in slices, so that items and limits do not wait for all of it. The text of a
 * longer one could be a large object to V8, which maps fresh memory for each.
 */
const SLICE_LENGTH = 32 * 1024;

/** Checks the `signal` option. */
export function expectSignal(signal: AbortSignal | undefined): void {
  if (signal && !("throwIfAborted" in Object(signal)))
    throw invalidArgument("signal", "an AbortSignal", signal);
}

/** Starts drawing from an iterable, an async iterable, a Node stream or a web stream. */
export function openTap(source: unknown, signal: AbortSignal | undefined): Tap {
  expectSignal(signal);
  const iterator = iteratorOf(source);
  let state: "idle" | "waiting" | "ended" = "idle";
  return {
    async next() {
      signal?.throwIfAborted();
      state = "waiting";
      const result = await untilAborted(Promise.resolve(iterator.next()), signal);
      state = result.done ? "ended" : "idle";
      return result;
    },
    async release() {
      if (state === "ended") return;
      const wasWaiting = state === "waiting";
      state = "ended";
      const returned = (async () => iterator.return?.())().catch(() => undefined);
      // The iterator of a Node stream ignores `return` before it starts and while it waits.
      const { destroy } = source as { destroy?: unknown };
      if (typeof destroy === "function") destroy.call(source);
      // A stalled generator would not answer either.
      if (!wasWaiting) await returned;
    },
  };
}

/** The chunks of a source, none of them large. Leaving the loop releases the source. */
export async function* chunksOf(
  source: unknown,
  signal: AbortSignal | undefined,
): AsyncGenerator<string | Uint8Array, void> {
  const isWhole = typeof source === "string" || bytesOf(source) !== undefined;
  const tap = orRelease(source, () => openTap(isWhole ? [source] : source, signal));
  try {
    for (let next = await tap.next(); !next.done; next = await tap.next()) {
      const chunk = expectInput(next.value);
      for (let start = 0; start < chunk.length; start += SLICE_LENGTH) {
        const end = start + SLICE_LENGTH;
        if (chunk.length <= SLICE_LENGTH) yield chunk;
        else yield typeof chunk === "string" ? chunk.slice(start, end) : chunk.subarray(start, end);
        signal?.throwIfAborted();
      }
    }
  } finally {
    await tap.release();
  }
}

function iteratorOf(source: unknown): AsyncIterator<unknown> | Iterator<unknown> {
  const object = Object(source) as Partial<
    ReadableStream & AsyncIterable<unknown> & Iterable<unknown>
  >;
  if (typeof object.getReader === "function") return webIterator(source as ReadableStream<unknown>);
  const iterator = object[Symbol.asyncIterator]?.() ?? object[Symbol.iterator]?.();
  if (iterator !== undefined) return iterator;
  throw invalidArgument("The source", "a stream or an iterable", source);
}

/** Safari's streams are not iterable, and elsewhere their iterator cannot cancel a pending read. */
function webIterator(stream: ReadableStream<unknown>): AsyncIterator<unknown> {
  if (stream.locked)
    throw new WddxError("INVALID_ARGUMENT", "The stream is already being read. Read it once.");
  const reader = stream.getReader();
  return {
    async next() {
      const result = await reader.read();
      if (result.done) reader.releaseLock();
      return result as IteratorResult<unknown>;
    },
    async return() {
      const cancelled = reader.cancel();
      reader.releaseLock();
      await cancelled;
      return { done: true, value: undefined };
    },
  };
}

async function untilAborted<Result>(
  work: Promise<Result>,
  signal: AbortSignal | undefined,
): Promise<Result> {
  if (!signal) return work;
  const finished = new AbortController();
  const aborted = new Promise<void>((resolve) => {
    if (signal.aborted) resolve();
    signal.addEventListener(
      "abort",
      () => {
        resolve();
      },
      { signal: finished.signal },
    );
  });
  try {
    await Promise.race([work, aborted]);
    signal.throwIfAborted();
    return await work;
  } finally {
    finished.abort(null);
  }
}

/** Checks the options of a stream call. If that fails, nothing will read the source, so it is released. */
export function orRelease<Result>(source: unknown, prepare: () => Result): Result {
  try {
    return prepare();
  } catch (error) {
    abandon(source);
    throw error;
  }
}

/** Releases a source that nothing has read, if it is one. */
export function abandon(source: unknown): void {
  (async () => openTap(source, undefined).release())().catch(() => undefined);
}
