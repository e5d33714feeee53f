import type { WddxPath } from "../base/path.js";
import type { Reason } from "../base/wording.js";
import type { ReadSettings } from "../read/options.js";
import type { StringifyOptions } from "../write/options.js";
import type { Capacity, FeatureSet } from "./features.js";

/** An input that has been read. */
export interface Loaded {
  /** Data objects or plain values. `undefined` if a packet is empty. */
  readonly value: unknown;
  /** Whether parts of the value may be shared or circular. */
  readonly mayShare?: boolean;
  /** If the reader knows: the value has no feature but these, so no other is searched for. */
  readonly mayHave?: FeatureSet | undefined;
  /** Whether numbers have JSON's spelling, in which an exponent may follow a whole number. */
  readonly isJson?: boolean;
  /** The comment in a packet's header. */
  readonly comment?: string | undefined;
  /** The input in its format's own terms, for a writer of the same family to use as it is. */
  readonly original?: Original | undefined;
}

/** What only one family of formats can hold of an input. */
export interface Original {
  readonly family: string;
  readonly tree?: unknown;
  /** Where the first comment on a value is, if there is one. */
  firstComment?(): WddxPath | undefined;
}

/** The options that writers take. */
export interface OutputOptions extends Omit<StringifyOptions, "replacer" | "classes"> {
  /** How recordsets look in JSON. Default: `"rows"`. */
  recordset?: "rows" | "columns" | undefined;
  /** The variable that `js` assigns to. Default: `data`. */
  name?: string | undefined;
  /** The style of `js`. Default: `"statements"`. */
  style?: "statements" | "literal" | undefined;
}

/** Hears of something that the output cannot hold as it is. */
export type Tell = (
  code: "VALUE_CHANGED" | "TYPE_CHANGED",
  reason: Reason,
  path?: WddxPath,
) => void;

/** Reads a whole input. With `isLazy`, only a writer will get the value, so parts of it may be made on demand. */
export type Reader = (
  input: string | Uint8Array,
  settings: ReadSettings,
  isLazy?: boolean,
) => Loaded;

/** Writes an array whose items arrive one by one. */
export interface ListWriter {
  add(item: unknown): void;
  end(): void;
  /** Removes and returns the output so far. */
  take(): Uint8Array;
}

/** Writes a format. It tells only of losses that the format's `capacity` does not foresee. */
export interface Writer {
  /** Returns the whole output, in blocks. */
  write(loaded: Loaded, options: OutputOptions, tell: Tell): Uint8Array[];
  startList?(options: OutputOptions, tell: Tell): ListWriter;
}

/** The start of an input, for telling its format. */
export interface Sample {
  /** All the bytes that there are so far. */
  readonly bytes: Uint8Array;
  /** The first of them, decoded. */
  readonly text: string;
  /** Whether `text` is the whole input. */
  readonly isWhole: boolean;
  /** Whose extension the file has. */
  readonly extension: "ours" | "another's" | undefined;
}

/** How strongly a sample speaks for a format. */
export const EVIDENCE = {
  none: 0,
  /** It starts as the format does, but so does other text. */
  start: 1,
  /** Several lines have the format's shape. */
  shape: 2,
  /** The extension is the format's, and the content does not speak against it. */
  name: 3,
  /** Nothing else starts so. */
  signature: 4,
} as const;

/** All that conversion knows of one format. Its reader and its writer load when they are needed. */
export interface Format {
  /** As messages name it. */
  readonly title: string;
  /** The first is used for new files. */
  readonly extensions: readonly [string, ...string[]];
  readonly input?: {
    /** Gives one of `EVIDENCE`. */
    sniff(sample: Sample): number;
    /** Whether its reader mends a fault only under `recover`, and refuses it otherwise. */
    readonly guessesUnderRecover?: boolean;
    load(): Promise<Reader>;
  };
  readonly output?: {
    /** The options that would do nothing for any other format. */
    readonly ownOptions?: readonly (keyof OutputOptions)[];
    /** The family whose `Original` it writes as it is. */
    readonly family?: string;
    /** Whether part of the output is good by itself, so that it can go out before the input ends. */
    readonly isLineByLine?: boolean;
    capacity(options: OutputOptions): Capacity;
    load(): Promise<Writer>;
  };
}
