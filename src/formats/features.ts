import { option, wording, type Reason } from "../base/wording.js";
import type { DateForm } from "../scalars/datetime.js";

/** The advice for a date whose offset is lost, if that moves it to another day. */
export const OTHER_DAY = wording`A date is written in UTC, where it falls on another calendar day. To keep its day, use ${option("dates", "original")}.`;

/**
 * The features that only some formats support, each with the warning for a format that does not.
 * `title` is the name of that format.
 */
export const LOSSES = {
  number: (title) => `${title} has only strings, so a number is written as text.`,
  boolean: (title) => `${title} has only strings, so a boolean is written as text.`,
  date: (title) => `${title} has no dates, so a date is written as ISO text, in UTC.`,
  binary: (title) => `${title} has no binaries, so a binary is written as text, in base64.`,
  recordset: (title) => `${title} has no recordsets, so a recordset is written as its rows.`,
  emptyRecordset: () => "A recordset has no rows, so its column names are left out.",
  listLikeStruct: (title) =>
    `In ${title}, a struct that is empty or keyed 0, 1, 2… is an array, so it is written as one.`,
  listLikeMap: () => "A map that is empty or keyed 0, 1, 2… is written as an array, as PHP does.",
  offset: () => "A date keeps its instant, but not its offset from UTC.",
  localDay: () => OTHER_DAY,
  milliseconds: (title) => `${title} has whole seconds, so the fraction of a date is left out.`,
  microseconds: (title) => `${title} has milliseconds, so a finer fraction of a date is cut off.`,
  nanoseconds: (title) => `${title} cannot hold nanoseconds, so the fraction of a date is cut.`,
  longDecimal: () => "A number has more digits than a double, so it is rounded.",
  typeName: () => "The type attributes are left out; only WDDX has them.",
  typedEmptyStruct: () => "The type attribute of an empty struct is left out.",
  component: () => "The name and scopes of a component are left out; only WDDX has them.",
  comment: () => "The comment in the packet's header is left out.",
  sharing: () => "The output has no references, so a shared value is written as copies.",
  phpBytes: () =>
    wording`A string is not valid text, so it is written as bytes, in base64. If it is text, name its ${option("encoding")}.`,
  phpEnum: () => "A PHP enum case is written as the text Type:Case.",
  phpOpaque: () => "A C: object is written as its class name and the bytes of its payload.",
  phpVisibility: () => "Private and protected properties are written as ordinary members.",
} satisfies Record<string, (title: string) => Reason>;

/** A feature that only some formats support. */
export type Feature = keyof typeof LOSSES;

/** The features that are set to true. */
export type FeatureSet = Readonly<Partial<Record<Feature, boolean>>>;

/** The features that an output format supports. Any other feature in a value causes a warning. */
export interface Capabilities {
  /** The name to use in messages, if it is not the format's title. */
  readonly title?: string | undefined;
  readonly supports: readonly Feature[];
  /**
   * Features that have a conventional substitute, such as ISO text for a date. They count only as a
   * change of type.
   */
  readonly substitutes?: readonly Feature[];
  /** Warnings that replace the default ones in `LOSSES`. */
  readonly messages?: Partial<Record<Feature, string>>;
  /** Set if the format may round numbers: how it formats one, and the reason to report. */
  readonly rounding?: { format(value: number): string; readonly reason: string } | undefined;
}

/** The features of a format that writes every digit of numbers and dates. */
export const EVERY_DIGIT: readonly Feature[] = [
  "longDecimal",
  "milliseconds",
  "microseconds",
  "nanoseconds",
];

/** Adds what a format that writes dates as ISO text keeps of them, under the `dates` option. */
export function withTextDates(others: Capabilities, dates: DateForm | undefined): Capabilities {
  if (dates === undefined) return others;
  const { supports } = others;
  // Whoever asks for UTC needs no warning that a day is not the same there.
  if (dates === "utc") return { ...others, supports: [...supports, "localDay"] };
  const messages = { ...others.messages, date: "A date is written as ISO text." };
  return { ...others, supports: [...supports, "offset"], messages };
}

/** The features of a format that distinguishes structs from arrays. */
export const EVERY_STRUCT: readonly Feature[] = ["listLikeStruct", "listLikeMap"];
