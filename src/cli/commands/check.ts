import { plural } from "../../base/printable.js";
import { reasonOf } from "../../base/wording.js";
import { checkingOptions, checkInput, type ProblemListener } from "../../convert/inspect.js";
import { forEachInput, inputsOf, type Command } from "../command.js";
import { inFlags } from "../messages.js";
import { optionsOf, READING_FLAGS, settingsOf } from "../options.js";
import { print } from "../output.js";
import { ALL_FLAGS, readPackets } from "../packets.js";
import { readFile } from "../read-file.js";

/** `wddx check` */
export const check: Command = {
  summary: "List the errors and warnings in files",
  usage: "[FILE...]",
  details: `The command prints each problem as file:line:column: message. The exit code is 1 if there is an
error. Warnings alone leave the exit code at 0, unless you pass --strict, which makes them errors.`,
  flags: ["from", ...ALL_FLAGS, ...READING_FLAGS],
  flagHelp: {
    strict: { help: "Count warnings as errors" },
    quiet: { help: "Print only errors, without warnings or the summary" },
  },
  examples: [
    "wddx check lib/neo-*.xml",
    "wddx check --strict reply.xml",
    "wddx check dump.sql --all",
  ],
  async run(call) {
    const { flags, messages } = call;
    const files = inputsOf(call);
    const { maxBytes } = settingsOf(call).read;
    const onProblem: ProblemListener = (warning, needsRecover) => {
      if (!needsRecover) return messages.report(flags.strict ? "error" : "warning", warning);
      const reason = `${inFlags(reasonOf(warning))} Other commands do that only with --recover.`;
      messages.report("error", { ...warning, reason }, "");
    };
    let packetCount = 0;
    await forEachInput(files, call, async (file) => {
      const options = optionsOf(call, file);
      if (!flags.all) return checkInput(await readFile(file, call, maxBytes), options, onProblem);
      const lenient = checkingOptions(options, onProblem);
      for await (const { length } of readPackets(file, lenient, call)) packetCount += length;
    });
    messages.clearProgress();
    const { errors, warnings } = messages;
    const found =
      errors + warnings === 0 ? "ok" : `${plural(errors, "error")}, ${plural(warnings, "warning")}`;
    const checked =
      plural(files.length, "file") + (flags.all ? `, ${plural(packetCount, "packet")} read` : "");
    if (!flags.quiet) await print(`${checked}: ${found}\n`);
  },
};
