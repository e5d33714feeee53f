import { FeatureScanner } from "../../convert/feature-scanner.js";
import { load, type ParsedInput } from "../../convert/load.js";
import { forEachInput, type Command } from "../command.js";
import { UsageError } from "../flags.js";
import { READING_FLAGS, settingsOf } from "../options.js";
import { OutputClosed, printLines, styleOf } from "../output.js";
import { readFile } from "../read-file.js";

const SAME = 0;
const DIFFERENT = 1;
const TROUBLE = 2;

/** `wddx diff` */
export const diff: Command = {
  summary: "List the values that differ between two files",
  usage: "A B",
  details: `The command prints a line for each value that was removed (-), added (+) or changed (~). The two
files can be in different formats. White space and the order of keys are ignored, and 8 equals 8.0.

A path after - is in A, and any other path is in B. If an item of a list has another index in the
other file, the line adds it: "(was [3])" or "(now [3])".

On a terminal, the command shows only the changed parts of a long string, and shortens other long
values. It also uses colour, unless NO_COLOR is set.

The exit code is 0 if the values are the same, 1 if they differ, and 2 after any error.`,
  flags: ["from", "path", "nested", "full", "key-case", ...READING_FLAGS],
  failureStatus: TROUBLE,
  examples: ["wddx diff old/neo-mail.xml neo-mail.xml", "wddx diff a.wddx b.json --path orders"],
  async run(call) {
    const files = call.operands;
    if (files.length !== 2) throw new UsageError("diff needs two files.");
    if (files.every((file) => file === "-"))
      throw new UsageError("Only one of the files can be standard input.");
    const settings = settingsOf(call);
    const values: ParsedInput[] = [];
    await forEachInput(files, call, async (fileName) => {
      const bytes = await readFile(fileName, call, settings.read.maxBytes);
      const parsed = await load(bytes, { ...settings, fileName });
      // Each reference to a string is compared and printed in full.
      if (parsed.mayShare)
        new FeatureScanner({ supports: [] })
          .run(parsed)
          .checkExpansion(settings.read.maxBytes, true);
      values.push(parsed);
    });
    const [before, after] = values;
    if (before === undefined || after === undefined) return TROUBLE;
    const { diffView } = await import("../diff-view.js");
    const style = styleOf(call.flags.full);
    call.messages.clearProgress();
    try {
      return (await printLines(diffView(before, after, settings.path, style))) > 0
        ? DIFFERENT
        : SAME;
    } catch (error) {
      if (error instanceof OutputClosed) return DIFFERENT;
      throw error;
    }
  },
};
