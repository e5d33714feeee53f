// Standard input, output and error. This runs on the main thread.
import { fstatSync, writeFileSync } from "node:fs";

let input: AsyncIterator<Uint8Array, undefined> | undefined;
const isFile: Partial<Record<1 | 2, boolean>> = {};
let isOwnFile: boolean | undefined;

/** The next chunk of standard input, or `undefined` at its end. */
export async function readStdin(): Promise<Uint8Array | undefined> {
  input ??= process.stdin[Symbol.asyncIterator]();
  return (await input.next()).value;
}

/** Stops reading standard input, which would otherwise keep the process alive. */
export async function closeStdin(): Promise<void> {
  await input?.return?.();
}

/**
 * Whether standard output is a file that no message goes to. A worker then writes to it directly,
 * because waiting for the main thread at each chunk takes as long as making the chunk.
 */
export function hasOwnOutputFile(): boolean {
  return (isOwnFile ??= fstatSync(1).isFile() && fstatSync(1).ino !== fstatSync(2).ino);
}

/** Writes a whole chunk to standard output (1) or standard error (2), and respects backpressure. */
export async function writeOutput(chunk: string | Uint8Array, descriptor: 1 | 2): Promise<void> {
  const stream = descriptor === 1 ? process.stdout : process.stderr;
  // A worker's streams have no descriptor.
  const { fd = descriptor } = stream;
  // For a file, Node's stream does not notice a partial write, such as on a full disk.
  if ((isFile[descriptor] ??= fstatSync(fd).isFile())) return writeFileSync(fd, chunk);
  const error = await new Promise<Error | null | undefined>((done) => stream.write(chunk, done));
  if (error) throw error;
}

/** Writes a message to standard error. A failure is ignored, since it must not change the work. */
export function writeMessage(text: string): void {
  process.stderr.write(text);
}
