import { WddxError } from "../base/errors.js";
import { tooLarge } from "../base/limits.js";
import type { WddxPath } from "../base/path.js";
import { LOSSES, type Capabilities, type Feature } from "../formats/features.js";
import type { ParsedInput } from "../formats/format.js";
import { NOTES, PhpEnum, PhpOpaque } from "../formats/php-serialize/kept.js";
import { WddxRecordset } from "../objects/recordset.js";
import { hasOtherDayInUtc, type Timestamp } from "../scalars/datetime.js";
import { isExactly } from "../scalars/number.js";
import type { StructLabel } from "../values/label.js";
import type { Sink } from "../write/sink.js";
import { Walk } from "../write/walk.js";

/** A date has each of these features if its fraction has more than the given number of digits. */
const FRACTIONS = [
  ["milliseconds", 0],
  ["microseconds", 3],
  ["nanoseconds", 6],
] as const;

/** The approximate size of the markup around one value. */
const BYTES_PER_VALUE = 24;
const STEPS_BETWEEN_CHECKS = 16;

/**
 * Scans a value for features that the output format lacks. It visits each shared container only
 * once.
 */
export class FeatureScanner implements Sink {
  /** The unsupported features that were found, each with the path of its first occurrence. */
  readonly features = new Map<Feature, WddxPath>();
  /** The first number that the output would round. */
  rounded: WddxPath | undefined;
  private readonly wanted = new Set<Feature>();
  /** The features that the output does not hold. */
  private readonly lacked: ReadonlySet<Feature>;
  /** Whether containers may be shared. If not, they need not be tracked. */
  private mayShare = false;
  private isPhp = false;
  private walk!: Walk;
  private readonly sizes = new Map<object, number>();
  private readonly open: { source: object | undefined; sizeBefore: number; isListLike: boolean }[] =
    [];
  private source: object | undefined;
  /**
   * The estimated output size so far, and how much of it is text and how much is repeated
   * containers.
   */
  private size = 0;
  private text = 0;
  private repeated = 0;

  constructor(private readonly capabilities: Capabilities) {
    const lacked = new Set(Object.keys(LOSSES) as Feature[]);
    for (const feature of capabilities.supports) lacked.delete(feature);
    // Only text in UTC shows another day.
    if (!lacked.has("date") || !lacked.has("offset")) lacked.delete("localDay");
    this.lacked = lacked;
  }

  /** Resets, then scans a value for features that the output lacks. */
  run({ value, mayShare = false, mayHave, original }: ParsedInput): this {
    const { wanted } = this;
    if (wanted.size > 0) wanted.clear();
    // A packet has few features, and `migrate` checks millions of packets.
    const possible = (mayHave && Object.keys(mayHave)) ?? this.lacked;
    for (const feature of possible as Iterable<Feature>)
      if (this.lacked.has(feature) && mayHave?.[feature] !== false) wanted.add(feature);
    if (this.features.size > 0) this.features.clear();
    if (this.sizes.size > 0) this.sizes.clear();
    this.rounded = undefined;
    this.size = this.text = this.repeated = 0;
    this.mayShare = mayShare;
    this.isPhp = original?.family === "php";
    if (this.isDone) return this;
    this.open.length = 0;
    this.walk = new Walk(this, { maxDepth: Infinity });
    this.walk.start(value);
    while (!this.isDone && this.walk.advance(STEPS_BETWEEN_CHECKS));
    return this;
  }

  /** Whether scanning the rest of the value could find nothing new. */
  private get isDone(): boolean {
    const mayRound = this.capabilities.rounding !== undefined && this.rounded === undefined;
    return this.wanted.size === 0 && !this.mayShare && !mayRound;
  }

  /**
   * Throws if the value would exceed `maxBytes` once each reference is replaced by a copy.
   * `keepsContainers` means that the output has references for containers, but it still copies
   * strings.
   */
  checkExpansion(maxBytes: number, keepsContainers = false): void {
    const expansion = this.text + (keepsContainers ? 0 : this.repeated);
    if (!this.mayShare || expansion <= maxBytes) return;
    throw new WddxError(
      "LIMIT_EXCEEDED",
      tooLarge(maxBytes, "With its references written out, the value"),
    );
  }

  adopt(source: object): boolean {
    this.source = source;
    if (source instanceof WddxRecordset) {
      this.note("recordset");
      this.typed(source.typeName);
      if (source.numRows === 0 && source.numColumns > 0) this.note("emptyRecordset");
    }
    if (!this.mayShare) return false;
    if (source instanceof PhpEnum) this.note("phpEnum");
    if (source instanceof PhpOpaque) this.note("phpOpaque");
    const members = [...(NOTES.get(source)?.members.values() ?? [])];
    if (members.some(({ wireKey }) => typeof wireKey === "object" && wireKey[0] === 0))
      this.note("phpVisibility");
    const size = this.sizes.get(source);
    if (size === undefined) return false;
    // A container that is still open has no size yet. That is a cycle, which writers refuse.
    if (size > 0) this.note("sharing");
    this.size += size;
    this.repeated += size;
    return true;
  }

  null(typeName?: string): void {
    this.scalar(0, typeName);
  }

  boolean(_value: boolean, typeName?: string): void {
    this.note("boolean");
    this.scalar(0, typeName);
  }

  number(value: number | bigint, spelling?: string, typeName?: string): void {
    const { rounding } = this.capabilities;
    this.note("number");
    // Skip a number that is out of range, because the writer has a better error for it.
    const isInRange = typeof value === "number" && Math.abs(value) <= 1.7e308;
    if (rounding && isInRange && Number(rounding.format(value)) !== value)
      this.rounded ??= this.walk.path();
    const mayBeLong = spelling !== undefined && this.wanted.has("longDecimal");
    if (mayBeLong && !isExactly(value, spelling)) this.note("longDecimal");
    this.scalar(0, typeName);
  }

  string(value: string, typeName?: string): void {
    this.scalar(value.length, typeName);
  }

  datetime(value: Timestamp, typeName?: string): void {
    const { fraction = "", offset } = value;
    const digits = fraction === "" ? 0 : fraction.replace(/0+$/, "").length;
    this.note("date");
    if (offset) this.note("offset");
    if (hasOtherDayInUtc(value)) this.note("localDay");
    const lacked = FRACTIONS.find(
      ([feature, above]) => digits > above && !this.capabilities.supports.includes(feature),
    );
    if (lacked !== undefined) this.note(lacked[0]);
    this.scalar(0, typeName);
  }

  binary(value: Uint8Array, typeName?: string): void {
    this.note(this.isPhp ? "phpBytes" : "binary");
    this.scalar(value.length, typeName);
  }

  openArray(_length: number, typeName: string | undefined): void {
    const { source } = this;
    this.open.push({ source, sizeBefore: this.size, isListLike: true });
    if (this.mayShare && source !== undefined) this.sizes.set(source, 0);
    this.scalar(0, typeName);
  }

  closeArray(): void {
    const { source, sizeBefore = 0 } = this.open.pop() ?? {};
    if (this.mayShare && source !== undefined) this.sizes.set(source, this.size - sizeBefore);
  }

  openStruct(label: StructLabel | undefined): void {
    if (label?.component !== undefined) this.note("component");
    this.openArray(0, label?.typeName);
  }

  member(key: string, position: number): void {
    const struct = this.open[this.open.length - 1];
    if (struct?.isListLike) struct.isListLike = key === String(position);
    this.size += key.length;
  }

  closeStruct(size: number, label: StructLabel | undefined): void {
    // An output without `typeName` has already warned about all type attributes.
    const isTyped =
      label?.typeName !== undefined && this.capabilities.supports.includes("typeName");
    if (size === 0 && isTyped) this.note("typedEmptyStruct");
    const { isListLike, source } = this.open[this.open.length - 1] ?? {};
    if (isListLike) this.note(source instanceof Map ? "listLikeMap" : "listLikeStruct");
    this.closeArray();
  }

  private scalar(length: number, typeName: string | undefined): void {
    this.size += BYTES_PER_VALUE + length;
    this.text += length;
    this.typed(typeName);
  }

  private typed(typeName: string | undefined): void {
    if (typeName !== undefined) this.note("typeName");
  }

  private note(feature: Feature): void {
    if (this.wanted.delete(feature)) this.features.set(feature, this.walk.path());
  }
}
