import { toBase64 } from "#platform";
import { choiceOf, invalidArgument } from "../base/arguments.js";
import { unicodeEscape } from "../base/printable.js";
import { replaceEach } from "../base/strings.js";
import { resolveDates, type DateForm, type Timestamp } from "../scalars/datetime.js";
import { resolveTimeZone } from "../scalars/time-zone.js";
import type { Table } from "../values/model.js";
import { resolveWalkOptions, type WalkOptions } from "./options.js";
import type { RecordsetSink, Sink } from "./sink.js";
import { Output } from "./output.js";
import { Walk } from "./walk.js";

/** The options of `toJavascript` and `asJavascript`. */
export interface JavascriptOptions extends WalkOptions {
  /**
   * The style of the code. The default, `"statements"`, has one assignment for each value, as in
   * WDDX.pm. `"literal"` is a single assignment that needs no runtime: a recordset becomes an array
   * of rows, and a binary becomes a `Uint8Array`.
   */
  style?: "statements" | "literal" | undefined;
  /**
   * With `"original"`, a date that has no UTC offset shows the same day and time in every page's
   * zone. With the default, `"utc"`, every date is an instant.
   */
  dates?: DateForm | undefined;
}

/** The options of a script, with the zone that `new Wddx` writes a packet's dates in. */
type ScriptOptions = JavascriptOptions & { readonly timeZone?: string | undefined };

const IDENTIFIER = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`;
const INDEX = String.raw`\[(?:0|[1-9]\d*|"[^"\\<\p{C}\p{Zl}\p{Zp}]*"|'[^'\\<\p{C}\p{Zl}\p{Zp}]*')\]`;
const TARGET = new RegExp(`^(${IDENTIFIER})((?:\\.${IDENTIFIER}|${INDEX})*)$`, "u");
/** Reserved words, and the globals that the generated code itself relies on. */
const NOT_A_VARIABLE = new Set(
  `await break case catch class const continue debugger default delete do else enum export extends
  false finally for function if implements import in instanceof interface let new null package
  private protected public return static super switch this throw true try typeof var void while
  with yield arguments eval undefined NaN Infinity Array Object Date Uint8Array WddxRecordset
  WddxBinary`.split(/\s+/),
);

/**
 * Returns JavaScript code that assigns a value to `name`, which is a variable or a property path
 * such as `app.data`. The code is safe to put inside a `<script>` element.
 */
export function toJavascript(value: unknown, name: string, options?: JavascriptOptions): string {
  checkTarget(name);
  const sink = createScriptSink(name, options, true);
  sink.writeScript(value);
  return sink.take();
}

/** The output for a script that assigns to `name`, which must have been checked. */
export function createScriptSink(
  name: string,
  options: ScriptOptions | undefined,
  isForString: boolean,
): LiteralSink | StatementSink {
  const style = choiceOf("style", options?.style, ["statements", "literal"]);
  resolveDates(options?.dates);
  return new (style === "literal" ? LiteralSink : StatementSink)(name, options, isForString);
}

function checkTarget(name: string): void {
  const [, root, members] = (typeof name === "string" && TARGET.exec(name)) || [];
  if (root === undefined || (NOT_A_VARIABLE.has(root) && !(root === "this" && members))) {
    throw invalidArgument("The name", "a variable or a member path, such as app.data[0]", name);
  }
}

/**
 * Returns a string literal with `<` escaped, so that it cannot end a script element or open an HTML
 * comment.
 */
function stringLiteral(text: string): string {
  return replaceEach(JSON.stringify(text), /[<\x7f-\x9f\u2028\u2029\ufffe\uffff]/g, unicodeEscape);
}

/** The expressions that both styles share. */
abstract class ScriptSink extends Output {
  constructor(
    protected target: string,
    protected readonly options: ScriptOptions | undefined,
    isForString: boolean,
  ) {
    super(isForString);
  }

  protected abstract expression(code: string): void;

  null(): void {
    this.expression("null");
  }

  boolean(value: boolean): void {
    this.expression(String(value));
  }

  number(value: number | bigint): void {
    if (typeof value === "bigint") this.expression(`${value}n`);
    else this.expression(Object.is(value, -0) ? "-0" : String(value));
  }

  string(value: string): void {
    this.expression(stringLiteral(value));
  }

  datetime({ time, offset, showsOffset }: Timestamp): void {
    const { dates, timeZone } = this.options ?? {};
    if (showsOffset || dates !== "original") this.expression(`new Date(${time})`);
    else this.expression(localDate(new Date(time + (offset ?? resolveTimeZone(timeZone)(time)))));
  }
}

/** The code for a date whose local time is what `clock` has in UTC. */
function localDate(clock: Date): string {
  const year = clock.getUTCFullYear();
  // Given as a number, the year 50 would mean 1950.
  if (year < 100) return `new Date("${clock.toISOString().slice(0, -1)}")`;
  const day = [year, clock.getUTCMonth(), clock.getUTCDate()];
  const time = [clock.getUTCHours(), clock.getUTCMinutes(), clock.getUTCSeconds()];
  if (clock.getUTCMilliseconds() > 0) time.push(clock.getUTCMilliseconds());
  return `new Date(${[...day, ...time].join()})`;
}

class StatementSink extends ScriptSink implements Sink, RecordsetSink {
  readonly recordsets = this;
  /** The expressions of the open containers. */
  private readonly containers: string[] = [];
  private isPrototypeKey = false;

  writeScript(value: unknown): void {
    new Walk(this, resolveWalkOptions(this.options)).run(value);
  }

  binary(value: Uint8Array): void {
    this.expression(`new WddxBinary("${toBase64(value)}")`);
  }

  openArray(): void {
    this.open("new Array()");
  }

  item(index: number): void {
    this.aimAt(`[${index}]`, false);
  }

  closeArray(): void {
    this.containers.pop();
  }

  openStruct(): void {
    this.open("new Object");
  }

  member(key: string): void {
    this.aimAt(`[${stringLiteral(key)}]`, key === "__proto__");
  }

  closeStruct(): void {
    this.containers.pop();
  }

  openRecordset({ names }: Table): void {
    // Unless it is told to keep their case, wddx.js looks columns up in lower case.
    const hasCapital = names.some((name) => name !== name.toLowerCase());
    this.open(hasCapital ? "new WddxRecordset(true)" : "new WddxRecordset()");
  }

  openColumn(name: string): void {
    const accessor = /^[A-Za-z_]\w*$/.test(name) ? `.${name}` : `[${stringLiteral(name)}]`;
    this.aimAt(accessor, name === "__proto__");
    this.openArray();
  }

  protected expression(code: string): void {
    if (this.isPrototypeKey) {
      // Assigning would set the prototype. Once the property is there, it reads like any other.
      const descriptor = `{value:${code},writable:true,enumerable:true,configurable:true}`;
      this.write(`Object.defineProperty(${this.container},"__proto__",${descriptor});`);
    } else {
      this.write(`${this.target}=${code};`);
    }
  }

  private get container(): string {
    return this.containers.at(-1) ?? "";
  }

  private aimAt(accessor: string, isPrototypeKey: boolean): void {
    this.target = this.container + accessor;
    this.isPrototypeKey = isPrototypeKey;
  }

  private open(code: string): void {
    this.expression(code);
    this.containers.push(this.target);
  }
}

class LiteralSink extends ScriptSink implements Sink {
  writeScript(value: unknown): void {
    this.write(`${this.target}=`);
    new Walk(this, resolveWalkOptions(this.options)).run(value);
    this.write(";");
  }

  binary(value: Uint8Array): void {
    this.write(`new Uint8Array([${Array.prototype.join.call(value, ",")}])`);
  }

  openArray(): void {
    this.write("[");
  }

  item(index: number): void {
    if (index > 0) this.write(",");
  }

  closeArray(): void {
    this.write("]");
  }

  openStruct(): void {
    this.write("{");
  }

  member(key: string, position: number): void {
    this.item(position);
    // Only a computed `__proto__` is an ordinary key.
    this.write(key === "__proto__" ? '["__proto__"]:' : `${stringLiteral(key)}:`);
  }

  closeStruct(): void {
    this.write("}");
  }

  protected expression(code: string): void {
    this.write(code);
  }
}
