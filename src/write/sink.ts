import type { StructLabel } from "../values/label.js";
import type { ScalarVisitor, Table } from "../values/model.js";

/** Receives a value from the walk, piece by piece, and turns it into some output. */
export interface Sink extends ScalarVisitor<void> {
  openArray(length: number, typeName: string | undefined): void;
  /** Comes before each item of an array and each cell of a column. */
  item?(index: number): void;
  closeArray(): void;
  openStruct(label: StructLabel | undefined): void;
  /** Comes before each member's value. */
  member(key: string, position: number, scope: string | undefined): void;
  closeStruct(size: number, label: StructLabel | undefined): void;
  /**
   * The methods for recordsets. If they are missing, the sink receives a recordset as an array of
   * structs.
   */
  readonly recordsets?: RecordsetSink | undefined;
  /** Whether a Lucee component arrives by scope, with the members that other scopes hide. */
  readonly takesScopes?: boolean;
  /**
   * Called for each object before it is walked. Returns true if the sink has handled the object
   * itself.
   */
  adopt?(source: object): boolean;
}

/** The part of a sink that takes recordsets by column. */
export interface RecordsetSink {
  openRecordset(table: Table): void;
  openColumn(name: string): void;
  /** Without these, a column is closed as an array, and a recordset as a struct. */
  closeColumn?(): void;
  closeRecordset?(): void;
}
