import { onMainThread } from "./threads.js";

const BATCH_LENGTH = 16 * 1024;

/** The reader of the output, such as `head`, has seen enough. That is no failure. */
export class OutputClosed extends Error {}

/** Writes all of a chunk to a standard stream, no faster than it is read, or fails. */
export async function print(chunk: string | Uint8Array, descriptor: 1 | 2 = 1): Promise<void> {
  try {
    await onMainThread("writeOutput", chunk, descriptor);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EPIPE") throw new OutputClosed();
    throw about(descriptor === 1 ? "standard output" : "standard error", error);
  }
}

/** Prints lines as they are made, in batches. It gives their number. */
export async function printLines(lines: Iterable<string>): Promise<number> {
  let count = 0;
  let batch = "";
  for (const line of lines) {
    count++;
    batch += `${line}\n`;
    if (batch.length < BATCH_LENGTH) continue;
    await print(batch);
    batch = "";
  }
  if (batch !== "") await print(batch);
  return count;
}

/** Makes an error of the system name this file, whichever one the failed call was on. */
export function about(file: string, error: unknown): unknown {
  return error instanceof Error && "errno" in error ? Object.assign(error, { path: file }) : error;
}
