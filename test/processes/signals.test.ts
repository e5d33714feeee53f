import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { linkSync, mkdirSync, readdirSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse, stringify } from "wddx";
import { BIN, folderWith } from "../support/cli.js";

const SMALL = stringify({ port: 25, text: "" });
/** Large enough for the command to work on it in a worker thread. */
const LARGE = stringify({ port: 25, text: "x".repeat(3e6) });

/** Starts the command as a process. `ended` gives its exit status and its signal. */
function start({ path }, line, nodeFlags = []) {
  const env = { ...process.env, TMPDIR: path };
  const child = spawn(process.execPath, [...nodeFlags, BIN, ...line.split(" ")], {
    cwd: path,
    env,
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, ended: once(child, "exit") };
}

/** Node flags that run `code`, which can use `fs`, before the command and in each of its threads. */
function preload(code) {
  const source = `const fs = require("node:fs"); ${code}`;
  return ["--require", join(folderWith({ "hook.cjs": source }).path, "hook.cjs")];
}

/** Node flags that run `code` before each call of a function of node:fs, with its `args`. */
function before(name, code) {
  return preload(`const original = fs.${name};
    fs.${name} = (...args) => { ${code}; return original(...args); };`);
}

const INTERRUPT = 'process.kill(process.pid, "SIGINT")';
const namesIn = ({ path }) => readdirSync(path, { recursive: true }).sort();

async function until(condition) {
  while (!condition()) await sleep(5);
}

describe("among many files, a signal stops the command before the next one", () => {
  const names = Array.from({ length: 100 }, (_, index) => `${1000 + index}.wddx`);
  const manyFiles = () => folderWith(Object.fromEntries(names.map((name) => [name, SMALL])));

  test.each(["SIGINT", "SIGTERM", "SIGHUP"])("format --write, with %s", async (signal) => {
    const folder = manyFiles();
    const changed = () => names.filter((name) => folder.read(name) !== SMALL).length;
    const { child, ended } = start(folder, `format --write ${names.join(" ")}`);
    await until(() => folder.read(names[0]) !== SMALL);
    child.kill(signal);
    const atSignal = changed();
    expect(await ended).toEqual([null, signal]);
    // One file may have been in the middle of its rename.
    expect(changed()).toBeLessThanOrEqual(atSignal + 1);
    expect(namesIn(folder)).toEqual(names);
  });

  test("convert --out-dir", async () => {
    const folder = folderWith({ a: SMALL, b: SMALL, c: SMALL });
    const hook = before("fsyncSync", `if (fs.existsSync("out/a.json")) ${INTERRUPT}`);
    expect(await start(folder, "convert a b c --out-dir out", hook).ended).toEqual([
      null,
      "SIGINT",
    ]);
    expect(namesIn(folder)).toEqual(["a", "b", "c", "out", "out/a.json"]);
  });
});

test.each(["set a port 7", "web a"])("%s writes nothing after a signal", async (line) => {
  const folder = folderWith({ a: SMALL });
  expect(await start(folder, line, before("fsyncSync", INTERRUPT)).ended).toEqual([null, "SIGINT"]);
  expect([namesIn(folder), folder.read("a")]).toEqual([["a"], SMALL]);
});

test.each([
  "set a port 7",
  "format --write a",
  "migrate a --write --in text",
  "convert a -o a --to json",
])("%s stops in the middle of synchronous work on a large file", async (line) => {
  const folder = folderWith({ a: LARGE });
  const endless = before("fsyncSync", `${INTERRUPT}; for (;;)`);
  expect(await start(folder, line, endless).ended).toEqual([null, "SIGINT"]);
  expect(namesIn(folder)).toEqual(["a"]);
  expect(folder.read("a") === LARGE).toBe(true);
});

test.each([
  ["small", SMALL],
  ["large", LARGE],
])("convert stops in the middle of synchronous work on a %s file", async (_, content) => {
  const folder = folderWith({ a: content });
  const endless = preload(`const { latin1Slice } = Buffer.prototype;
    Buffer.prototype.latin1Slice = function (...args) {
      const text = latin1Slice.apply(this, args);
      if (text.includes("<var name='port'>")) { ${INTERRUPT}; for (;;); }
      return text;
    };`);
  expect(await start(folder, "convert a -o b", endless).ended).toEqual([null, "SIGINT"]);
  expect(namesIn(folder)).toEqual(["a"]);
});

test.each([
  ["small", SMALL],
  ["large", LARGE],
])("a copy into a %s file with hard links is finished first", async (_, content) => {
  const folder = folderWith({ a: content });
  linkSync(join(folder.path, "a"), join(folder.path, "b"));
  // The pause gives the main thread time to hear the signal while a worker copies.
  const pause = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100)";
  const hook = before("ftruncateSync", `${INTERRUPT}; ${pause}`);
  expect(await start(folder, "set a port 7", hook).ended).toEqual([null, "SIGINT"]);
  expect(folder.read("b") === content.replace("25", "7")).toBe(true);
  expect(namesIn(folder)).toEqual(["a", "b"]);
});

test("a signal during the last step still ends the command by that signal", async () => {
  const hook = before("rmSync", `if (args[0].endsWith("wddx-lock")) ${INTERRUPT}`);
  const folder = folderWith({ a: SMALL });
  expect(await start(folder, "set a port 7", hook).ended).toEqual([null, "SIGINT"]);
  expect(namesIn(folder)).toEqual(["a"]);
});

describe("a command that waits stops", () => {
  test("for standard input", async () => {
    const folder = folderWith({ "out.json": "old" });
    const { child, ended } = start(folder, "convert -o out.json");
    // More than a pipe holds, so the command is reading when this ends.
    await new Promise((done) => child.stdin.write(LARGE, done));
    child.kill("SIGTERM");
    expect(await ended).toEqual([null, "SIGTERM"]);
    expect([namesIn(folder), folder.read("out.json")]).toEqual([["out.json"], "old"]);
  });

  test("for a lock, which stays with its holder", async () => {
    const folder = folderWith({ a: SMALL, ".a.wddx-lock": `${process.pid} ${hostname()}` });
    const hook = before("openSync", `if (args[1] === "wx") ${INTERRUPT}`);
    expect(await start(folder, "set a port 7", hook).ended).toEqual([null, "SIGINT"]);
    expect([namesIn(folder), folder.read("a")]).toEqual([[".a.wddx-lock", "a"], SMALL]);
  });

  test("for the reader of a named pipe", async () => {
    const folder = folderWith({ a: SMALL, b: SMALL });
    mkdirSync(join(folder.path, "out"));
    spawnSync("mkfifo", [join(folder.path, "out/b.json")]);
    const { child, ended } = start(folder, "convert a b --out-dir out");
    await until(() => namesIn(folder).includes("out/a.json"));
    await sleep(50);
    child.kill("SIGINT");
    expect(await ended).toEqual([null, "SIGINT"]);
  });
});

test("a stale lock with the process's own id is cleared", async () => {
  const folder = folderWith({ a: SMALL });
  const lock = `fs.writeFileSync(".a.wddx-lock", process.pid + " ${hostname()}")`;
  expect(await start(folder, "set a port 7", preload(lock)).ended).toEqual([0, null]);
  expect([namesIn(folder), parse(folder.read("a")).port]).toEqual([["a"], 7]);
});

describe("work in a worker thread", () => {
  test("reads standard input, and gives its messages and its status", () => {
    const folder = folderWith({});
    const run = (input) =>
      spawnSync(process.execPath, [BIN, "convert", "-o", "out.json"], {
        cwd: folder.path,
        input,
        encoding: "utf8",
      });
    expect(run(LARGE)).toMatchObject({ status: 0, stdout: "", stderr: "" });
    expect(run("<wddxPacket>")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^<stdin>:1:\d+: error: .*cut short/s),
    });
    expect(JSON.parse(folder.read("out.json")).text).toHaveLength(3e6);
  });

  test("writes to a redirected output, in order with its messages if they share the file", () => {
    const folder = folderWith({ a: stringify(["x".repeat(9e6)], { comment: "lost" }) });
    const command = `"${process.execPath}" "${BIN}" convert a`;
    spawnSync("sh", ["-c", `${command} > own; ${command} > both 2>&1`], { cwd: folder.path });
    expect(JSON.parse(folder.read("own"))[0]).toHaveLength(9e6);
    expect(folder.read("both").slice(0, 10)).toBe("a: warning");
  });

  test("takes a closed pipe for no failure", async () => {
    const { child, ended } = start(folderWith({ a: LARGE }), "format a -o /dev/stdout");
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await ended).toEqual([0, null]);
  });

  test("leaves no lock if memory runs out", async () => {
    const folder = folderWith({ a: LARGE });
    const hoard = before("fsyncSync", "for (const kept = []; ; ) kept.push(Array(1e4).fill(0))");
    const { ended } = start(folder, "set a port 7", ["--max-old-space-size=48", ...hoard]);
    expect(await ended).toEqual([1, null]);
    expect(namesIn(folder)).toEqual(["a"]);
  });
});
