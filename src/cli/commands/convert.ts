import { mkdir } from "node:fs/promises";
import { join, parse, resolve } from "node:path";
import type { WddxPath } from "../../base/path.js";
import { quote } from "../../base/printable.js";
import { forEachInput, inputsOf, type Call, type Command } from "../command.js";
import { UsageError } from "../flags.js";
import { formatOfFile, OUTPUT_EXTENSIONS, type OutputFormat } from "../formats.js";
import { load, loadAll, optionsOf, type Loaded } from "../input/load.js";
import { readFile } from "../input/read-file.js";
import { parsePath, select } from "../input/select.js";
import { READING_FLAGS } from "../options.js";
import { deliver } from "../output/destination.js";
import { warnOfLosses } from "../output/losses.js";
import { render } from "../output/render.js";
import { asRecordset } from "../output/rows.js";
import { streamLines } from "../output/stream-lines.js";

/** Flags that would do nothing for any other output. */
const ONLY_FOR = [
  ["dialect", "wddx"],
  ["comment", "wddx"],
  ["header", "wddx"],
  ["name", "js"],
  ["style", "js"],
] as const;

/** `wddx convert` */
export const convert: Command = {
  summary: "Convert between WDDX, JSON, CSV, JavaScript, PHP serialize() and Sofu",
  usage: "[FILE...]",
  details: `Prints JSON unless told otherwise: dates as ISO text, binary as base64, recordsets as rows.
Whatever the output cannot hold is refused or warned of. ndjson streams an array of any size.`,
  flags: [
    "from",
    "to",
    "output",
    "out-dir",
    "path",
    "all",
    "recordset",
    "as-recordset",
    "key-case",
    "indent",
    "dialect",
    "comment",
    "header",
    "milliseconds",
    "precision",
    "name",
    "style",
    ...READING_FLAGS,
  ],
  examples: [
    "wddx convert orders.wddx",
    "wddx convert orders.wddx --path orders -o orders.csv",
    "wddx convert rows.json --to wddx --as-recordset",
    "wddx convert exports/*.xml --out-dir json",
    "wddx convert app.log --all --to ndjson",
  ],
  async run(call) {
    const { flags } = call;
    const to = flags.to ?? impliedFormat(flags.output);
    const path = parsePath(flags.path ?? "");
    if (flags.all && (flags.from ?? "wddx") !== "wddx")
      throw new UsageError("--all finds only WDDX packets.");
    for (const [flag, format] of ONLY_FOR) {
      if (flags[flag] !== undefined && to !== format)
        throw new UsageError(`--${flag} needs --to ${format}.`);
    }
    const outputs = planOutputs(inputsOf(call), to, call);
    if (flags["out-dir"] !== undefined) await mkdir(flags["out-dir"], { recursive: true });
    await forEachInput([...outputs.keys()], call, (file) =>
      convertFile(file, outputs.get(file), to, path, call),
    );
  },
};

function impliedFormat(output: string | undefined): OutputFormat {
  if (output === undefined || parse(output).ext === "") return "json";
  const format = formatOfFile(output);
  if (format !== undefined) return format;
  throw new UsageError(`The extension of ${quote(output)} implies no format. Name one with --to.`);
}

/** Where each input goes; `undefined` is standard output. */
function planOutputs(
  files: readonly string[],
  to: OutputFormat,
  { flags }: Call,
): Map<string, string | undefined> {
  const folder = flags["out-dir"];
  if (folder === undefined) {
    if (files.length > 1)
      throw new UsageError("Several inputs need --out-dir. To name the output, use -o.");
    return new Map(files.map((file) => [file, flags.output]));
  }
  if (flags.output !== undefined) throw new UsageError("Use either -o or --out-dir.");
  if (files.includes("-"))
    throw new UsageError("--out-dir needs files with names. Use -o for standard input.");
  const inputs = new Map<string, string>();
  for (const file of files) {
    const output = join(folder, parse(file).name + OUTPUT_EXTENSIONS[to][0]);
    if (resolve(output) === resolve(file))
      throw new UsageError(`${quote(file)} would be replaced. Choose another --out-dir.`);
    const rival = inputs.get(output) ?? file;
    if (rival !== file)
      throw new UsageError(
        `${quote(rival)} and ${quote(file)} would both become ${quote(output)}. Convert them separately.`,
      );
    inputs.set(output, file);
  }
  return new Map([...inputs].map(([output, file]) => [file, output]));
}

async function convertFile(
  file: string,
  output: string | undefined,
  to: OutputFormat,
  path: WddxPath,
  call: Call,
): Promise<void> {
  const { flags, messages } = call;
  const convertWhole = async (bytes: Uint8Array) => {
    const loaded = await loadPart(bytes, path, call);
    await warnOfLosses(loaded, to, call);
    return render(
      flags["as-recordset"] ? { ...loaded, value: asRecordset(loaded.value) } : loaded,
      to,
      call,
    );
  };
  if (to === "ndjson" && !flags.all && (flags.from ?? "wddx") === "wddx") {
    return deliver(streamLines(file, path, call, convertWhole), output, call);
  }
  const errorsBefore = messages.errors;
  const content = await convertWhole(await readFile(file, call));
  // With --all, the good packets are still printed, but they do not replace a file.
  if (messages.errors === errorsBefore || (output ?? "-") === "-")
    return deliver([content], output, call);
  throw new Error(
    "Some packets are bad, so no file was written. Leave -o out to get the good ones.",
  );
}

async function loadPart(bytes: Uint8Array, path: WddxPath, call: Call): Promise<Loaded> {
  if (call.flags.all) {
    const values: unknown[] = [];
    let comment: string | undefined;
    loadAll(bytes, call, (packet) => {
      values.push(select(packet.data, path) ?? null);
      comment ||= packet.comment;
    });
    return { format: "wddx", value: values, comment };
  }
  const loaded = await load(bytes, optionsOf(call), call.flags.from);
  return { ...loaded, value: select(loaded.value, path) };
}
