import type { MigrateOptions, Migration } from "../../embedded/migrate.js";
import { forEachInput, inputsOf, unlessBad, type Call, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { identityOf, inPlaceOf } from "../links.js";
import { withReport } from "../migration-report.js";
import { describeMigration } from "../migration-summary.js";
import { asUsage, optionsOf, READING_FLAGS } from "../options.js";
import { print } from "../output.js";
import { readChunks } from "../read-file.js";

/** `wddx migrate` */
export const migrate: Command = {
  summary: "Replace each packet in a dump, an export or a log with JSON",
  usage: "[FILE]",
  details: `The command replaces each packet with compact JSON, quoted in the way that the file requires. Every
other byte stays the same. At the end, it prints a summary of the columns that hold packets.

Start with --dry-run. The command writes no file if a packet is bad (see --skip-bad), or if it
cannot detect how the file quotes its text (see --in).`,
  flags: [
    "output",
    "write",
    "dry-run",
    "report",
    "only",
    "except",
    "require-all",
    "in",
    "from",
    "skip-bad",
    "nested",
    "recordset",
    "dates",
    "key-case",
    ...READING_FLAGS,
  ],
  flagHelp: {
    from: {
      choices: ["wddx", "php-serialize"],
      help: "The format of the values to replace. Default: wddx",
    },
    write: { help: "Overwrite FILE, instead of printing the result" },
    "skip-bad": { help: "Keep each bad packet unchanged, with a warning, instead of failing" },
  },
  examples: [
    "wddx migrate dump.sql -o new.sql",
    "wddx migrate dump.sql.gz --dry-run --report packets.ndjson",
    "wddx migrate dump.sql --only prefs.data --require-all -o new.sql",
    "wddx migrate wordpress.sql --from php-serialize --recover -o new.sql",
  ],
  streams: () => true,
  async run(call) {
    const { flags, messages } = call;
    const [file = "-", surplus] = inputsOf(call);
    if (surplus !== undefined)
      throw new UsageError("migrate takes one FILE. To name the output, use -o.");
    if (flags.write && flags.output !== undefined)
      throw new UsageError("Use either --write or -o.");
    const output = flags.write ? inPlaceOf(file) : flags.output;
    if (flags.report !== undefined) checkReportName(flags.report, [file, output]);
    const { Migration } = await import("../../embedded/migrate.js");
    const options = optionsOf(call, file) as MigrateOptions;
    const migration = asUsage(() => new Migration(options, { onBadPacket: messages.fail }));
    await forEachInput([file], call, async () => {
      const migrated = withSummary(migration, file, call);
      if (flags["dry-run"]) while (!(await migrated.next()).done);
      else await deliver(file, output, call, () => unlessBad(migrated, call));
    });
  },
};

function checkReportName(report: string, others: readonly (string | undefined)[]): void {
  if (report === "-")
    throw new UsageError("--report cannot write to standard output. Give it a file name.");
  if (
    others.some(
      (other) => other !== undefined && other !== "-" && identityOf(other) === identityOf(report),
    )
  )
    throw new UsageError(
      "--report would replace the input or the output. Choose another name for the report.",
    );
}

/** Runs a migration with its report, and prints the summary at its end. */
async function* withSummary(
  migration: Migration,
  file: string,
  call: Call,
): AsyncGenerator<Uint8Array, void> {
  const { flags, messages } = call;
  const chunks = migration.run(readChunks(file, call));
  yield* flags.report === undefined ? chunks : withReport(flags.report, migration, chunks);
  const { bad, skipped } = migration.summary.total;
  const willWrite = !flags["dry-run"] && bad === 0 && !(flags["require-all"] && skipped > 0);
  const summary = describeMigration(migration, flags, willWrite);
  messages.clearProgress();
  if (flags["dry-run"]) await print(`${summary}\n`);
  else if (!flags.quiet) messages.print(summary);
  migration.expectComplete();
}
