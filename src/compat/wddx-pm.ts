import type { WddxInput } from "../base/bytes.js";
import type { WddxColumnType } from "../objects/column.js";
import { scalar2wddx } from "../objects/convert-scalar.js";
import { array2wddx, hash2wddx, wddx2js } from "../objects/converters.js";
import { DATE_OPTIONS } from "../objects/data-object.js";
import { asNode, WddxArray, WddxStruct, type WddxNode } from "../objects/node.js";
import { WddxRecordset } from "../objects/recordset.js";
import {
  WddxBinary,
  WddxBoolean,
  WddxDatetime,
  WddxNull,
  WddxNumber,
  WddxString,
} from "../objects/scalars.js";
import type { WddxObject } from "../objects/value.js";
import { deserialize } from "../read/deserialize.js";
import { resolveReadOptions, type ReadOptions } from "../read/options.js";
import { resolveDates } from "../scalars/datetime.js";
import { PLAIN_MODEL } from "../values/model.js";
import type { JavascriptOptions } from "../write/javascript.js";
import { rebuild } from "../write/model-sink.js";
import { resolveWriteOptions, XML_HEADER, type StringifyOptions } from "../write/options.js";
import { stringify } from "../write/stringify.js";

/** The options of `new Wddx`: all the options for parsing and for serializing, and `dates`. */
export type WddxOptions = ReadOptions & StringifyOptions & Pick<JavascriptOptions, "dates">;

/** The API of Perl's WDDX.pm. It creates data objects, serializes them and deserializes them. */
export class Wddx {
  /** The same as the function `scalar2wddx`. */
  readonly scalar2wddx: typeof scalar2wddx = (value, type) => this.#own(scalar2wddx(value, type));
  /** The same as the function `array2wddx`. */
  readonly array2wddx: typeof array2wddx = (array, typeOf) => this.#own(array2wddx(array, typeOf));
  /** The same as the function `hash2wddx`. */
  readonly hash2wddx: typeof hash2wddx = (object, typeOf) => this.#own(hash2wddx(object, typeOf));
  /** The same as the function `wddx2js`. */
  readonly wddx2js = wddx2js;
  readonly #options: WddxOptions;

  /**
   * Creates an instance whose options apply to every call of `serialize` and `deserialize`. `dates`
   * applies to `asJavascript` and `toJSON` of the data objects that the instance returns.
   */
  constructor(options?: WddxOptions) {
    this.#options = { ...options };
    resolveReadOptions(options);
    resolveWriteOptions(options);
    resolveDates(options?.dates);
  }

  /** Writes a data object, or any other value, as a packet. */
  serialize(value: unknown, options?: StringifyOptions): string {
    return stringify(value, { ...this.#options, ...options });
  }

  /** Reads a packet as data objects. */
  deserialize(input: WddxInput, options?: ReadOptions): WddxNode {
    return this.#own(deserialize(input, { ...this.#options, ...options }));
  }

  /** Returns the XML declaration and the DOCTYPE, which you can put before a packet. */
  header(): string {
    return XML_HEADER;
  }

  /** Makes a string. A number or a boolean becomes its text. */
  string(value: string | number | bigint | boolean): WddxString {
    return new WddxString(scalar2wddx(value, "string").value as string);
  }

  /** Makes a number. A number that is given as a string is written with exactly those digits. */
  number(value: number | bigint | string): WddxNumber {
    return new WddxNumber(value);
  }

  /**
   * Makes a boolean. As in Perl, 0, `"0"`, `""` and null are false. The string `"false"` is also
   * false.
   */
  boolean(given: unknown): WddxBoolean {
    const value = asNode(given) === undefined ? given : wddx2js(given as WddxNode);
    const isFalseText = typeof value === "string" && /^(?:0|false)$/i.test(value);
    return new WddxBoolean(Boolean(value) && !isFalseText);
  }

  /** Makes a date from seconds since the epoch, a `Date` or ISO 8601 text. The default is now. */
  datetime(value?: number | Date | string): WddxDatetime {
    return this.#own(new WddxDatetime(value));
  }

  /** Makes a null. */
  null(): WddxNull {
    return new WddxNull();
  }

  /** Makes a binary from bytes, or from text as UTF-8. */
  binary(value: Uint8Array | ArrayBuffer | string): WddxBinary {
    return new WddxBinary(scalar2wddx(value, "binary").value as Uint8Array);
  }

  /** Makes an array. */
  array(items?: readonly unknown[]): WddxArray {
    return this.#own(new WddxArray(items));
  }

  /** Makes a struct. */
  struct(members?: object): WddxStruct {
    return this.#own(new WddxStruct(members));
  }

  /** The same as `struct`. */
  hash(members?: object): WddxStruct {
    return this.struct(members);
  }

  /** Makes a recordset. Cells are plain values, and are converted to their column's type. */
  recordset<Row extends object = WddxObject>(
    names: readonly string[],
    types?: readonly WddxColumnType[],
    rows?: readonly (readonly unknown[])[],
  ): WddxRecordset<Row> {
    return this.#own(new WddxRecordset(names, types, rows));
  }

  /** Gives the `dates` option to a data object, and to each one inside it. */
  #own<Node>(node: Node): Node {
    const { dates, timeZone } = this.#options;
    const options = { dates, timeZone };
    if (dates === "original")
      rebuild(node, PLAIN_MODEL, (part) => void DATE_OPTIONS.set(part, options));
    return node;
  }
}
