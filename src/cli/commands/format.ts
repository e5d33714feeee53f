import { forEachInput, inputsOf, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { inPlaceOf } from "../links.js";
import { EDITING_FLAGS, optionsOf, settingsOf } from "../options.js";
import { readFile } from "../read-file.js";

/** `wddx format` */
export const format: Command = {
  summary: "Indent a packet or remove its indentation, without changing any value",
  usage: "[FILE...]",
  details: `The command changes only the white space between elements. It keeps comments, the text of each
value and the file's encoding. By default, it indents by two spaces and prints the result.`,
  flags: ["indent", "compact", "write", "output", ...EDITING_FLAGS],
  examples: ["wddx format neo-runtime.xml", "wddx format --compact --write *.wddx"],
  async run(call) {
    const { flags } = call;
    const files = inputsOf(call);
    if (flags.compact && flags.indent !== undefined)
      throw new UsageError("Use either --compact or --indent.");
    if (flags.write && flags.output !== undefined)
      throw new UsageError("Use either --write or -o.");
    if (files.length > 1 && !flags.write)
      throw new UsageError(
        "Several files need --write, which changes each in place. To print the result, name one file.",
      );
    const options = optionsOf(call);
    const { read, output: style } = settingsOf(call);
    const indent = flags.compact ? 0 : (style.indent ?? 2);
    const { layOutFile } = await import("../../edit/edit-file.js");
    await forEachInput(files, call, (file) => {
      const output = flags.write ? inPlaceOf(file) : flags.output;
      return deliver(file, output, call, async () => {
        const blocks = layOutFile(await readFile(file, call, read.maxBytes), indent, options);
        const isShown = output === undefined && process.stdout.isTTY;
        return isShown && blocks.at(-1)?.at(-1) !== 0x0a ? [...blocks, "\n"] : blocks;
      });
    });
  },
};
