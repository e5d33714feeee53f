import type { WddxPath } from "../base/path.js";
import type { Reason } from "../base/wording.js";
import type { WddxColumnType } from "../objects/column.js";
import type { ReadSettings } from "../read/options.js";
import type { DateForm } from "../scalars/datetime.js";
import type { StringifyOptions } from "../write/options.js";
import type { Capabilities, FeatureSet } from "./features.js";

/** The result of parsing an input in any format. */
export interface ParsedInput {
  /** Data objects or plain values. `undefined` if a packet is empty. */
  readonly value: unknown;
  /** Whether parts of the value may be shared or circular. */
  readonly mayShare?: boolean;
  /**
   * The only features that the value can have, if the parser knows them. No others are then
   * searched for.
   */
  readonly mayHave?: FeatureSet | undefined;
  /** Whether numbers are in JSON's syntax, which allows an exponent without a decimal point. */
  readonly isJson?: boolean;
  /** The comment in a packet's header. */
  readonly comment?: string | undefined;
  /**
   * The input in its format's own representation, which a writer of the same family can use
   * unchanged.
   */
  readonly original?: Original | undefined;
}

/** The details of an input that only its own family of formats can represent. */
export interface Original {
  readonly family: string;
  readonly tree?: unknown;
  /** Where the first comment on a value is, if there is one. */
  firstComment?(): WddxPath | undefined;
}

/** The options of reading CSV. */
export interface CsvOptions {
  /** The character between cells. It applies to the output if that is CSV, or else to the input. */
  separator?: string | undefined;
  /** The types of the input's columns, as in `{ qty: "number" }`. Default: every cell is text. */
  types?: Readonly<Record<string, WddxColumnType>> | undefined;
}

/** The options that writers take. */
export interface OutputOptions
  extends Omit<StringifyOptions, "replacer" | "classes">, Pick<CsvOptions, "separator"> {
  /** Starts CSV or TSV with a byte order mark, by which Excel knows UTF-8. Default: false. */
  bom?: boolean | undefined;
  /**
   * Whether JSON has a recordset as an array of rows or as an object of columns. Default: `"rows"`.
   */
  recordset?: "rows" | "columns" | undefined;
  /**
   * With `"original"`, a date keeps its UTC offset, or its lack of one. With the default, `"utc"`,
   * a format that has no such dates gets the instant in UTC.
   */
  dates?: DateForm | undefined;
  /** For `js` output, the variable to assign to. Default: `data`. */
  name?: string | undefined;
  /** For `js` output, the style of the code. Default: `"statements"`. */
  style?: "statements" | "literal" | undefined;
}

/** Reports a value that the output format cannot represent exactly. */
export type ReportLoss = (
  code: "VALUE_CHANGED" | "TYPE_CHANGED",
  reason: Reason,
  path?: WddxPath,
) => void;

/** What a reader needs to know besides the settings of all formats. */
export interface ReadHints {
  readonly csv?: CsvOptions | undefined;
  /** Whether only a writer will use the value, so that parts of it may be created on demand. */
  readonly isLazy?: boolean;
  /** Whether the output writes `7.0` as `7`, so that the text of a short number need not be kept. */
  readonly normalizesNumbers?: boolean | undefined;
}

/** Parses a whole input. */
export type Reader = (
  input: string | Uint8Array,
  settings: ReadSettings,
  hints?: ReadHints,
) => ParsedInput;

/** Writes an array whose items arrive one by one. */
export interface ListWriter {
  add(item: unknown): void;
  end(): void;
  /** Removes and returns the output so far. */
  take(): Uint8Array;
}

/**
 * Writes one format. It reports only the losses that the format's `capabilities` do not already
 * describe.
 */
export interface Writer {
  /** Returns the whole output, in blocks. */
  write(parsed: ParsedInput, options: OutputOptions, reportLoss: ReportLoss): Uint8Array[];
  startList?(options: OutputOptions, reportLoss: ReportLoss): ListWriter;
}

/** The start of an input, for detecting its format. */
export interface Sample {
  /** All the bytes that there are so far. */
  readonly bytes: Uint8Array;
  /** The first bytes, decoded. */
  readonly text: string;
  /** Whether `text` is the whole input. */
  readonly isWhole: boolean;
  /** Whether the file's extension belongs to this format or to another one. */
  readonly extension: "ours" | "another's" | undefined;
}

/** The scores for how well a sample matches a format. */
export const EVIDENCE = {
  none: 0,
  /** The sample starts like this format, but other text can start that way too. */
  start: 1,
  /** Several lines have the format's shape. */
  shape: 2,
  /** The file has the format's extension, and its content does not contradict that. */
  name: 3,
  /** Only this format starts that way. */
  signature: 4,
} as const;

/** The description of one format. Its parser and its writer are loaded on demand. */
export interface Format {
  /** The format's name in messages. */
  readonly title: string;
  /** The file extensions. The first is used for new files. */
  readonly extensions: readonly [string, ...string[]];
  readonly input?: {
    /** Gives one of `EVIDENCE`. */
    sniff(sample: Sample): number;
    /** Whether the parser fixes invalid input only with `recover`, and throws otherwise. */
    readonly guessesUnderRecover?: boolean;
    load(): Promise<Reader>;
  };
  readonly output?: {
    /** The options that apply only to this format. */
    readonly ownOptions?: readonly (keyof OutputOptions)[];
    /** The family of formats whose `Original` this format can write unchanged. */
    readonly family?: string;
    /**
     * Whether each line of output is valid by itself, so that it can be written before the input
     * ends.
     */
    readonly isLineByLine?: boolean;
    /** Whether it writes a short number from its value alone, such as `7` for `7.0`. */
    readonly normalizesNumbers?: boolean;
    capabilities(options: OutputOptions): Capabilities;
    load(): Promise<Writer>;
  };
}
