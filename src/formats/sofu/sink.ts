import { toBase64 } from "#platform";
import { optionalFunction } from "../../base/arguments.js";
import { flagOf, optionNames } from "../../base/option-names.js";
import { createWarning, type WarningListener } from "../../base/warnings.js";
import { formatAsText, type DateForm, type Timestamp } from "../../scalars/datetime.js";
import { isPlainObject } from "../../values/model.js";
import { resolveWalkOptions, type WalkOptions } from "../../write/options.js";
import type { Sink } from "../../write/sink.js";
import { Walk } from "../../write/walk.js";

/** The options of turning plain data into a tree. */
export interface TreeOptions extends Omit<WalkOptions, "classes"> {
  /** Orders the keys of plain objects by code point, as Data::Sofu does. A `Map` keeps its order. */
  sortKeys?: boolean | undefined;
  /**
   * Receives a warning for each number, boolean, date and binary, because Sofu stores them as
   * strings.
   */
  onWarning?: WarningListener | undefined;
}

const checkNames = optionNames(
  "sortKeys onWarning comments format layout encoding bom byteOrder mark",
);

/** Reduces any value to what Sofu has: strings, lists, maps and `UNDEF`. */
export abstract class SofuSink implements Sink {
  readonly walk: Walk;
  /** The key of the next value, if it is in a map. */
  protected key: string | undefined = undefined;
  /** The object that the next list or map stands for. */
  protected source: object = {};

  constructor(
    private readonly options: TreeOptions | undefined,
    private readonly dates?: DateForm,
  ) {
    checkNames(options);
    flagOf("sortKeys", options?.sortKeys);
    optionalFunction("onWarning", options?.onWarning);
    this.walk = new Walk(this, resolveWalkOptions(options));
  }

  abstract null(): void;
  abstract string(value: string): void;
  abstract openArray(length: number): void;
  abstract openStruct(): void;
  abstract closeArray(): void;

  adopt(source: object): boolean {
    this.source = source;
    if (!this.options?.sortKeys || !isPlain(source)) return false;
    this.walk.enterStruct(source, Object.keys(source).sort(byCodePoint));
    return true;
  }

  boolean(value: boolean): void {
    this.asText("boolean", String(value));
  }

  number(value: number | bigint, spelling?: string): void {
    this.asText("number", spelling ?? (Object.is(value, -0) ? "-0" : String(value)));
  }

  datetime(value: Timestamp): void {
    this.asText("date", formatAsText(value, this.dates));
  }

  binary(value: Uint8Array): void {
    this.asText("binary", toBase64(value));
  }

  item(): void {
    this.key = undefined;
  }

  member(key: string): void {
    this.key = key;
  }

  closeStruct(): void {
    this.closeArray();
  }

  private asText(kind: string, text: string): void {
    this.options?.onWarning?.(
      createWarning("VALUE_CHANGED", `Sofu has only strings, so a ${kind} is written as text.`, {
        path: this.walk.path(),
      }),
    );
    this.string(text);
  }
}

function isPlain(value: object): boolean {
  const { toWddx, toJSON } = value as Record<string, unknown>;
  const hasHook = typeof toWddx === "function" || typeof toJSON === "function";
  return !hasHook && isPlainObject(value);
}

function byCodePoint(left: string, right: string): number {
  let index = 0;
  while (index < left.length && left[index] === right[index]) index++;
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1);
}
