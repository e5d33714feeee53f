import { plural, printable } from "../base/printable.js";
import type { Migration } from "../embedded/migrate.js";
import type { Tally } from "../embedded/rewrite/summary.js";
import type { Flags } from "./flags.js";
import { inFlags } from "./messages.js";

const COUNTS = ["rewritten", "skipped", "bad"] as const;
/** One long name must not push the counts of every other column off the screen. */
const WIDEST_NAME = 60;
/** The room that a row needs after its name. */
const COUNTS_AND_LOSSES = 55;

/** The summary that `migrate` prints when it has read the whole file. */
export function describeMigration(migration: Migration, flags: Flags, willWrite: boolean): string {
  const { summary, packets } = migration;
  const { noun } = packets.payload;
  const { total } = summary;
  const { isTTY, columns } = flags["dry-run"] ? process.stdout : process.stderr;
  // On a terminal, the table refers to the losses by number, so that its rows do not wrap.
  const numbered = isTTY ? [...total.losses.keys()] : undefined;
  const totals = [
    `${plural(total.packets, noun)}: ${total.rewritten} ${willWrite ? "rewritten" : "can be rewritten"}, ${total.skipped} skipped, ${total.bad} bad`,
    ...[...total.losses].map(
      ([loss, count], index) =>
        `  ${numbered ? `(${index + 1}) ` : ""}in ${plural(count, noun)}: ${loss}`,
    ),
  ];
  const advice =
    total.packets === 0 && !flags["require-all"] ? packets.otherPayloadAdvice : undefined;
  const details = [
    describeReading(migration, flags["time-zone"]),
    ...[packets.finder?.candidates.alternative, advice, ...packets.selection.notes]
      .filter((note) => note !== undefined)
      .map((note) => inFlags(note)),
    ...columnTable(summary.labelledColumns(), numbered, (isTTY && columns) || Infinity),
  ];
  // Scripts read the totals from the first line of a dry run, and from the last lines of a real one.
  return (flags["dry-run"] ? [...totals, "", ...details] : [...details, "", ...totals]).join("\n");
}

function describeReading({ summary, packets }: Migration, zone = "UTC"): string {
  const { candidates, encodings = [] } = packets.finder ?? {};
  const names = [...encodings].map((name) => name.replace(/^utf/, "UTF"));
  const dates = summary.hasDatesWithoutZone
    ? ` Dates without an offset were read in the zone ${printable(zone)}.`
    : "";
  return `Read as ${candidates?.title}, in ${names.join(" and ")}.${dates}`;
}

function columnTable(
  columns: ReadonlyMap<string, Tally>,
  numbered: readonly string[] | undefined,
  width: number,
): string[] {
  const names = [...columns.keys()];
  if (names.every((name) => name === "")) return [];
  const widest = names.reduce((most, name) => Math.max(most, name.length), "(no column)".length);
  const line = (name: string, counts: readonly (string | number)[], losses: string) =>
    [
      name.padEnd(Math.min(widest, WIDEST_NAME, width - COUNTS_AND_LOSSES)),
      ...counts.map((count) => String(count).padStart(9)),
      losses,
    ]
      .join("  ")
      .trimEnd();
  const rows = [...columns].map(([name, tally]) => {
    const losses = [...tally.losses].map(([loss, count]) =>
      numbered ? `(${numbered.indexOf(loss) + 1})` : `${count}: ${loss}`,
    );
    return line(
      name || "(no column)",
      COUNTS.map((status) => tally[status]),
      losses.join(" "),
    );
  });
  return ["", line("column", COUNTS, "losses"), ...rows];
}
