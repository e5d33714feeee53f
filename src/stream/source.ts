import { invalidArgument } from "../base/arguments.js";
import { bytesOf, expectInput, type WddxInput } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";

/**
 * The input of a streaming function: chunks of bytes, chunks of text, or the whole input at once.
 */
export type WddxSource =
  | WddxInput
  | Iterable<WddxInput>
  | AsyncIterable<WddxInput>
  | ReadableStream<Uint8Array>
  | ReadableStream<string>;

/** The option for cancelling, which every streaming function accepts. */
export interface AbortOptions {
  /** Cancels the call and closes the source. The call then fails with the signal's reason. */
  signal?: AbortSignal | undefined;
}

/** An iterator over any kind of source, which can also close that source. */
export interface SourceIterator {
  next(): Promise<IteratorResult<unknown>>;
  /**
   * Closes the source, unless it has ended. Errors are ignored, because they would hide the
   * original error.
   */
  release(): Promise<void>;
}

/**
 * A large chunk is parsed in slices of this length, so that items are yielded and limits are
 * checked early. V8 could treat a longer string as a large object, and map new memory for each one.
 */
const SLICE_LENGTH = 32 * 1024;

/** Checks the `signal` option. */
export function expectSignal(signal: AbortSignal | undefined): void {
  if (signal && !("throwIfAborted" in Object(signal)))
    throw invalidArgument("signal", "an AbortSignal", signal);
}

/** Starts iterating over an iterable, an async iterable, a Node stream or a web stream. */
export function iterateSource(source: unknown, signal: AbortSignal | undefined): SourceIterator {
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
      // A generator that is stuck in `next` would not finish `return` either, so do not wait for
      // it.
      if (!wasWaiting) await returned;
    },
  };
}

/** Yields the chunks of a source, and splits large ones. Leaving the loop closes the source. */
export async function* chunksOf(
  source: unknown,
  signal: AbortSignal | undefined,
): AsyncGenerator<string | Uint8Array, void> {
  const isWhole = typeof source === "string" || bytesOf(source) !== undefined;
  const iterator = orRelease(source, () => iterateSource(isWhole ? [source] : source, signal));
  try {
    for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
      const chunk = expectInput(next.value);
      for (let start = 0; start < chunk.length; start += SLICE_LENGTH) {
        const end = start + SLICE_LENGTH;
        if (chunk.length <= SLICE_LENGTH) yield chunk;
        else yield typeof chunk === "string" ? chunk.slice(start, end) : chunk.subarray(start, end);
        signal?.throwIfAborted();
      }
    }
  } finally {
    await iterator.release();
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
    signal.addEventListener("abort", () => resolve(), { signal: finished.signal });
  });
  try {
    await Promise.race([work, aborted]);
    signal.throwIfAborted();
    return await work;
  } finally {
    finished.abort(null);
  }
}

/**
 * Runs `prepare`, which validates options. If it throws, the source is closed, because nothing will
 * read it.
 */
export function orRelease<Result>(source: unknown, prepare: () => Result): Result {
  try {
    return prepare();
  } catch (error) {
    releaseUnread(source);
    throw error;
  }
}

/** Closes a source that has not been read. An argument that is not a source is ignored. */
export function releaseUnread(source: unknown): void {
  (async () => iterateSource(source, undefined).release())().catch(() => undefined);
}
