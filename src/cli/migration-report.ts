import { open, writeFile } from "node:fs/promises";
import { unicodeEscape } from "../base/printable.js";
import { replaceEach } from "../base/strings.js";
import type { Migration, PacketReport } from "../embedded/migrate.js";
import { gzipped, isGzipName } from "./gzip.js";
import { inFlags } from "./messages.js";
import { withFileName } from "./output.js";

/**
 * Passes on the chunks of a migration, and writes the file of `--report`. That is written directly,
 * without a temporary file, because it is needed most when the run fails.
 */
export async function* withReport(
  file: string,
  migration: Migration,
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array, void> {
  const handle = await open(file, "w");
  const lines: string[] = [];
  migration.onPacket = (packet) => lines.push(lineOf(packet));
  const flush = async () => {
    const text = lines.splice(0).join("");
    try {
      // Gzip streams can be concatenated. Compressing each batch separately keeps a truncated
      // report readable.
      if (text !== "") await writeFile(handle, isGzipName(file) ? gzipped([text]) : text);
    } catch (error) {
      throw withFileName(file, error);
    }
  };
  try {
    for await (const chunk of chunks) {
      await flush();
      yield chunk;
    }
  } finally {
    await flush().finally(() => handle.close());
  }
}

function lineOf({ place = {}, line, status, reason: given, losses }: PacketReport): string {
  const { table = null, field = null, row = null, key = null } = place;
  const reason = given === undefined ? null : inFlags(given);
  const json = JSON.stringify({ table, field, row, key, line, status, reason, losses });
  // JSON.stringify does not escape some control characters that a terminal would interpret.
  return `${replaceEach(json, /[\x7f-\x9f\u2028\u2029]/g, unicodeEscape)}\n`;
}
