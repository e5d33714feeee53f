import { concatBytes } from "../../base/bytes.js";
import { WddxError } from "../../base/errors.js";
import type { WddxPath } from "../../base/path.js";
import { collect } from "../../convert/source.js";
import { gunzipIfNeeded, isGzip } from "../../convert/unpack.js";

/** What it takes to undo an edit: the bytes that stood between `start` and `end` before it. */
interface Edit {
  readonly revision: number;
  readonly path: WddxPath;
  readonly start: number;
  readonly end: number;
  readonly old: Uint8Array;
}

/** A browser unpacks a whole chunk at once, so small chunks keep it from running far past the limit. */
const CHUNK_LENGTH = 64 * 1024;

/** A browser takes whatever follows the first member of a gzip file for corruption. */
const JOINED_GZIP =
  "If it is several gzip files joined into one, which a browser cannot unpack, open it with wddx web FILE.";

/** The bytes of the open file, with the edits that can be undone. */
export class SourceFile {
  readonly wasGzip: boolean;
  private isPacked: boolean;
  private readonly edits: Edit[] = [];
  private lastRevision = 0;

  constructor(
    public bytes: Uint8Array,
    readonly name: string,
  ) {
    this.wasGzip = this.isPacked = isGzip(bytes);
  }

  /** Identifies the content. It is 0 for the file as it came. */
  get revision(): number {
    return this.edits.at(-1)?.revision ?? 0;
  }

  /** Whether the value at a path, or one inside it, has been edited. */
  isEdited(path: WddxPath): boolean {
    return this.edits.some((edit) => path.every((step, depth) => step === edit.path[depth]));
  }

  /** Decompresses the bytes if they are gzip, and fails if that gives more than `maxBytes`. */
  async unpack(maxBytes: number, onProgress: (done: number) => void): Promise<void> {
    if (!this.isPacked) return;
    try {
      this.bytes = (await collect(gunzipIfNeeded(this.chunks(onProgress)), maxBytes)) as Uint8Array;
    } catch (error) {
      if (!(error instanceof WddxError) || error.code !== "INVALID_ENCODING") throw error;
      throw new WddxError(error.code, `${error.reason} ${JOINED_GZIP}`);
    }
    this.isPacked = false;
  }

  /** The bytes in pieces. `onProgress` hears how far they have come, in whole percents. */
  *chunks(onProgress: (done: number) => void): Generator<Uint8Array, void> {
    const { bytes } = this;
    for (let start = 0, told = 0; start < bytes.length; start += CHUNK_LENGTH) {
      if (start / bytes.length >= told + 0.01) onProgress((told = start / bytes.length));
      yield bytes.subarray(start, start + CHUNK_LENGTH);
    }
  }

  /** Takes the bytes after an edit at `path`. Only the old bytes that differ are kept. */
  replace(bytes: Uint8Array, path: WddxPath): void {
    const old = this.bytes;
    let [start, end, oldEnd] = [0, bytes.length, old.length];
    while (start < end && bytes[start] === old[start]) start++;
    if (start === end && end === oldEnd) return;
    while (start < end && start < oldEnd && bytes[end - 1] === old[oldEnd - 1]) {
      end--;
      oldEnd--;
    }
    const revision = ++this.lastRevision;
    this.edits.push({ revision, path, start, end, old: old.slice(start, oldEnd) });
    this.bytes = bytes;
  }

  /** Takes back the last edit, if there is one, and gives its path. */
  undo(): WddxPath | undefined {
    const edit = this.edits.pop();
    if (edit === undefined) return undefined;
    const { bytes } = this;
    this.bytes = concatBytes([bytes.subarray(0, edit.start), edit.old, bytes.subarray(edit.end)]);
    return edit.path;
  }
}
