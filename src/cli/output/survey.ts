import { WddxError } from "../../base/errors.js";
import { tooLarge } from "../../base/limits.js";
import type { WddxPath } from "../../base/path.js";
import { NOTES, PhpEnum, PhpOpaque } from "../../formats/php-serialize/kept.js";
import { WddxRecordset } from "../../objects/recordset.js";
import type { Timestamp } from "../../scalars/datetime.js";
import { EXACT_DIGITS, spellAsPerl } from "../../scalars/number.js";
import type { StructLabel } from "../../values/label.js";
import type { Sink } from "../../write/sink.js";
import { Walk } from "../../write/walk.js";

/** Something that only some formats can hold. */
export type Feature =
  | "typeName"
  | "component"
  | "emptyRecordset"
  | "sharing"
  | "enum"
  | "opaque"
  | "visibility"
  | "bytes"
  | "longDecimal"
  | "sixteenDigits"
  | "fraction"
  | "longFraction";

/** About what the markup around one value takes. */
const BYTES_PER_VALUE = 24;

/** Looks a value over before it is converted, visiting each shared part only once. */
export class Survey implements Sink {
  /** The features met, each with its first path. */
  readonly features = new Map<Feature, WddxPath>();
  private readonly walk = new Walk(this, { maxDepth: Infinity });
  private readonly sizes = new Map<object, number>();
  private readonly open: { source: object | undefined; sizeBefore: number }[] = [];
  private source: object | undefined;
  /** The estimated size of all so far, and of two parts of that: text, and repeated containers. */
  private size = 0;
  private text = 0;
  private repeated = 0;

  /** `mayShare` is false for formats without references, which saves remembering each container. */
  constructor(
    value: unknown,
    private readonly mayShare: boolean,
  ) {
    this.walk.run(value);
  }

  /**
   * Refuses a value that would pass `maxBytes` with a copy in place of each reference. Even an
   * output that `keepsContainers` shared has copies of strings.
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
      this.typed(source.typeName);
      if (source.numRows === 0 && source.numColumns > 0) this.note("emptyRecordset");
    }
    if (!this.mayShare) return false;
    if (source instanceof PhpEnum) this.note("enum");
    if (source instanceof PhpOpaque) this.note("opaque");
    const members = [...(NOTES.get(source)?.members.values() ?? [])];
    if (members.some(({ wireKey }) => typeof wireKey === "object" && wireKey[0] === 0))
      this.note("visibility");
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
    this.scalar(0, typeName);
  }

  number(value: number | bigint, spelling?: string, typeName?: string): void {
    // Fewer characters than this cannot be more than 15 digits.
    const isLong =
      typeof value === "number" &&
      Math.abs(value) <= 1.7e308 &&
      String(value).length > EXACT_DIGITS;
    if (isLong && Number(spellAsPerl(value)) !== value) this.note("sixteenDigits");
    if (spelling !== undefined && digitsOf(spelling) !== digitsOf(String(value)))
      this.note("longDecimal");
    this.scalar(0, typeName);
  }

  string(value: string, typeName?: string): void {
    this.scalar(value.length, typeName);
  }

  datetime({ fraction = "" }: Timestamp, typeName?: string): void {
    if (/[1-9]/.test(fraction)) this.note("fraction");
    if (/[1-9]/.test(fraction.slice(3))) this.note("longFraction");
    this.scalar(0, typeName);
  }

  binary(value: Uint8Array, typeName?: string): void {
    // Only serialize() has both references and bytes, and there they are strings.
    if (this.mayShare) this.note("bytes");
    this.scalar(value.length, typeName);
  }

  openArray(_length: number, typeName: string | undefined): void {
    const { source } = this;
    this.open.push({ source, sizeBefore: this.size });
    if (this.mayShare && source !== undefined) this.sizes.set(source, 0);
    this.scalar(0, typeName);
  }

  item(): void {
    // An index takes no room.
  }

  closeArray(): void {
    const { source, sizeBefore = 0 } = this.open.pop() ?? {};
    if (this.mayShare && source !== undefined) this.sizes.set(source, this.size - sizeBefore);
  }

  openStruct(label: StructLabel | undefined): void {
    if (label?.component !== undefined) this.note("component");
    this.openArray(0, label?.typeName);
  }

  member(key: string): void {
    this.size += key.length;
  }

  closeStruct(): void {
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
    if (!this.features.has(feature)) this.features.set(feature, this.walk.path());
  }
}

/** The significant digits of a number's text. */
function digitsOf(text: string): string {
  return /[1-9](?:\d*[1-9])?/.exec(text.replace(/e.*|\./gi, ""))?.[0] ?? "";
}
