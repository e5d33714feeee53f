import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { stringify } from "../../src/index.js";
import { BIN, folderWith } from "../support/cli.js";

const packet = (data) => `<wddxPacket version='1.0'><header/><data>${data}</data></wddxPacket>`;
const records = () =>
  stringify(Array.from({ length: 50_000 }, (_, id) => ({ id, city: "東京", tags: [1, 2] })));
const deep = (item, count) =>
  packet("<array>".repeat(990) + item.repeat(count) + "</array>".repeat(990));

function inSmallHeap(content, command, ...rest) {
  const args = ["--max-old-space-size=48", BIN, command, "input", ...rest];
  const { status, stderr } = spawnSync(process.execPath, args, {
    cwd: folderWith({ input: content }).path,
    stdio: ["ignore", "ignore", "pipe"],
  });
  return [status, String(stderr)];
}

test.each([["set", "[9].id", "7"], ["unset", "[9]"], ["format"]])(
  "%s keeps no tree of the packet",
  (...args) => {
    expect(inSmallHeap(records(), ...args)).toEqual([0, ""]);
  },
);

test("warnings are not kept", () => {
  expect(inSmallHeap(deep("<long>1</long>", 30_000), "convert", "--indent", "0")).toEqual([0, ""]);
});

test("format stops at indentation that dwarfs the packet", () => {
  const [status, messages] = inSmallHeap(deep("<null/>", 30_000), "format", "--max-bytes", "1M");
  expect([status, messages]).toEqual([1, expect.stringContaining("LIMIT_EXCEEDED")]);
});

test("rows that each have their own key are refused as CSV", () => {
  const rows = JSON.stringify(Array.from({ length: 25_000 }, (_, row) => ({ [`key${row}`]: row })));
  const result = inSmallHeap(rows, "convert", "--to", "csv");
  expect(result).toEqual([1, expect.stringContaining("LIMIT_EXCEEDED")]);
});

test("a fault after millions of lines has its line", () => {
  const result = inSmallHeap(`<wddxPacket version='1.0'>${"\n".repeat(1e7)}<oops>`, "convert");
  expect(result).toEqual([1, expect.stringContaining("input:10000001:1: error")]);
});

test("view draws rows as it goes", () => {
  const field = `<field name='a'>${"<number>1</number>".repeat(300_000)}</field>`;
  expect(inSmallHeap(packet(`<recordset>${field}</recordset>`), "view")).toEqual([0, ""]);
});

test("get prints JSON that is many times larger than the heap", () => {
  expect(inSmallHeap(deep("<null/>", 120_000), "get", ".")).toEqual([0, ""]);
});
