import { open, writeFile, type FileHandle } from "node:fs/promises";
import { unicodeEscape } from "../base/printable.js";
import { replaceEach } from "../base/strings.js";
import type { PacketReport } from "../embedded/migrate.js";
import { gzipped, isGzipName } from "./gzip.js";
import { inFlags } from "./messages.js";
import { withFileName } from "./output.js";

/**
 * The file of `migrate --report`. It is written directly, without a temporary file, because it is
 * needed most when the run fails.
 */
export class ReportFile {
  private pending = "";

  private constructor(
    private readonly file: string,
    private readonly handle: FileHandle,
  ) {}

  static async open(file: string): Promise<ReportFile> {
    return new ReportFile(file, await open(file, "w"));
  }

  readonly add = ({ place = {}, line, status, reason, losses }: PacketReport): void => {
    const { table = null, field = null, row = null, key = null } = place;
    const entry = {
      table,
      field,
      row,
      key,
      line,
      status,
      reason: reason === undefined ? null : inFlags(reason),
      losses,
    };
    // JSON.stringify does not escape some control characters that a terminal would interpret.
    this.pending += `${replaceEach(JSON.stringify(entry), /[\x7f-\x9f\u2028\u2029]/g, unicodeEscape)}\n`;
  };

  async flush(): Promise<void> {
    const { file, pending } = this;
    if (pending === "") return;
    this.pending = "";
    try {
      // Gzip streams can be concatenated. Compressing each batch separately keeps a truncated
      // report readable.
      await writeFile(this.handle, isGzipName(file) ? gzipped([pending]) : pending);
    } catch (error) {
      throw withFileName(file, error);
    }
  }

  async close(): Promise<void> {
    await this.flush().finally(() => this.handle.close());
  }
}
