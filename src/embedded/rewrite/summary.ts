import { printable } from "../../base/printable.js";
import { detached } from "../../base/strings.js";
import { describeColumn, type Place } from "../scan/place.js";

/** What `migrate` did with a packet. */
export type Status = "rewritten" | "skipped" | "bad";

/** The counts of one column, or of a whole file. */
export class Tally implements Record<Status, number> {
  /** The database of a column, if the file names it. */
  database: string | undefined;
  rewritten = 0;
  skipped = 0;
  bad = 0;
  /** For each kind of loss, how many packets have it. */
  readonly losses = new Map<string, number>();

  get packets(): number {
    return this.rewritten + this.skipped + this.bad;
  }

  add(status: Status, losses: readonly string[]): void {
    this[status]++;
    for (const loss of losses) this.losses.set(loss, (this.losses.get(loss) ?? 0) + 1);
  }
}

/** The names of JSON members count as columns, and there is no end to those. */
const MOST_COLUMNS = 100_000;

/** The counts of one run of `migrate`. */
export class MigrationSummary {
  readonly total = new Tally();
  /** By the name of the column, in the order of the file. Packets without a place are under the empty name. */
  readonly columns = new Map<string, Tally>();
  /** Whether any date had no offset, and so was read in the zone of the option `timeZone`. */
  hasDatesWithoutZone = false;

  add(place: Place = {}, status: Status, losses: readonly string[]): void {
    this.total.add(status, losses);
    this.tallyOf(place).add(status, losses);
  }

  /** The columns, each under a label that selects no other. A label that is the end of another gets its database. */
  labelledColumns(): Map<string, Tally> {
    const ends = new Set<string>();
    for (const name of this.columns.keys())
      for (const { index } of name.matchAll(/\./g)) ends.add(name.slice(index + 1).toLowerCase());
    return new Map(
      Array.from(this.columns, ([name, tally]) => [
        name && ends.has(name.toLowerCase()) ? `${printable(tally.database ?? "")}.${name}` : name,
        tally,
      ]),
    );
  }

  private tallyOf(place: Place): Tally {
    const { columns } = this;
    let name = describeColumn(place);
    if (columns.size >= MOST_COLUMNS && !columns.has(name)) name = "(other columns)";
    const tally = columns.get(name) ?? new Tally();
    if (tally.packets === 0) columns.set(detached(name), tally);
    tally.database ??= place.database;
    return tally;
  }
}
