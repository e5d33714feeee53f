import { WddxError } from "../base/errors.js";
import { MOST_MEMBERS, tooMany } from "../base/limits.js";
import { quote } from "../base/printable.js";
import { NODE_MODEL, type StoredValue } from "../objects/node.js";
import { WddxRecordset } from "../objects/recordset.js";
import type { ReadModel } from "../read/scalar-element.js";
import { hasOtherDayInUtc, type Timestamp } from "../scalars/datetime.js";
import { EXACT_DIGITS } from "../scalars/number.js";
import type { StructLabel } from "../values/label.js";
import type { Table } from "../values/model.js";
import { CompactStruct } from "./compact-struct.js";
import type { Feature } from "./features.js";
import type { ReadHints } from "./format.js";
import { StringPool } from "./string-pool.js";

/**
 * Builds a packet's values for conversion: plain values, or data objects where a plain value would
 * lose detail. It also records which features occur. If the output supports them all, as it usually
 * does, the value need not be scanned for losses.
 */
export class PacketModel implements ReadModel {
  readonly keepsSpellings: boolean;
  readonly mayHave: Partial<Record<Feature, boolean>> = {
    number: false,
    boolean: false,
    listLikeStruct: true,
  };
  private readonly strings = new StringPool();

  constructor(private readonly hints?: ReadHints) {
    this.keepsSpellings = hints?.normalizesNumbers !== true;
  }

  null(typeName?: string): unknown {
    return NODE_MODEL.null(this.noteType(typeName));
  }

  boolean(value: boolean, typeName?: string): unknown {
    this.mayHave.boolean = true;
    return NODE_MODEL.boolean(value, this.noteType(typeName));
  }

  number(value: number | bigint, spelling?: string, typeName?: string): unknown {
    this.mayHave.number = true;
    const kept =
      this.keepsSpellings || (spelling?.length ?? 0) > EXACT_DIGITS ? spelling : undefined;
    if (kept !== undefined) this.mayHave.longDecimal = true;
    return NODE_MODEL.number(value, kept, this.noteType(typeName));
  }

  string(value: string, typeName?: string): unknown {
    return NODE_MODEL.string(this.strings.share(value), this.noteType(typeName));
  }

  datetime(value: Timestamp, typeName?: string): unknown {
    const { mayHave } = this;
    mayHave.date = true;
    if (value.offset) mayHave.offset = true;
    if (value.offset && hasOtherDayInUtc(value)) mayHave.localDay = true;
    if (value.fraction) mayHave.milliseconds = mayHave.microseconds = mayHave.nanoseconds = true;
    return NODE_MODEL.datetime(value, this.noteType(typeName));
  }

  binary(value: Uint8Array, typeName?: string): unknown {
    this.mayHave.binary = true;
    return NODE_MODEL.binary(value, this.noteType(typeName));
  }

  array(items: unknown[], typeName?: string): unknown {
    return typeName === undefined
      ? items
      : NODE_MODEL.array(items as StoredValue[], this.noteType(typeName));
  }

  newStruct(): CompactStruct {
    return new CompactStruct();
  }

  setMember(struct: CompactStruct, key: string, value: unknown): void {
    if (struct.count >= MOST_MEMBERS)
      throw new WddxError("LIMIT_EXCEEDED", `${tooMany(MOST_MEMBERS)} See the key ${quote(key)}.`);
    struct.set(key, value);
  }

  finishStruct(struct: CompactStruct, label: StructLabel | undefined): unknown {
    if (label === undefined) return struct.value;
    if (label.component !== undefined) this.mayHave.component = true;
    if (this.noteType(label.typeName) !== undefined) this.mayHave.typedEmptyStruct = true;
    return NODE_MODEL.finishStruct(struct.toDataObject(), label);
  }

  recordset(table: Table): unknown {
    this.mayHave.recordset = true;
    if (table.columns[0]?.length === 0) this.mayHave.emptyRecordset = true;
    this.noteType(table.typeName);
    // No writer needs the types of the columns, and finding them means visiting every cell.
    return WddxRecordset.fromTable(table, this.hints?.isLazy ? () => undefined : undefined);
  }

  private noteType(typeName: string | undefined): string | undefined {
    if (typeName !== undefined) this.mayHave.typeName = true;
    return typeName;
  }
}
