import { spawn, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "../../src/index.js";
import { BIN, folderWith, wddx } from "../support/cli.js";

const CONFIG = stringify({ port: 25, host: "a" });
const BIG = stringify(Array.from({ length: 20_000 }, (_, id) => ({ id, name: "some text" })));
const has = (program) => spawnSync("sh", ["-c", `command -v ${program}`]).status === 0;
const isRoot = process.getuid?.() === 0;

/** Runs a line of bash in a folder, where `wddx` is the built command. */
function shell({ path }, line) {
  const script = `wddx() { "${process.execPath}" "${BIN}" "$@"; }; ${line}`;
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script], {
    cwd: path,
    encoding: "utf8",
  });
  return { status, out: stdout, err: stderr };
}

describe("a failure is never reported as success", () => {
  test.each([
    "convert big.wddx",
    "convert big.wddx --to ndjson",
    "format big.wddx",
    "view big.wddx",
  ])("%s into a file that cannot grow", (command) => {
    const { status, err } = shell(
      folderWith({ "big.wddx": BIG }),
      `ulimit -f 100; wddx ${command} > out`,
    );
    expect([status, err]).toEqual([1, expect.stringMatching(/standard output: file too large/)]);
  });

  test
    .runIf(fs.existsSync("/dev/full"))
    .each(["convert a > /dev/full", "convert a -o /dev/full", "--help > /dev/full"])(
    "%s",
    (command) => {
      const { status, err } = shell(folderWith({ a: CONFIG }), `wddx ${command}`);
      expect([status, err]).toEqual([1, expect.stringContaining("no space left")]);
    },
  );

  test("a file that cannot be written whole stays, and the error names it", () => {
    const folder = folderWith({ "big.wddx": BIG, "out.json": "old" });
    const { status, err } = shell(folder, "ulimit -f 100; wddx convert big.wddx -o out.json");
    expect([status, err]).toEqual([1, "out.json: error: Cannot use out.json: file too large.\n"]);
    expect(folder.read("out.json")).toBe("old");
    expect(fs.readdirSync(folder.path)).toEqual(["big.wddx", "out.json"]);
  });

  test("a closed standard error changes neither the work nor the status", () => {
    const noisy = CONFIG.replace("'host'", "'port'");
    const folder = folderWith({
      "a.wddx": noisy,
      "b.wddx": noisy,
      "c.wddx": noisy,
      bad: "<wddxPacket>",
    });
    const closed = (command) =>
      shell(folder, `wddx ${command} 2>&1 | true; exit \${PIPESTATUS[0]}`).status;
    expect(closed("convert ?.wddx --out-dir json")).toBe(0);
    expect(fs.readdirSync(join(folder.path, "json"))).toHaveLength(3);
    expect(closed("check a.wddx bad")).toBe(1);
    expect(closed("set a.wddx port z")).toBe(0);
    expect(parse(folder.read("a.wddx"))).toEqual({ port: "z" });
  });

  test("a reader that has seen enough is no failure", () => {
    const line = "wddx convert big.wddx | head -1; exit ${PIPESTATUS[0]}";
    expect(shell(folderWith({ "big.wddx": BIG }), line)).toEqual({
      status: 0,
      out: "[\n",
      err: "",
    });
  });
});

describe("the names of standard streams", () => {
  test.each(["/dev/stdout", "/dev/fd/1", "link", "/dev/fd/3 3>&1", "/dev/stderr 2>&1"])(
    "-o %s adds to a log",
    (name) => {
      const folder = folderWith({ a: stringify(1), log: "before\n" });
      fs.symlinkSync("/dev/stdout", join(folder.path, "link"));
      expect(shell(folder, `{ wddx convert a -o ${name}; } >> log`).status).toBe(0);
      expect(folder.read("log")).toBe("before\n1\n");
    },
  );

  test("a change of /dev/stdin is printed", () => {
    const folder = folderWith({ a: CONFIG });
    const changed = CONFIG.replace("25", "7");
    expect(wddx(["set", "/dev/stdin", "port", "7"], CONFIG).out).toBe(changed);
    expect(shell(folder, "wddx set /dev/stdin port 7 < a").out).toBe(changed);
    expect(shell(folder, "wddx set <(cat a) port 7").out).toBe(changed);
    expect(shell(folder, "cat a | wddx format --compact --write /dev/stdin").out).toBe(CONFIG);
    expect(folder.read("a")).toBe(CONFIG);
  });
});

describe("a changed file keeps what it had", () => {
  test.each(["x", "a much longer name"])("hard links, with the value %s", (value) => {
    const folder = folderWith({ a: stringify({ host: "middle" }) });
    fs.linkSync(join(folder.path, "a"), join(folder.path, "b"));
    expect(folder.run("set", "a", "host", value).status).toBe(0);
    expect(folder.read("b")).toBe(stringify({ host: value }));
    expect(fs.readdirSync(folder.path)).toEqual(["a", "b"]);
  });

  test("a dangling link leads to the new file", () => {
    const folder = folderWith({ a: stringify(1) });
    fs.symlinkSync("real.json", join(folder.path, "link.json"));
    folder.run("convert", "a", "-o", "link.json");
    expect(fs.readlinkSync(join(folder.path, "link.json"))).toBe("real.json");
    expect(folder.read("real.json")).toBe("1\n");
  });

  test.runIf(has("setfacl"))("its ACL, and not that of its folder", ({ skip }) => {
    const folder = folderWith({ a: CONFIG, b: CONFIG });
    if (shell(folder, "setfacl -m u:1234:rw a && setfacl -dm u:99:rw .").status !== 0) skip();
    const before = shell(folder, "getfacl -n a b").out;
    expect(shell(folder, "wddx set a port 7 && wddx set b port 7 && getfacl -n a b").out).toBe(
      before,
    );
    expect(parse(folder.read("a")).port).toBe(7);
  });

  test.runIf(isRoot)("its owner and group, whoever changes it", () => {
    const folder = folderWith({ a: CONFIG });
    const file = join(folder.path, "a");
    fs.chmodSync(folder.path, 0o777);
    fs.chownSync(file, 1234, 4321);
    fs.chmodSync(file, 0o660);
    // The other user may not be able to read the checkout, so the command is loaded before the change.
    const asMember = `--import=data:text/javascript,import fs from "node:fs";import { syncBuiltinESMExports } from "node:module";const { openSync } = fs;fs.openSync = (path, ...rest) => {if (String(path).endsWith("wddx-lock")) { process.setgroups([4321]); process.setgid(999); process.setuid(999); }return openSync(path, ...rest); };syncBuiltinESMExports();`;
    for (const [flags, port] of [
      [[], 7],
      [[asMember], 8],
    ]) {
      expect(
        spawnSync(process.execPath, [...flags, BIN, "set", file, "port", String(port)]).status,
      ).toBe(0);
      expect(fs.statSync(file)).toMatchObject({ uid: 1234, gid: 4321, mode: 0o100660 });
      expect(parse(folder.read("a")).port).toBe(port);
    }
  });

  test("an error names the user's file, not the one beside it", () => {
    const { err } = folderWith({ a: CONFIG }).run("convert", "a", "-o", "missing/out.json");
    expect(err).toBe(
      "missing/out.json: error: Cannot use the folder of missing/out.json: no such file or directory.\n",
    );
  });

  test("--out-dir never leads to an input", () => {
    const folder = folderWith({ "a.json": "[1]" });
    fs.symlinkSync(".", join(folder.path, "here"));
    const { status, err } = folder.run("convert", "a.json", "--out-dir", "here");
    expect([status, err]).toEqual([2, expect.stringContaining("would be replaced")]);
    expect(folder.read("a.json")).toBe("[1]");
  });
});

describe("changes at the same time", () => {
  test.each([
    ["one name", ["a"]],
    ["hard links", ["a", "b"]],
  ])("all take effect through %s", async (_, names) => {
    const folder = folderWith({ a: stringify({ filler: parse(BIG).slice(0, 3000) }) });
    if (names.length > 1) fs.linkSync(join(folder.path, "a"), join(folder.path, "b"));
    const keys = ["p", "q", "r", "s"];
    const runs = keys.map((key, at) => {
      const args = [BIN, "set", names[at % names.length], key, "1"];
      return new Promise((done) =>
        spawn(process.execPath, args, { cwd: folder.path }).on("exit", done),
      );
    });
    expect(await Promise.all(runs)).toEqual([0, 0, 0, 0]);
    expect(Object.keys(parse(folder.read("a"))).sort()).toEqual(["filler", ...keys]);
    expect(fs.readdirSync(folder.path)).toEqual(names);
  });

  test("the lock of a process that died is taken over", () => {
    const { pid } = spawnSync("true");
    const folder = folderWith({ a: CONFIG, ".a.wddx-lock": `${pid} ${hostname()}` });
    expect(folder.run("set", "a", "port", "7").status).toBe(0);
    expect(fs.readdirSync(folder.path)).toEqual(["a"]);
  });

  test("the lock of another user's process is waited for", () => {
    const folder = folderWith({ a: CONFIG, ".a.wddx-lock": `99999999 ${hostname()}` });
    // The owner may not be signalled, and it ends when it has been asked about twice.
    const owner = `--import=data:text/javascript,let asked = 0;process.kill = () => {console.log(++asked);throw { code: ["EPERM", "ESRCH"][asked - 1] };};`;
    const run = spawnSync(process.execPath, [owner, BIN, "set", "a", "port", "7"], {
      cwd: folder.path,
    });
    expect([run.status, String(run.stdout)]).toEqual([0, "1\n2\n"]);
  });

  test("a change that keeps the file's time is noticed by its size", () => {
    const folder = folderWith({ a: CONFIG });
    fs.utimesSync(join(folder.path, "a"), 1, 1);
    const meddle = `--import=data:text/javascript,import fs from "node:fs";import { syncBuiltinESMExports } from "node:module";fs.fsyncSync = () => {fs.writeFileSync("a", "theirs");fs.utimesSync("a", 1, 1);};syncBuiltinESMExports();`;
    spawnSync(process.execPath, [meddle, BIN, "set", "a", "port", "7"], { cwd: folder.path });
    expect(folder.read("a")).toBe("theirs");
  });

  test("a change by another program is not overwritten", () => {
    const folder = folderWith({ a: CONFIG });
    const meddle = `--import=data:text/javascript,import fs from "node:fs";import { syncBuiltinESMExports } from "node:module";fs.fsyncSync = () => fs.writeFileSync("a", "theirs");syncBuiltinESMExports();`;
    const run = spawnSync(process.execPath, [meddle, BIN, "set", "a", "port", "7"], {
      cwd: folder.path,
    });
    expect([run.status, String(run.stderr)]).toEqual([
      1,
      expect.stringContaining("Another program"),
    ]);
    expect(folder.read("a")).toBe("theirs");
  });
});

test("an argument that is not UTF-8 is refused", () => {
  const folder = folderWith({ a: CONFIG });
  const { status, err } = shell(folder, "wddx set a host $'caf\\xe9'");
  expect([status, err]).toEqual([2, expect.stringContaining("is not UTF-8")]);
  expect(folder.read("a")).toBe(CONFIG);
  folder.run("set", "a", "host", '"\\ufffd"', "--type", "json");
  expect(parse(folder.read("a")).host).toBe("\ufffd");
});
