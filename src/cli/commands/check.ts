import { plural } from "../../base/printable.js";
import type { WarningListener } from "../../base/warnings.js";
import { forEachInput, inputsOf, type Command } from "../command.js";
import { detectInput } from "../input/detect.js";
import { load } from "../input/load.js";
import { readFile } from "../input/read-file.js";
import { READING_FLAGS, readOptionsOf } from "../options.js";
import { print } from "../output/destination.js";

/** `wddx check` */
export const check: Command = {
  summary: "List every error and warning in files",
  usage: "[FILE...]",
  details: `Prints each as file:line:column: message. Warnings alone leave the exit status 0; with
--strict they count as errors.`,
  flags: ["from", ...READING_FLAGS],
  examples: ["wddx check lib/neo-*.xml", "wddx check --strict reply.xml"],
  async run(call) {
    const { flags, messages } = call;
    const files = inputsOf(call);
    await forEachInput(files, call, async (file) => {
      const bytes = await readFile(file, call);
      const format = flags.from ?? detectInput(bytes);
      const onWarning: WarningListener = (warning) => {
        const needsRecover = format === "wddx" && warning.code === "RECOVERED" && !flags.recover;
        const code = needsRecover ? undefined : warning.code;
        messages.report(flags.strict || needsRecover ? "error" : "warning", { ...warning, code });
      };
      // Reading as leniently as possible goes on past the first fault, and so finds them all.
      await load(
        bytes,
        { ...readOptionsOf(flags), strict: false, recover: true, onWarning },
        format,
      );
    });
    messages.clearProgress();
    const { errors, warnings } = messages;
    const found =
      errors + warnings === 0 ? "ok" : `${plural(errors, "error")}, ${plural(warnings, "warning")}`;
    if (!flags.quiet) await print(`${plural(files.length, "file")}: ${found}\n`);
  },
};
