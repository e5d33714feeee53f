// Work in a heap that it nearly fills. Collecting garbage makes these too slow for `npm test`.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { stringify } from "wddx";
import { BIN, folderWith, ROOT } from "../support/cli.js";

describe("many small values fit a heap of 16 times their size", () => {
  const MEGABYTES = 1;
  const filled = (unit) => unit.repeat((MEGABYTES * 2 ** 20) / unit.length);

  /** Converts in one process, because starting one for each format would take too long. */
  function convertsAll(content, from, formats) {
    const script = `
      import { readFileSync } from "node:fs";
      import { convert } from ${JSON.stringify(pathToFileURL(join(ROOT, "dist/convert.js")))};
      for (const to of process.argv.slice(1))
        console.log((await convert(readFileSync("input"), { from: "${from}", to })).length > 0);`;
    const heap = [`--max-old-space-size=${MEGABYTES * 16}`, "--max-semi-space-size=1"];
    const args = [...heap, "--input-type=module", "-e", script, ...formats];
    const { stdout } = spawnSync(process.execPath, args, {
      cwd: folderWith({ input: content }).path,
    });
    expect(String(stdout)).toBe("true\n".repeat(formats.length));
  }

  test("NDJSON, to each writer", () => {
    const formats = [
      "wddx",
      "json",
      "ndjson",
      "csv",
      "js",
      "php-serialize",
      "sofu-binary",
      "sofu-ml",
    ];
    convertsAll(filled('{"a":[1]}\n'), "ndjson", formats);
  });

  test("JSON with a long array inside a short one", () => {
    convertsAll(`[{"data":[${filled("{},")}{}]}]`, "json", ["json"]);
  });

  test("CSV, as rows", () => {
    convertsAll(`a,b\n${filled("12,34\n")}`, "csv", ["json"]);
  });
});

test("no draft is left if Node aborts while it parses", () => {
  const hook = `JSON.parse = ((parse) => (text) =>
    text.includes("abort here") ? process.kill(process.pid, "SIGKILL") : parse(text))(JSON.parse);`;
  const input = `[${"1,".repeat(2e6)}"abort here\\n"]`;
  const cwd = folderWith({ input, "hook.cjs": hook }).path;
  const args = ["--require", "./hook.cjs", BIN, "convert", "input", "-o", "output"];
  const { signal } = spawnSync(process.execPath, args, { cwd });
  expect([signal, readdirSync(cwd).sort()]).toEqual(["SIGKILL", ["hook.cjs", "input"]]);
});

describe("an input that does not fit the heap is refused, and leaves no draft", () => {
  const lists = `a = (${"()".repeat(500_000)})`;

  test.each([
    ["a file", ["convert", "input", "-o", "output"]],
    ["a file that is read in pieces", ["convert", "long", "-o", "output"]],
    ["a pipe", ["convert"]],
    ["a pipe to NDJSON", ["convert", "--to", "ndjson", "--max-bytes", "1M"]],
    ["a second file", ["check", "small", "input"]],
  ])("%s", (_, args) => {
    const cwd = folderWith({ input: lists, long: lists + " ".repeat(2e6), small: "a = ()" }).path;
    const command = ["--max-old-space-size=16", BIN, ...args];
    const { status, stderr } = spawnSync(process.execPath, command, { cwd, input: lists });
    expect([status, String(stderr)]).toEqual([1, expect.stringContaining("Node's heap of 16 MB")]);
    expect(readdirSync(cwd).sort()).toEqual(["input", "long", "small"]);
  });
});

test("a value of serialize() in a dump is refused if it does not fit the heap", () => {
  const count = 300_000;
  const items = Array.from({ length: count }, (_, index) => `i:${index};a:0:{}`).join("");
  const args = [
    "--max-old-space-size=80",
    BIN,
    "migrate",
    "--from=php-serialize",
    "--max-bytes=5M",
  ];
  const { status, stderr } = spawnSync(process.execPath, args, {
    input: `a:${count}:{${items}}\n`,
  });
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining("Node's heap of 80 MB")]);
});

test("a heap that fills in large steps stops the command, and does not abort Node", () => {
  // `--max-old-space-size` would override the worker's limit, so this only reports a small heap.
  const hook = `const v8 = require("node:v8");
    const { getHeapStatistics } = v8;
    v8.getHeapStatistics = () => ({ heap_size_limit: 200 * 2 ** 20 });
    require("node:fs").fsyncSync = () => {
      if (require("node:worker_threads").resourceLimits.maxOldGenerationSizeMb !== 300) process.exit(9);
      for (const kept = []; ; kept.push(new Array(45 * 2 ** 17).fill(0))) {
        const isFull = getHeapStatistics().used_heap_size > 250 * 2 ** 20;
        for (const end = Date.now() + (isFull ? 10_000 : 0); Date.now() < end; );
      }
    };`;
  const cwd = folderWith({ input: `a = (${'"a"'.repeat(200_000)})`, "hook.cjs": hook }).path;
  const args = ["--require", "./hook.cjs", BIN, "convert", "input", "-o", "output"];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd });
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining("Node's heap of 200 MB")]);
  expect(readdirSync(cwd).sort()).toEqual(["hook.cjs", "input"]);
});

describe("JSON of tiny values that does not fit a small heap is refused", () => {
  const list = (item, size) => `[${`${item},`.repeat(size / (item.length + 1))}${item}]`;

  test.each([
    ["diff input empty", 128, 2, () => list("1", 2e6)],
    ["view input", 64, 1, () => list("{}", 3.3e6)],
  ])("%s, in %i MB", (line, megabytes, expected, content) => {
    const { status, stderr } = spawnSync(process.execPath, [BIN, ...line.split(" ")], {
      cwd: folderWith({ input: content(), empty: "[]" }).path,
      env: { NODE_OPTIONS: `--max_old_space_size=4000 --max_old_space_size=${megabytes}` },
      stdio: ["ignore", "ignore", "pipe"],
    });
    const message = expect.stringContaining(`Node's heap of ${megabytes} MB`);
    expect([status, String(stderr)]).toEqual([expected, message]);
  });
});

describe("what V8 cannot hold in one array does not abort Node", () => {
  const run = (input, ...args) =>
    spawnSync(process.execPath, [BIN, "convert", "input", ...args], {
      cwd: folderWith({ input }).path,
      maxBuffer: Infinity,
    });

  test("a row with 120 million cells is refused", () => {
    const { status, stderr } = run(`a,b\n1${",".repeat(120e6)}\n`, "--from", "csv");
    expect([status, String(stderr)]).toEqual([1, expect.stringMatching(/^input:2:1: .*LIMIT/)]);
  });

  test("a recordset with 140 million column names is refused", () => {
    const recordset = `<recordset fieldNames='${",".repeat(140e6)}'></recordset>`;
    const { status, stderr } = run(stringify(null).replace("<null/>", recordset));
    expect([status, String(stderr)]).toEqual([1, expect.stringContaining("LIMIT_EXCEEDED")]);
  }, 180_000);

  test("a string with 70 million characters to escape is written", () => {
    const toSofu = (a) => run(stringify({ a }), "--to", "sofu").stdout.length;
    expect(toSofu("\\".repeat(70e6)) - toSofu("")).toBe(140e6);
  });
});

test("a listener for warnings does not fill a small heap", () => {
  const program = `
    import { createServer } from "node:http";
    import { wddxBody } from "wddx/http";
    const items = 200_000;
    const body = "<wddxPacket version='1.0'><header/><data>" + "<array length='1'>".repeat(989) +
      "<array length='" + items + "'>" + "<long>1</long> ".repeat(items) + "</array>".repeat(990) +
      "</data></wddxPacket>";
    let warnings = 0;
    const read = wddxBody({ onWarning: () => warnings++ });
    const server = createServer((request, response) => read(request, response, () => response.end()));
    server.listen(0, "127.0.0.1", async () => {
      const reply = await fetch("http://127.0.0.1:" + server.address().port, { method: "POST", body });
      console.log(reply.status, warnings, body.length > 3e6);
      process.exit();
    });`;
  const flags = ["--max-old-space-size=64", "--input-type=module", "-e", program];
  expect(execFileSync(process.execPath, flags, { cwd: ROOT, encoding: "utf8", env: {} })).toBe(
    "200 200000 true\n",
  );
});
