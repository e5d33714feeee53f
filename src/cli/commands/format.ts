import { resolveReadOptions } from "../../read/options.js";
import { planLayout } from "../../text/layout.js";
import { outline } from "../../text/outline.js";
import { forEachInput, inputsOf, type Command } from "../command.js";
import { UsageError } from "../flags.js";
import { decodeText, optionsOf } from "../input/load.js";
import { readFile } from "../input/read-file.js";
import { indentOf } from "../options.js";
import { deliver } from "../output/destination.js";
import { spliceBytes } from "../output/splice-bytes.js";

/** `wddx format` */
export const format: Command = {
  summary: "Indent or compact a packet without changing any value",
  usage: "[FILE...]",
  details:
    "Only the white space between elements changes; comments, spellings and the encoding stay.\nThe default is two spaces.",
  flags: [
    "indent",
    "compact",
    "write",
    "output",
    "strict",
    "recover",
    "encoding",
    "max-depth",
    "max-bytes",
    "quiet",
  ],
  examples: ["wddx format neo-runtime.xml", "wddx format --compact --write *.wddx"],
  async run(call) {
    const { flags } = call;
    const files = inputsOf(call);
    if (flags.compact && flags.indent !== undefined)
      throw new UsageError("Use either --compact or --indent.");
    if (flags.write && flags.output !== undefined)
      throw new UsageError("Use either --write or -o.");
    if (files.length > 1 && !flags.write) throw new UsageError("Several files need --write.");
    const indent = flags.compact ? "" : (indentOf(flags) ?? "  ");
    await forEachInput(files, call, async (file) => {
      const bytes = await readFile(file, call);
      const options = optionsOf(call);
      const text = decodeText(bytes, options);
      const splices = planLayout(text, outline(text, resolveReadOptions(options)), indent);
      const output = flags.write ? file : flags.output;
      const lineEnd =
        output === undefined && process.stdout.isTTY && !text.endsWith("\n") ? "\n" : "";
      await deliver([spliceBytes(bytes, text, splices, flags.encoding), lineEnd], output, call);
    });
  },
};
