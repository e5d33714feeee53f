import { toBase64 } from "#platform";
import { WddxError } from "../base/errors.js";
import { flattened } from "../base/strings.js";
import { spellDatetime, type Timestamp } from "../scalars/datetime.js";
import { checkColumnNames } from "../values/column-names.js";
import type { StructLabel } from "../values/label.js";
import type { Table } from "../values/model.js";
import type { Dialect, RecordsetRules } from "./dialects.js";
import type { WriteSettings } from "./options.js";
import { checkColumns, nestedCell, refuseTwin } from "./refusals.js";
import type { RecordsetSink, Sink } from "./sink.js";
import { TextOutput } from "./text-output.js";

const SHORT_ARRAY_TAGS = Array.from({ length: 32 }, (_, length) =>
  flattened(`<array length='${length}'>`),
);
/** A value starts inside `<wddxPacket>` and `<data>`. */
const VALUE_LEVEL = 2;

/** Writes a value as the elements of a packet. */
export class PacketSink extends TextOutput implements Sink, RecordsetSink {
  readonly recordsets: RecordsetSink = this;
  readonly takesScopes = true;
  private readonly dialect: Dialect;
  private readonly isIndented: boolean;
  private level = VALUE_LEVEL;
  /** Set inside a recordset that has to follow the DTD. */
  private cellRules: RecordsetRules | undefined = undefined;
  /** For a reader that ignores case: the keys of each open struct, in lower case. */
  private readonly keysSeen: Set<string>[] | undefined;

  /** The start tag of a struct that loses its `type` if it turns out to be empty. */
  private heldTag: string | undefined = undefined;

  constructor(private readonly settings: WriteSettings) {
    super();
    this.dialect = settings.dialect;
    this.isIndented = settings.indent !== "";
    this.keysSeen = settings.foldsKeys === undefined ? undefined : [];
  }

  /** Writes everything that comes before the value. */
  openPacket(): void {
    const { prolog, comment } = this.settings;
    const hasComment = comment !== undefined && this.dialect.hasComment;
    this.write(prolog);
    if (!hasComment && !this.isIndented) {
      this.write("<wddxPacket version='1.0'><header/><data>");
      return;
    }
    this.write("<wddxPacket version='1.0'>");
    this.level = 1;
    if (hasComment) {
      this.open("<header>");
      this.line(`<comment>${this.dialect.escape.comment(comment)}</comment>`);
      this.close("</header>");
    } else {
      this.line("<header/>");
    }
    this.open("<data>");
  }

  /** Writes everything that comes after the value. */
  closePacket(): void {
    if (this.isIndented) this.close("</data>");
    this.close(this.isIndented ? "</wddxPacket>" : "</data></wddxPacket>");
  }

  null(typeName?: string): void {
    this.line(typeName === undefined ? "<null/>" : `<null${this.type(typeName)}/>`);
  }

  boolean(value: boolean, typeName?: string): void {
    if (typeName !== undefined) this.line(`<boolean value='${value}'${this.type(typeName)}/>`);
    else this.line(value ? "<boolean value='true'/>" : "<boolean value='false'/>");
  }

  number(value: number | bigint, spelling?: string, typeName?: string): void {
    if (typeof value === "number" && !Number.isFinite(value)) {
      const reason = `WDDX has no number ${value}. Write null or a string in its place.`;
      throw new WddxError("UNSUPPORTED_VALUE", reason);
    }
    const tag = typeName === undefined ? "<number>" : `<number${this.type(typeName)}>`;
    this.line(tag + this.dialect.number(value, spelling, this.settings.precision) + "</number>");
  }

  string(value: string, typeName?: string): void {
    const tag = typeName === undefined ? "<string>" : `<string${this.type(typeName)}>`;
    this.line(tag + this.dialect.escape.string(value) + "</string>");
  }

  datetime(value: Timestamp, typeName?: string): void {
    const tag = typeName === undefined ? "<dateTime>" : `<dateTime${this.type(typeName)}>`;
    this.line(tag + spellDatetime(value, this.settings) + "</dateTime>");
  }

  binary(value: Uint8Array, typeName?: string): void {
    let text = toBase64(value) || this.dialect.emptyBinary;
    if (this.dialect.wrapsBase64) text = text.replace(/.{1,76}/g, "$&\n");
    if (this.isIndented) text = text.trimEnd();
    this.line(`<binary length='${value.length}'${this.type(typeName)}>${text}</binary>`);
  }

  openArray(length: number, typeName: string | undefined): void {
    if (this.cellRules !== undefined) throw nestedCell(this.cellRules);
    const common = typeName === undefined ? SHORT_ARRAY_TAGS[length] : undefined;
    this.open(common ?? `<array length='${length}'${this.type(typeName)}>`);
  }

  item(): void {
    // Items follow each other with nothing between.
  }

  closeArray(): void {
    this.close("</array>");
  }

  openStruct(label: StructLabel | undefined): void {
    if (this.cellRules !== undefined) throw nestedCell(this.cellRules);
    this.keysSeen?.push(new Set());
    if (label === undefined) this.open("<struct>");
    else if (label.component === undefined) {
      const tag = `<struct${this.type(label.typeName)}>`;
      if (this.dialect.typesEmptyStructs) this.open(tag);
      else this.heldTag = tag;
    } else if (this.dialect.hasComponents && !this.settings.strict) {
      const { md5, name } = label.component;
      const attributes = this.attribute("md5", md5) + this.attribute("name", name);
      this.open(`<component${attributes}${this.type(label.typeName)}>`);
    } else {
      const reason = `Only Lucee reads a component. Copy its members into a struct, or use the standard dialect without strict.`;
      throw new WddxError("UNSUPPORTED_VALUE", reason);
    }
  }

  member(key: string, position: number, scope: string | undefined): void {
    const seen = this.keysSeen?.at(-1);
    if (seen !== undefined) {
      const scoped = scope === undefined ? key : `${scope}.${key}`;
      refuseTwin(seen, scoped, this.settings.foldsKeys);
      seen.add(scoped.toLowerCase());
    }
    if (this.heldTag !== undefined) this.open(this.heldTag);
    this.heldTag = undefined;
    if (this.isIndented || scope !== undefined) {
      if (position > 0) this.close("</var>");
      this.open(`<var${this.attribute("scope", scope)}${this.attribute("name", key)}>`);
      return;
    }
    const tags = this.dialect.memberTags.tagsOf(key);
    this.write(position === 0 ? tags.first : tags.later);
  }

  closeStruct(size: number, label: StructLabel | undefined): void {
    this.keysSeen?.pop();
    if (this.heldTag !== undefined) this.open("<struct>");
    this.heldTag = undefined;
    if (size > 0 && label === undefined && !this.isIndented) {
      this.write("</var></struct>");
      return;
    }
    if (size > 0) this.close("</var>");
    this.close(label?.component === undefined ? "</struct>" : "</component>");
  }

  openRecordset({ names, columns, typeName }: Table): void {
    if (this.cellRules !== undefined) throw nestedCell(this.cellRules);
    checkColumnNames(names);
    const rules = this.settings.recordsetRules;
    if (rules !== undefined) checkColumns(names, rules);
    this.cellRules = rules?.needsSimpleCells ? rules : undefined;
    const attributes = this.attribute("fieldNames", names.join(",")) + this.type(typeName);
    this.open(`<recordset rowCount='${columns[0]?.length ?? 0}'${attributes}>`);
  }

  openColumn(name: string): void {
    this.open(`<field${this.attribute("name", name)}>`);
  }

  closeColumn(): void {
    this.close("</field>");
  }

  closeRecordset(): void {
    this.cellRules = undefined;
    this.close("</recordset>");
  }

  private type(typeName: string | undefined): string {
    return this.attribute("type", typeName);
  }

  private attribute(name: string, value: string | undefined): string {
    return value === undefined ? "" : ` ${name}='${this.dialect.escape.name(value)}'`;
  }

  private line(text: string): void {
    this.write(this.isIndented ? `\n${this.settings.indent.repeat(this.level)}${text}` : text);
  }

  private open(tag: string): void {
    this.line(tag);
    this.level++;
  }

  private close(tag: string): void {
    this.level--;
    this.line(tag);
  }
}
