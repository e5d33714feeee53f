import { open, writeFile, type FileHandle } from "node:fs/promises";
import { unicodeEscape } from "../base/printable.js";
import type { PacketReport } from "../embedded/migrate.js";
import { gzipped, isGzipName } from "./gzip.js";
import { inFlags } from "./messages.js";
import { about } from "./output.js";

/**
 * The file of `migrate --report`. It is written as the run goes, without a draft, because it is
 * most needed when the run fails.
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
    // JSON.stringify leaves some characters raw that a terminal would obey.
    this.pending += `${JSON.stringify(entry).replace(/[\x7f-\x9f\u2028\u2029]/g, unicodeEscape)}\n`;
  };

  async flush(): Promise<void> {
    const { file, pending } = this;
    if (pending === "") return;
    this.pending = "";
    try {
      // Gzip files can be joined, so each part is compressed by itself, and a cut report still opens.
      await writeFile(this.handle, isGzipName(file) ? gzipped([pending]) : pending);
    } catch (error) {
      throw about(file, error);
    }
  }

  async close(): Promise<void> {
    await this.flush().finally(() => this.handle.close());
  }
}
