import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { stringify, WddxRecordset } from "wddx";
import { describeMigration } from "../../src/cli/migration-summary.js";
import { TreeView } from "../../src/cli/tree-view.js";
import { Migration } from "../../src/embedded/migrate.js";
import { BIN, folderWith, wddx } from "../support/cli.js";
import { collect, packet } from "../support/helpers.js";

const CONFIG = stringify({
  server: "a",
  mail: { port: 25 },
  rows: WddxRecordset.fromRows([{ price: 1 }]),
});
const inDump = (text) => `INSERT INTO t (id, d) VALUES (1, '${text.replaceAll("'", "''")}');\n`;

test.each([
  ["veiw old.xml", "Did you mean view?"],
  ["old.xml", "run wddx view old.xml"],
  ["view old.xml --falt", "Did you mean --flat?"],
  ["view old.xml -flat", "Did you mean --flat?"],
  ["view old.xml --timezone=UTC", "Did you mean --time-zone?"],
  ["convert old.xml --to jsno", 'Did you mean "json"?'],
  ["get old.xml sever", 'Did you mean "server"?'],
  ["get old.xml rows.prise", 'Did you mean "price"?'],
  ["set old.xml mail.prot 1", 'Added mail.prot, which was not there. Did you mean "port"?'],
  ["set old.xml sever b --existing", 'Did you mean "server"?'],
  ["set old.xml mial.port 1", 'Did you mean "mail"?'],
  ["set old.xml rows[0].prize 1", 'Did you mean "price"?'],
  ["unset old.xml srever", 'Did you mean "server"?'],
  ["unset old.xml mial.port", 'Did you mean "mail"?'],
  ["view dump.sql", "use view --all"],
  ["get dump.sql a", "use convert --all"],
  ["get [0] old.xml", 'If the file is "old.xml", put it first: wddx get FILE PATH'],
  ["set port 1 old.xml", 'If the file is "old.xml", put it first'],
  ["convert old.xml -o nodir/x.json", /^nodir\/x.json: error/],
])("wddx %s gets help", (line, advice) => {
  const folder = folderWith({ "old.xml": CONFIG, "dump.sql": inDump(CONFIG) });
  expect(folder.run(...line.split(" ")).err).toMatch(advice);
});

test("nothing is suggested for a name that resembles none", () => {
  for (const args of [["frobnicate"], ["view", "-x"], ["set", "-", "timeout", "1"]])
    expect(wddx(args, CONFIG).err).not.toMatch(/Did you mean|run wddx view/);
  expect(wddx(["migrate", "--help"]).out).not.toContain("each input file");
});

describe("at 100 columns", () => {
  test("a recordset of seven columns stays a table, also with wide characters", () => {
    const names = [..."abcdefg"];
    const rows = new WddxRecordset(names, undefined, [
      ["x".repeat(35), "日".repeat(35), ...Array(4).fill("y".repeat(35)), 7],
    ]);
    const lines = [...new TreeView({ hasColour: false, width: 100, clips: true }).lines(rows)];
    expect(lines).toHaveLength(5);
    expect(lines[4]).toMatch(/^ {2}x+… +日+… .* 7$/);
    expect(lines[4].replaceAll("日", "xx").length).toBeLessThanOrEqual(100);
  });

  test("migrate's table names each loss by its number", async () => {
    const migration = new Migration();
    await collect(migration.run(inDump(stringify([new Date(0), Uint8Array.of(1)]))));
    const { isTTY, columns } = process.stderr;
    onTestFinished(() => void Object.assign(process.stderr, { isTTY, columns }));
    Object.assign(process.stderr, { isTTY: true, columns: 100 });
    const summary = describeMigration(migration, {}, true);
    expect(summary).toMatch(/^t\.d +1 +0 +0 {2}\(1\) \(2\)$/m);
    expect(summary.match(/.*JSON has no dates/g)).toEqual(["  (1) in 1 packet: JSON has no dates"]);
  });
});

describe("--textconv", () => {
  test("sorts keys, shows types and the comment, and opens packets in strings", () => {
    const inner = stringify({ z: 1, y: 2 }).replaceAll("<", "&lt;");
    const input = packet(
      `<struct type='T'><var name='b'><string>${inner}</string></var><var name='a'><null/></var></struct>`,
    ).replace("<header/>", "<header><comment>hi</comment></header>");
    expect(wddx(["view", "--textconv"], input).out).toBe(
      "# hi\n. = struct <T> {…}\na = null\nb.y = 2\nb.z = 1\n",
    );
  });

  test("prints what it cannot parse as it is, but fails for a missing file", () => {
    const files = {
      cut: Buffer.from(CONFIG.slice(0, 99)),
      empty: Buffer.of(),
      "cut.gz": gzipSync(CONFIG).subarray(0, 30),
    };
    const folder = folderWith(files);
    for (const [name, bytes] of Object.entries(files))
      expect(folder.run("view", "--textconv", name)).toMatchObject({ status: 0, bytes, err: "" });
    expect(folder.run("view", "--textconv", "none").status).toBe(1);
  });

  test("git shows a history with a damaged version, and a conflict", () => {
    const folder = folderWith({ ".gitattributes": "*.xml diff=wddx\n" });
    const env = { PATH: process.env.PATH, HOME: folder.path };
    const settings = [
      "user.name=t",
      "user.email=t@example.test",
      `diff.wddx.textconv="${process.execPath}" "${BIN}" view --textconv`,
    ];
    const git = (...args) =>
      execFileSync("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], {
        cwd: folder.path,
        env,
        encoding: "utf8",
      });
    const write = (content) => writeFileSync(join(folder.path, "a.xml"), content);
    git("init", "-q");
    for (const content of [CONFIG.slice(0, 99), CONFIG]) {
      write(content);
      git("add", ".");
      git("commit", "-qm", "change");
    }
    expect(git("log", "-p", "-1")).toMatch(/^-<wddxPacket[^]*^\+mail.port = 25$/m);
    write(`<<<<<<< HEAD\n${CONFIG}\n=======\n${CONFIG}\n>>>>>>> other\n`);
    expect(git("diff")).toContain("+<<<<<<< HEAD");
  });
});

test("an error that belongs to no file starts with the command's name", () => {
  expect(folderWith({ a: CONFIG }).run("get", "server", "a").err).toMatch(/^wddx: error: /);
});

test("advice to convert another format does not name the running command", () => {
  expect(wddx(["check", "--from", "wddx"], '{"a":1}').err).toContain("Use convert --from json");
});
