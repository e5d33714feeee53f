import { expectPath } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { tooLarge } from "../base/limits.js";
import type { WddxPath } from "../base/path.js";
import { wording, theOption } from "../base/wording.js";
import type { WddxValue } from "../objects/value.js";
import type { Consumer } from "../read/frame.js";
import { PLAIN_MODELS } from "../read/models.js";
import { resolveReadOptions, type ParseOptions, type ReadSettings } from "../read/options.js";
import { revive } from "../read/revive.js";
import type { ReadModel } from "../read/scalar-element.js";
import { validate, type SchemaOption } from "../read/standard-schema.js";
import type { Tag } from "../read/tag.js";
import { ChunkReader } from "./chunk-reader.js";
import { chunksOf, orRelease, type AbortOptions, type WddxSource } from "./source.js";

/** The options of `readItems`. Here `maxBytes` limits one item, not the whole input. */
export interface ReadItemsOptions extends ParseOptions, AbortOptions {
  /** The path of the array, such as `["orders"]`. Default: the packet's top-level value. */
  path?: WddxPath | undefined;
}

/**
 * Extra bytes allowed for the markup between two items, while an item's own size is not yet known.
 */
const MARKUP_ALLOWANCE = 16 * 1024;

/**
 * Yields the items of an array as they arrive, using constant memory. Only a loop that ends without
 * an error shows that the packet was complete. A recordset cannot be streamed, because WDDX stores
 * it by column.
 */
export async function* readItems<Item = WddxValue>(
  source: WddxSource,
  options?: ReadItemsOptions & SchemaOption<Item>,
): AsyncGenerator<Item, void> {
  const settings = orRelease(source, () => resolveReadOptions(options, true));
  const model = PLAIN_MODELS[settings.recordset];
  const path = options?.path ?? [];
  const reader = orRelease(source, () => new ItemReader(model, settings, path));
  const { schema } = settings;
  let index = -1;
  for await (const batch of reader.batches(chunksOf(source, options?.signal))) {
    for (const item of batch) {
      options?.signal?.throwIfAborted();
      const revived = revive(item, settings, String(++index));
      if (revived === undefined) continue;
      yield (schema ? await validate(revived, schema, [...path, index]) : revived) as Item;
    }
  }
}

/** Takes the items of one array out of a packet as it is read, and drops all other values. */
export class ItemReader<Value> {
  onFound: ((tag: Tag) => void) | undefined;
  private isFound = false;
  private readonly chunks: ChunkReader<Value>;
  private items: Value[] = [];
  /** The offset up to which values have been yielded or dropped. */
  private releasedTo = 0;
  /** The depths at which a value on the array's path has been closed. */
  private readonly completed = new Set<number>();

  constructor(
    model: ReadModel<Value>,
    private readonly settings: ReadSettings,
    private readonly path: WddxPath,
  ) {
    expectPath(path);
    this.chunks = new ChunkReader(model, { ...settings, maxBytes: Infinity });
    this.chunks.builder.divert = (tag, outer) => this.divert(tag, outer);
  }

  /** The comment in the packet's header, once that has been read. */
  get comment(): string | undefined {
    return this.chunks.builder.comment;
  }

  /**
   * Yields the items that each chunk completes. Items that precede an error are yielded before it
   * is thrown.
   */
  async *batches(chunks: AsyncIterable<string | Uint8Array>): AsyncGenerator<Value[], void> {
    try {
      for await (const chunk of chunks) {
        this.chunks.write(chunk);
        if (this.items.length > 0) yield this.items.splice(0);
        const { report, source } = this.chunks;
        const { length } = source;
        if (length - this.releasedTo > this.settings.maxBytes + MARKUP_ALLOWANCE) {
          throw report
            .at(length, length)
            .error("LIMIT_EXCEEDED", tooLarge(this.settings.maxBytes, "One item"));
        }
      }
      this.chunks.end();
    } finally {
      if (this.items.length > 0) yield this.items.splice(0);
    }
    if (this.isFound) return;
    const reason = wording`The packet has no array there. Name the array with ${theOption("path")}.`;
    throw new WddxError("INVALID_STRUCTURE", reason, { path: this.path });
  }

  private divert(tag: Tag, outer: Consumer<Value> | undefined): Consumer<Value> | undefined {
    const { builder, report } = this.chunks;
    if (tag.element === "data") return this.drop;
    if (outer !== this.drop) return undefined;
    if (tag.role !== "container" || !this.isAt(builder.path())) return this.drop;
    if (tag.element === "recordset") {
      const reason = "A recordset is stored by column, so its rows cannot stream. Use parseStream.";
      throw report.error("INVALID_STRUCTURE", reason);
    }
    if (tag.element !== "array") return this.drop;
    if (this.isFound || this.completed.has(0)) throw this.ambiguous();
    this.isFound = true;
    this.onFound?.(tag);
    return this.keep;
  }

  private isAt(path: WddxPath): boolean {
    return path.length === this.path.length && this.leadsThrough(path);
  }

  private leadsThrough(path: WddxPath): boolean {
    const isSame = (step: string | number, index: number) =>
      String(step) === String(this.path[index]);
    return path.length <= this.path.length && path.every(isSame);
  }

  private ambiguous(): WddxError {
    const reason =
      "More than one value has this path, so the array cannot stream. Use parseStream.";
    return this.chunks.report.error("INVALID_STRUCTURE", reason);
  }

  private readonly drop: Consumer<Value> = () => {
    const { builder, report } = this.chunks;
    this.releasedTo = report.end;
    const path = builder.path();
    // Each value on the array's path must occur once. A duplicate would replace the array or be
    // merged with it.
    if (!this.leadsThrough(path) || (!this.isFound && path.length > 0)) return;
    if (this.completed.has(path.length)) throw this.ambiguous();
    this.completed.add(path.length);
  };

  private readonly keep: Consumer<Value> = (item) => {
    const { report } = this.chunks;
    // Report a guessed encoding before yielding an item that depends on the guess.
    report.flushGuess(report.end);
    if (report.end - report.start > this.settings.maxBytes) {
      throw report.error("LIMIT_EXCEEDED", tooLarge(this.settings.maxBytes, "One item"));
    }
    this.releasedTo = report.end;
    this.items.push(item);
  };
}
