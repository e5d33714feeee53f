import { fstatSync, writeFileSync } from "node:fs";

/** The reader of the output, such as `head`, has seen enough. That is no failure. */
export class OutputClosed extends Error {}

/** Writes all of a chunk to a standard stream, no faster than it is read, or fails. */
export async function print(
  chunk: string | Uint8Array,
  stream: NodeJS.WriteStream & { fd: number } = process.stdout,
): Promise<void> {
  try {
    // For a file, Node's stream takes a partial write, as on a full disk, for a whole one.
    if (fstatSync(stream.fd).isFile()) writeFileSync(stream.fd, chunk);
    else {
      const error = await new Promise<Error | null | undefined>((done) =>
        stream.write(chunk, done),
      );
      if (error) throw error;
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EPIPE") throw new OutputClosed();
    throw about(stream.fd === 1 ? "standard output" : "standard error", error);
  }
}

/** Makes an error of the system name this file, whichever one the failed call was on. */
export function about(file: string, error: unknown): unknown {
  return error instanceof Error && "errno" in error ? Object.assign(error, { path: file }) : error;
}
