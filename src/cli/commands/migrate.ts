import { plural } from "../../base/printable.js";
import type { MigrateOptions, Migration } from "../../convert/migrate.js";
import { forEachInput, inputsOf, unlessBad, type Call, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { inPlaceOf } from "../links.js";
import { asUsage, optionsOf, READING_FLAGS } from "../options.js";
import { print } from "../output.js";
import { readChunks } from "../read-file.js";

/** `wddx migrate` */
export const migrate: Command = {
  summary: "Replace each packet in a dump, a table or a log with JSON",
  usage: "[FILE]",
  details: `Each packet becomes compact JSON, quoted as its file demands, and every other byte stays. If a
packet is bad, no file is written. The run ends with a count of packets, skips and losses.`,
  flags: [
    "output",
    "write",
    "dry-run",
    "in",
    "from",
    "skip-bad",
    "nested",
    "recordset",
    "key-case",
    ...READING_FLAGS,
  ],
  choices: { from: ["wddx", "php-serialize"] },
  examples: [
    "wddx migrate dump.sql -o new.sql",
    "wddx migrate export.csv --dry-run",
    "wddx migrate wordpress.sql --from php-serialize --recover -o new.sql",
  ],
  async run(call) {
    const { flags, messages } = call;
    const [file = "-", surplus] = inputsOf(call);
    if (surplus !== undefined)
      throw new UsageError("migrate takes one FILE. To name the output, use -o.");
    if (flags.write && flags.output !== undefined)
      throw new UsageError("Use either --write or -o.");
    const { Migration } = await import("../../convert/migrate.js");
    const migration = asUsage(
      () => new Migration(optionsOf(call, file) as MigrateOptions, messages.fail),
    );
    const output = flags.write ? inPlaceOf(file) : flags.output;
    await forEachInput([file], call, async () => {
      const migrated = summedUp(migration, migration.run(readChunks(file, call)), call);
      if (flags["dry-run"]) while (!(await migrated.next()).done);
      else await deliver(file, output, call, () => unlessBad(migrated, call));
    });
  },
};

async function* summedUp(
  migration: Migration,
  chunks: AsyncIterable<Uint8Array>,
  { flags, messages }: Call,
): AsyncGenerator<Uint8Array, void> {
  yield* chunks;
  const { read, skipped, bad } = migration.counts;
  const noun = flags.from === "php-serialize" ? "value" : "packet";
  const done = flags["dry-run"] || bad > 0 ? "can be rewritten" : "rewritten";
  const lines = [
    `${plural(read + skipped + bad, noun)}: ${read} ${done}, ${skipped} skipped, ${bad} bad`,
  ];
  for (const [kind, count] of migration.losses) lines.push(`  in ${plural(count, noun)}: ${kind}`);
  messages.clearProgress();
  if (flags["dry-run"]) await print(`${lines.join("\n")}\n`);
  else if (!flags.quiet) messages.print(lines.join("\n"));
}
