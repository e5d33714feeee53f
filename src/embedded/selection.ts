import { WddxError } from "../base/errors.js";
import { quote, unicodeEscape } from "../base/printable.js";
import { detached } from "../base/strings.js";
import { option, wording, type Reason } from "../base/wording.js";
import { describeColumn, type Place } from "./place.js";

const MOST_LISTED = 50;

/** Applies the options `only` and `except`. */
export class Selection {
  private readonly only: readonly ColumnPattern[];
  private readonly except: readonly ColumnPattern[];
  private readonly unmatched: Set<ColumnPattern>;
  /** The first columns that have packets, to be listed if a pattern matches none. */
  private readonly columns = new Set<string>();

  constructor(only: readonly string[] = [], except: readonly string[] = []) {
    this.only = only.map((text) => new ColumnPattern(text));
    this.except = except.map((text) => new ColumnPattern(text));
    this.unmatched = new Set([...this.only, ...this.except]);
  }

  /** Whether the cell at a place is wanted. One that `hasPacket` counts as a match for `expectMatches`. */
  includes(place: Place = {}, hasPacket: boolean): boolean {
    const { only, except, unmatched, columns } = this;
    if (only.length + except.length === 0) return true;
    const matching = only.filter((pattern) => pattern.matches(place));
    const excluding = except.filter((pattern) => pattern.matches(place));
    if (hasPacket && unmatched.size > 0) {
      for (const pattern of [...matching, ...excluding]) unmatched.delete(pattern);
      if (place.field !== undefined && columns.size <= MOST_LISTED)
        columns.add(detached(describeColumn({ table: place.table, field: String(place.field) })));
    }
    return (only.length === 0 || matching.length > 0) && excluding.length === 0;
  }

  /** A note for each pattern of `except` that has matched no packet, and so has protected none. */
  get notes(): Reason[] {
    const idle = this.except.filter((pattern) => this.unmatched.has(pattern));
    return idle.map(
      ({ text }) => wording`${option("except")} ${quote(text)} matches no column with packets.`,
    );
  }

  /** Fails if a pattern of `only` has matched no packet, as a misspelled one would. */
  expectMatches(): void {
    const pattern = this.only.find((each) => this.unmatched.has(each));
    if (pattern === undefined) return;
    const listed = [...this.columns].map((name, index) =>
      index < MOST_LISTED ? name : "and more",
    );
    const choices =
      listed.length === 0
        ? "No named column has any."
        : `These columns have packets: ${listed.join(", ")}.`;
    const reason = wording`${option("only")} ${quote(pattern.text)} matches no column with packets. ${choices}`;
    throw new WddxError("INVALID_ARGUMENT", reason);
  }
}

/** A column's name with as many qualifiers as the user cares to give, in any case. */
class ColumnPattern {
  private readonly pattern: RegExp;
  /** A dump has all the rows of a table together, so the last answer is usually the next. */
  private last: { place: Place; matches: boolean } | undefined;

  constructor(readonly text: string) {
    const source = text.replace(/[^]/g, (character) =>
      character === "*" ? "[^]*" : unicodeEscape(character),
    );
    this.pattern = new RegExp(`^${source}$`, "i");
  }

  matches(place: Place): boolean {
    const { database, table, field } = place;
    if (field === undefined) return false;
    const { last } = this;
    if (
      last?.place.field === field &&
      last.place.table === table &&
      last.place.database === database
    )
      return last.matches;
    const qualifiers = this.text.includes(".")
      ? [database, table].filter(Boolean).join(".").split(".")
      : [];
    const names = [...qualifiers.keys()].map((index) =>
      [...qualifiers.slice(index), field].join("."),
    );
    const matches = [String(field), ...names].some((name) => this.pattern.test(name));
    this.last = { place, matches };
    return matches;
  }
}
