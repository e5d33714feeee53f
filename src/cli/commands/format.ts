import { planLayout } from "../../text/layout.js";
import { forEachInput, inputsOf, type Command } from "../command.js";
import { UsageError } from "../flags.js";
import { indentOf } from "../options.js";
import { deliver } from "../output/destination.js";
import { EDITING_FLAGS, readPacketFile } from "../packet-file.js";

/** `wddx format` */
export const format: Command = {
  summary: "Indent or compact a packet without changing any value",
  usage: "[FILE...]",
  details:
    "Only the white space between elements changes; comments, spellings and the encoding stay.\nThe default is two spaces.",
  flags: ["indent", "compact", "write", "output", ...EDITING_FLAGS],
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
      const { text, root, spliced } = await readPacketFile(file, call);
      const splices = planLayout(text, root, indent);
      const output = flags.write ? file : flags.output;
      const lineEnd =
        output === undefined && process.stdout.isTTY && !text.endsWith("\n") ? "\n" : "";
      await deliver([spliced(splices), lineEnd], output, call);
    });
  },
};
