import { mkdir } from "node:fs/promises";
import { join, parse } from "node:path";
import { quote } from "../../base/printable.js";
import { convertSource, convertWhole, mayStream } from "../../convert/convert.js";
import type { ConvertSettings } from "../../convert/options.js";
import { withoutGz } from "../../convert/unpack.js";
import { formatOfFile, FORMATS, OUTPUT_FORMATS, type OutputFormat } from "../../formats/table.js";
import { forEachInput, inputsOf, unlessBad, type Call, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { follow, identityOf } from "../links.js";
import { READING_FLAGS, settingsOf } from "../options.js";
import { ALL_FLAGS } from "../packets.js";
import { readChunks, withInput } from "../read-file.js";

const TITLES = [...new Set(OUTPUT_FORMATS.map((name) => FORMATS[name].title))];

/** `wddx convert` */
export const convert: Command = {
  summary: `Convert between ${TITLES.slice(0, -1).join(", ")} and ${TITLES.at(-1)}`,
  usage: "[FILE...]",
  details: `The command prints JSON unless you pass --to, or -o with another format's extension.
In JSON, a date becomes ISO 8601 text, binary data becomes base64, and a recordset becomes
an array of rows.
If the output format cannot store a value, the command warns or fails.
With --to ndjson, it streams an array of any size.`,
  flags: [
    "from",
    "to",
    "output",
    "out-dir",
    "path",
    "nested",
    ...ALL_FLAGS,
    "skip-bad",
    "with-place",
    "types",
    "separator",
    "bom",
    "recordset",
    "dates",
    "as-recordset",
    "key-case",
    "indent",
    "dialect",
    "comment",
    "header",
    "declaration",
    "milliseconds",
    "precision",
    "name",
    "style",
    ...READING_FLAGS,
  ],
  examples: [
    "wddx convert orders.wddx",
    "wddx convert orders.wddx --path orders -o orders.csv",
    "wddx convert orders.csv --types qty=number,due=datetime -o orders.wddx",
    "wddx convert rows.json --to wddx --as-recordset",
    "wddx convert exports/*.xml --out-dir json",
    "wddx convert app.log --all --to ndjson",
  ],
  streams: ({ to, output, all = false, from }) =>
    mayStream({ to: to ?? impliedFormat(output), all, from }),
  async run(call) {
    const { flags } = call;
    const to = flags.to ?? impliedFormat(flags.output);
    const settings = settingsOf(call, { to });
    const outputs = planOutputs(inputsOf(call), to, call);
    if (flags["out-dir"] !== undefined) await mkdir(flags["out-dir"], { recursive: true });
    await forEachInput([...outputs.keys()], call, (fileName) => {
      const output = outputs.get(fileName);
      const converted = convertFile(fileName, settings, call);
      // With --all, the valid packets are still printed after an error, but they do not replace a
      // file.
      const isPrinted = (output ?? "-") === "-" || typeof follow(output ?? "") === "number";
      return deliver(fileName, output, call, () =>
        isPrinted ? converted : unlessBad(converted, call),
      );
    });
  },
};

async function* convertFile(
  fileName: string,
  given: ConvertSettings,
  call: Call,
): AsyncGenerator<Uint8Array, void> {
  const settings = { ...given, fileName, onBadPacket: call.messages.fail };
  if (settings.all) {
    const { convertAll } = await import("../../embedded/all.js");
    return yield* convertAll(readChunks(fileName, call), settings);
  }
  if (mayStream(settings)) return yield* convertSource(readChunks(fileName, call), settings);
  const { maxBytes } = settings.read;
  yield* await withInput(fileName, call, maxBytes, (input) => convertWhole(input, settings));
}

function impliedFormat(given = ""): OutputFormat {
  const output = withoutGz(given);
  if (parse(output).ext === "") return "json";
  // A .tsv file is read as CSV of any separator, but written with tabs.
  const format = /\.tsv$/i.test(output) ? "tsv" : formatOfFile(output);
  if (format !== undefined) return format;
  throw new UsageError(`The extension of ${quote(output)} implies no format. Name one with --to.`);
}

/** Maps each input to its output file. `undefined` means standard output. */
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
  const inputs = new Map(files.map((file) => [identityOf(file), file]));
  const sources = new Map<string, string>();
  const outputs = new Map<string, string>();
  for (const file of files) {
    const output = join(folder, parse(withoutGz(file)).name + FORMATS[to].extensions[0]);
    const identity = identityOf(output);
    const replaced = inputs.get(identity);
    if (replaced !== undefined)
      throw new UsageError(`${quote(replaced)} would be replaced. Choose another --out-dir.`);
    const rival = sources.get(identity) ?? file;
    if (rival !== file)
      throw new UsageError(
        `${quote(rival)} and ${quote(file)} would both become ${quote(output)}. Convert them separately.`,
      );
    sources.set(identity, file);
    outputs.set(file, output);
  }
  return outputs;
}
