import { toBase64 } from "#platform";
import { WddxError } from "../base/errors.js";
import { Literal } from "../base/literal.js";
import { formatDatetime, type Timestamp } from "../scalars/datetime.js";
import { checkColumnNames } from "../values/column-names.js";
import type { StructLabel } from "../values/label.js";
import { WIDEST_RECORD, type Table } from "../values/model.js";
import type { KeyFolding, RecordsetRules } from "./dialects.js";
import { BEFORE_A_TYPE, BEFORE_ANY_KEY } from "./named-tags.js";
import type { WriteSettings } from "./options.js";
import { Output } from "./output.js";
import { checkColumns, foldNewKey, nestedCell } from "./dialect-checks.js";
import type { RecordsetSink, Sink } from "./sink.js";
import type { XmlEscapes } from "./xml-escapes.js";

const literal = (text: string) => new Literal(text);
const [VAR_START, VAR_END, TYPED_START, ATTRIBUTE_END] = [
  "<var name='",
  "</var>",
  "<struct type='",
  "'>",
];
const PLAIN_OPENING = literal("<wddxPacket version='1.0'><header/><data>");
const PLAIN_CLOSING = literal("</data></wddxPacket>");
const [NULL, TRUE, FALSE] = ["<null/>", "<boolean value='true'/>", "<boolean value='false'/>"].map(
  literal,
) as [Literal, Literal, Literal];
const NUMBER = tagsOf("number");
const STRING = tagsOf("string");
const DATETIME = tagsOf("dateTime");
const STRUCT = tagsOf("struct");
const TYPED_STRUCT = literal(TYPED_START);
const ARRAY = { start: literal("<array length='"), end: literal("</array>") };
const VAR = { start: literal(VAR_START), end: literal(VAR_END) };
const LAST_MEMBER_END = literal("</var></struct>");
const LAST_QUOTE = literal(ATTRIBUTE_END);
/** A value starts inside `<wddxPacket>` and `<data>`. */
const VALUE_LEVEL = 2;

function namedTag(start: string, name: string): Literal {
  return literal(start + name + ATTRIBUTE_END);
}

function tagsOf(name: string): { name: string; start: Literal; end: Literal } {
  return { name, start: literal(`<${name}>`), end: literal(`</${name}>`) };
}

/** Writes a value as the elements of a packet. */
export class PacketSink extends Output implements Sink, RecordsetSink {
  readonly recordsets: RecordsetSink = this;
  readonly takesScopes = true;
  private readonly escapes: XmlEscapes;
  private readonly isIndented: boolean;
  /**
   * Whether a member may need extra work: indentation, a check of its key, or a pending `type`
   * attribute.
   */
  private readonly checksMembers: boolean;
  private level = VALUE_LEVEL;
  /** Set inside a recordset whose cells have to be simple. */
  private cellRules: RecordsetRules | undefined = undefined;
  /** The case-folded keys of each open struct, if the target parser ignores case. */
  private readonly keysSeen: Set<string>[] | undefined;
  /** The `type` of a struct whose start tag is delayed until it is known whether it has members. */
  private pendingType: string | undefined = undefined;
  private lastKey = BEFORE_ANY_KEY;

  constructor(
    readonly settings: WriteSettings,
    isForString = false,
  ) {
    super(isForString);
    this.escapes = settings.dialect.escapes();
    this.isIndented = settings.indent !== "";
    this.keysSeen = settings.keyFolding === undefined ? undefined : [];
    this.checksMembers =
      this.isIndented || this.keysSeen !== undefined || !settings.dialect.typesEmptyStructs;
  }

  /** Writes everything that comes before the value. */
  openPacket(): void {
    const { prolog, comment, dialect } = this.settings;
    const hasComment = comment !== undefined && dialect.hasComment;
    if (prolog !== "") this.write(prolog);
    if (!hasComment && !this.isIndented) {
      this.putLong(PLAIN_OPENING);
      return;
    }
    this.write("<wddxPacket version='1.0'>");
    this.level = 1;
    if (hasComment) {
      this.open("header");
      this.line(0, "<comment>");
      this.writeEscaped(comment, this.escapes.comment);
      this.write("</comment>");
      this.line(-1, "</header>");
    } else {
      this.line(0, "<header/>");
    }
    this.open("data");
  }

  /** Writes everything that comes after the value. */
  closePacket(): void {
    if (!this.isIndented) this.putLong(PLAIN_CLOSING);
    else for (const tag of ["</data>", "</wddxPacket>"]) this.line(-1, tag);
  }

  null(typeName?: string): void {
    if (typeName === undefined) this.begin(0, NULL);
    else this.tag("null", { type: typeName }, "/>");
  }

  boolean(value: boolean, typeName?: string): void {
    if (typeName === undefined && !this.isIndented) this.putLong(value ? TRUE : FALSE);
    else this.tag("boolean", { value: String(value), type: typeName }, "/>");
  }

  number(value: number | bigint, spelling?: string, typeName?: string): void {
    const { dialect, precision } = this.settings;
    this.startScalar(NUMBER, typeName);
    // Every dialect formats these numbers the same way.
    const isPlain = typeof value === "number" && spelling === undefined && precision < 0;
    if (!isPlain || !this.writeShortDecimal(value))
      this.write(dialect.number(finite(value), spelling, precision));
    this.put(NUMBER.end);
  }

  string(value: string, typeName?: string): void {
    this.startScalar(STRING, typeName);
    this.writeEscaped(value, this.escapes.string);
    this.put(STRING.end);
  }

  datetime(value: Timestamp, typeName?: string): void {
    this.startScalar(DATETIME, typeName);
    this.write(formatDatetime(value, this.settings));
    this.put(DATETIME.end);
  }

  binary(value: Uint8Array, typeName?: string): void {
    const { wrapsBase64, emptyBinary } = this.settings.dialect;
    this.tag("binary", { length: String(value.length), type: typeName }, ">");
    if (value.length === 0) this.write(emptyBinary);
    else if (!wrapsBase64) this.writeBase64(value);
    else this.write(toBase64(value).replace(/.{76}(?!$)/g, "$&\n") + (this.isIndented ? "" : "\n"));
    this.write("</binary>");
  }

  openArray(length: number, typeName: string | undefined): void {
    if (this.cellRules !== undefined) throw nestedCell(this.cellRules);
    if (typeName !== undefined) {
      this.open("array", { length: String(length), type: typeName });
      return;
    }
    this.begin(1, ARRAY.start);
    if (!this.writeShortDecimal(length)) this.write(String(length));
    this.put(LAST_QUOTE);
  }

  closeArray(): void {
    this.begin(-1, ARRAY.end);
  }

  openStruct(label: StructLabel | undefined): void {
    if (this.cellRules !== undefined) throw nestedCell(this.cellRules);
    this.keysSeen?.push(new Set());
    if (label === undefined) this.begin(1, STRUCT.start);
    else this.openLabelled(label);
  }

  member(key: string, position: number, scope: string | undefined): void {
    const tags =
      this.checksMembers || scope !== undefined || position >= WIDEST_RECORD
        ? undefined
        : this.lastKey.followedBy(key);
    if (tags === undefined) {
      this.writeMember(key, position, scope);
      return;
    }
    this.lastKey = tags;
    if (position === 0) this.putLong((tags.firstMember ??= namedTag(VAR_START, key)));
    else this.putLong((tags.laterMember ??= namedTag(VAR_END + VAR_START, key)));
  }

  closeStruct(size: number, label: StructLabel | undefined): void {
    this.keysSeen?.pop();
    if (this.pendingType !== undefined) this.begin(1, STRUCT.start);
    this.pendingType = undefined;
    if (size > 0 && label?.component === undefined && !this.isIndented) {
      this.put(LAST_MEMBER_END);
      return;
    }
    if (size > 0) this.begin(-1, VAR.end);
    if (label?.component === undefined) this.begin(-1, STRUCT.end);
    else this.line(-1, "</component>");
  }

  openRecordset({ names, columns, typeName }: Table): void {
    if (this.cellRules !== undefined) throw nestedCell(this.cellRules);
    checkColumnNames(names, this.settings.keyFolding?.fold);
    const rules = this.settings.recordsetRules;
    if (rules !== undefined) checkColumns(names, rules);
    this.cellRules = rules?.needsSimpleCells ? rules : undefined;
    this.open("recordset", {
      rowCount: String(columns[0]?.length ?? 0),
      fieldNames: names.join(","),
      type: typeName,
    });
  }

  openColumn(name: string): void {
    this.open("field", { name });
  }

  closeColumn(): void {
    this.line(-1, "</field>");
  }

  closeRecordset(): void {
    this.cellRules = undefined;
    this.line(-1, "</recordset>");
  }

  private writeMember(key: string, position: number, scope: string | undefined): void {
    if (this.keysSeen !== undefined) this.checkKey(this.keysSeen, key, scope);
    if (this.pendingType !== undefined) this.openTyped(this.pendingType);
    this.pendingType = undefined;
    if (position > 0) this.begin(-1, VAR.end);
    if (scope === undefined) this.openWith(VAR.start, key);
    else this.open("var", { scope, name: key });
  }

  /** Writes a start tag whose one attribute begins in `start`. */
  private openWith(start: Literal, value: string): void {
    this.begin(1, start);
    this.writeEscaped(value, this.escapes.name);
    this.put(LAST_QUOTE);
  }

  private openLabelled({ typeName: type, component }: StructLabel): void {
    const { dialect, strict } = this.settings;
    if (component !== undefined && (strict || !dialect.hasComponents)) {
      const reason = `Only Lucee reads a component. Copy its members into a struct, or use the standard dialect without strict.`;
      throw new WddxError("UNSUPPORTED_VALUE", reason);
    }
    if (component !== undefined)
      this.open("component", { md5: component.md5, name: component.name, type });
    else if (type === undefined) this.begin(1, STRUCT.start);
    else if (dialect.typesEmptyStructs) this.openTyped(type);
    else this.pendingType = type;
  }

  private openTyped(type: string): void {
    const tags = this.isIndented ? undefined : BEFORE_A_TYPE.followedBy(type);
    if (tags === undefined) this.openWith(TYPED_STRUCT, type);
    else this.putLong((tags.typedStruct ??= namedTag(TYPED_START, type)));
  }

  private checkKey(keysSeen: readonly Set<string>[], key: string, scope: string | undefined): void {
    const seen = keysSeen[keysSeen.length - 1] as Set<string>;
    const scoped = scope === undefined ? key : `${scope}.${key}`;
    seen.add(foldNewKey(seen, scoped, this.settings.keyFolding as KeyFolding));
  }

  private startScalar(tags: typeof STRING, typeName: string | undefined): void {
    if (typeName === undefined) this.begin(0, tags.start);
    else this.tag(tags.name, { type: typeName }, ">");
  }

  private open(name: string, attributes: Record<string, string | undefined> = {}): void {
    this.tag(name, attributes, ">");
    this.level++;
  }

  private tag(name: string, attributes: Record<string, string | undefined>, end: string): void {
    this.line(0, "<");
    this.write(name);
    for (const attribute in attributes) {
      const value = attributes[attribute];
      if (value === undefined) continue;
      this.write(` ${attribute}='`);
      this.writeEscaped(value, this.escapes.name);
      this.write("'");
    }
    this.write(end);
  }

  /**
   * Writes markup on a new line. `change` is 1 for a start tag, -1 for an end tag, and otherwise 0.
   */
  private begin(change: -1 | 0 | 1, markup: Literal): void {
    if (this.isIndented) this.indent(change);
    this.put(markup);
  }

  private line(change: -1 | 0, markup: string): void {
    if (this.isIndented) this.indent(change);
    this.write(markup);
  }

  private indent(change: number): void {
    this.write(`\n${this.settings.indent.repeat(this.level + Math.min(change, 0))}`);
    this.level += change;
  }
}

function finite(value: number | bigint): number | bigint {
  if (typeof value === "bigint" || Number.isFinite(value)) return value;
  throw new WddxError(
    "UNSUPPORTED_VALUE",
    `WDDX has no number ${value}. Write null or a string in its place.`,
  );
}
