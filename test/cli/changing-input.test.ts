import { appendFileSync, renameSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { LargeFile } from "../../src/cli/large-file.js";
import { readChunks } from "../../src/cli/read-file.js";
import { folderWith } from "../support/cli.js";
import { collect } from "../support/helpers.js";

const SIZE = 100_000;
const CALL = { operands: [], messages: { progress: () => undefined } };

function oldFile() {
  const file = join(folderWith({ a: "a".repeat(SIZE) }).path, "a");
  // The clock may not tick between two quick writes.
  utimesSync(file, 1, 1);
  return file;
}

function replace(file) {
  writeFileSync(`${file}.new`, "b");
  renameSync(`${file}.new`, file);
}

describe("a file that is streamed", () => {
  async function sizeRead(change) {
    const file = oldFile();
    const chunks = readChunks(file, CALL);
    const { value: first } = await chunks.next();
    change(file);
    return Buffer.concat([first, ...(await collect(chunks))]).length;
  }

  test.each([0, SIZE, 2 * SIZE])("must not be overwritten with %i bytes", async (size) => {
    const overwrite = (file) => writeFileSync(file, "b".repeat(size));
    await expect(sizeRead(overwrite)).rejects.toThrow("changed while it was being read");
  });

  test("may grow, as a log does, or be replaced by another", async () => {
    expect(await sizeRead((file) => appendFileSync(file, "b"))).toBe(SIZE + 1);
    expect(await sizeRead(replace)).toBe(SIZE);
  });
});

test("a file that is read in pieces or whole must not be overwritten", () => {
  const file = oldFile();
  const opened = new LargeFile(file);
  onTestFinished(() => opened.close());
  expect(opened.pieceAt(0)).toHaveLength(SIZE);
  writeFileSync(file, "b".repeat(SIZE));
  expect(() => opened.pieceAt(1)).toThrow("changed while it was being read");
  expect(() => opened.whole()).toThrow("changed while it was being read");
});
