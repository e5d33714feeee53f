import { WddxError } from "../../base/errors.js";
import { quote, unicodeEscape } from "../../base/printable.js";
import { detached } from "../../base/strings.js";
import { option, wording, type Reason } from "../../base/wording.js";
import type { PacketInCell } from "../unescape/cell-reader.js";
import { describeColumn, type Place } from "../scan/place.js";

const MOST_LISTED = 50;
/** The statements that put values into columns. A packet in any other is known to be in none. */
const FILLS_COLUMNS = /^(?:INSERT|REPLACE|UPDATE|MERGE|WITH|SQL)$/;

/** Applies the options `only` and `except`. */
export class Selection {
  private readonly only: readonly ColumnPattern[];
  private readonly except: readonly ColumnPattern[];
  private readonly unmatched: Set<ColumnPattern>;
  /** The first columns that have packets, to be listed if a pattern matches none. */
  private readonly columns = new Set<string>();
  /** The error for the first packet that a pattern of `only` may or may not mean. */
  private undecided: WddxError | undefined;
  /** For patterns of `except`, a place that would match if the file named its table in full. */
  private readonly nearMisses = new Map<ColumnPattern, Place>();

  constructor(only: readonly string[] = [], except: readonly string[] = []) {
    this.only = only.map((text) => new ColumnPattern(text));
    this.except = except.map((text) => new ColumnPattern(text));
    this.unmatched = new Set([...this.only, ...this.except]);
  }

  /** Whether the cell at a place is wanted. Throws if `except` may or may not protect its packets. */
  includes(place: Place = {}, packets: readonly PacketInCell[]): boolean {
    const { only, except, unmatched, columns } = this;
    if (only.length + except.length === 0) return true;
    const matching = only.filter((pattern) => pattern.matches(place));
    const excluding = except.filter((pattern) => pattern.matches(place));
    if (packets.length > 0 && unmatched.size > 0) {
      for (const pattern of [...matching, ...excluding]) unmatched.delete(pattern);
      if (place.field !== undefined && columns.size <= MOST_LISTED)
        columns.add(detached(describeColumn({ table: place.table, field: String(place.field) })));
    }
    if (excluding.length > 0) return false;
    const isWanted = only.length === 0 || matching.length > 0;
    const isValue = packets.some(({ skip }) => skip === undefined || place.field !== undefined);
    if (isValue && FILLS_COLUMNS.test(place.clause ?? "SQL")) this.noteDoubts(place, isWanted);
    return isWanted;
  }

  private noteDoubts(place: Place, isWanted: boolean): void {
    const isNamed = typeof place.field === "string";
    for (const pattern of isWanted ? this.except : this.only) {
      if (!isNamed && pattern.mayMatch(place)) {
        if (isWanted) throw cannotApply("except", pattern, place, "its name");
        this.undecided ??= cannotApply("only", pattern, place, "its name");
      } else if (isWanted && this.unmatched.has(pattern) && !this.nearMisses.has(pattern)) {
        const { field, otherTables } = place;
        if (pattern.mayMatch(otherTables ? { field } : place)) this.nearMisses.set(pattern, place);
      }
    }
  }

  /** A note for each pattern of `except` that has matched no packet, and so has protected none. */
  get notes(): Reason[] {
    const idle = this.except.filter((pattern) => this.unmatched.has(pattern));
    return idle.map(
      ({ text }) => wording`${option("except")} ${quote(text)} matches no column with packets.`,
    );
  }

  /** Fails if a pattern could not be applied, or if one of `only` has matched no packet, as a misspelled one would. */
  expectMatches(): void {
    for (const [pattern, place] of this.nearMisses) {
      const meansOther = [...(place.otherTables ?? [])].some((table) =>
        pattern.matches({ ...place, table }),
      );
      if (this.unmatched.has(pattern) && !meansOther)
        throw cannotApply("except", pattern, place, "its table, database or parent table");
    }
    const pattern = this.only.find((each) => this.unmatched.has(each));
    if (pattern === undefined) {
      if (this.undecided !== undefined) throw this.undecided;
      return;
    }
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

function cannotApply(
  name: string,
  { text }: ColumnPattern,
  place: Place,
  missing: string,
): WddxError {
  const label = describeColumn({ table: place.table, field: place.field });
  const problem =
    place.field === undefined
      ? "the file has a packet without a column. Export the data with the names of its columns, or drop the option"
      : `it may mean ${label}, for which the file does not give ${missing}. Choose or leave out ${quote(label)} by that label, or dump the definitions of the tables too`;
  return new WddxError(
    "INVALID_ARGUMENT",
    wording`${option(name)} ${quote(text)} cannot be applied: ${problem}.`,
  );
}

/** A column's name with as many qualifiers as the user cares to give, in any case. */
class ColumnPattern {
  private readonly pattern: RegExp;

  constructor(readonly text: string) {
    const source = text.replace(/[^]/g, (character) =>
      character === "*" ? "[^]*" : unicodeEscape(character),
    );
    this.pattern = new RegExp(`^${source}$`, "i");
  }

  matches({ database = "", table, field, parents = [] }: Place): boolean {
    if (field === undefined) return false;
    // The empty name stands for a database that the file does not name.
    const isIn = (each?: string) => this.matchesEnd([database, ...(each?.split(".") ?? []), field]);
    return [table, ...parents].some(isIn) || this.text === describeColumn({ table, field });
  }

  /** Whether it would match if the names that the file leaves out were those of the pattern. */
  mayMatch({ database, table, field, parents = [] }: Place): boolean {
    const parts = this.text.split(".");
    const column = parts.pop() as string;
    const isGiven =
      typeof field === "string" || (field !== undefined && /^(?:column )?\d+$/.test(column));
    return [table, ...parents].some((each) => {
      const given = [database, ...(each?.split(".") ?? [])].filter((name) => name !== undefined);
      const missing = parts.slice(0, Math.max(parts.length - given.length, 0));
      return this.matchesEnd([...missing, ...given, isGiven ? field : column]);
    });
  }

  private matchesEnd(names: readonly (string | number)[]): boolean {
    const starts = this.text.includes(".") ? [...names.keys()] : [-1];
    return starts.some((start) => this.pattern.test(names.slice(start).join(".")));
  }
}
