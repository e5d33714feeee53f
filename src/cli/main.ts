import { readFileSync } from "node:fs";
import { printable, quote } from "../base/printable.js";
import { didYouMean } from "../base/suggestions.js";
import { expectUtf8 } from "./argument-bytes.js";
import type { Call, Command } from "./command.js";
import { check } from "./commands/check.js";
import { convert } from "./commands/convert.js";
import { diff } from "./commands/diff.js";
import { format } from "./commands/format.js";
import { get } from "./commands/get.js";
import { migrate } from "./commands/migrate.js";
import { set } from "./commands/set.js";
import { unset } from "./commands/unset.js";
import { view } from "./commands/view.js";
import { web } from "./commands/web.js";
import { parseFlags, UsageError } from "./flags.js";
import { sizeOf } from "./gzip.js";
import { needsWorker } from "./heap.js";
import { commandHelp, mainHelp } from "./help.js";
import { statusOf } from "./links.js";
import { Messages } from "./messages.js";
import { OutputClosed, print } from "./output.js";
import { runInWorker } from "./threads.js";

/** Every command, by name. */
export const COMMANDS: Readonly<Record<string, Command>> = {
  convert,
  view,
  check,
  diff,
  format,
  get,
  set,
  migrate,
  unset,
  web,
};

const BAD_DATA = 1;
const BAD_USAGE = 2;

/** Runs the command line, and gives the exit status. */
export async function main(args: readonly string[]): Promise<number> {
  const [name = "", ...rest] = args;
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  let messages = new Messages(false);
  let status = 0;
  try {
    expectUtf8(args);
    if (command === undefined) return await runWithoutCommand(name, rest);
    const { flags, operands } = parseFlags(rest, [...command.flags, "help"]);
    if (flags.help) return await show(commandHelp(name, command));
    messages = new Messages(
      flags.quiet ?? flags.textconv ?? false,
      command.flags.includes("all") ? name : undefined,
    );
    if (command.usage.startsWith("FILE PATH"))
      expectFileFirst(operands, `${name} ${command.usage}`);
    const call = { flags, operands, messages };
    if (startsInWorker(command, call)) return await runInWorker(args);
    status = (await command.run(call)) ?? 0;
  } catch (error) {
    if (error instanceof UsageError) {
      messages.print(`wddx: ${error.message}\nSee wddx ${command ? `${name} ` : ""}--help.`);
      return BAD_USAGE;
    }
    if (!(error instanceof OutputClosed)) messages.fail(error);
  }
  messages.clearProgress();
  return messages.errors > 0 ? (command?.failureStatus ?? BAD_DATA) : status;
}

/** Standard input that is read whole, before anything else, can wait until its size is known. */
function startsInWorker(command: Command, { flags, operands }: Call): boolean {
  const [first = "-", ...others] = operands;
  const streams = command.streams?.(flags) ?? flags.all === true;
  const canWait = first === "-" && !streams && flags["value-file"] === undefined;
  return (canWait ? others : [first, ...others]).map(sizeOf).some(needsWorker);
}

async function runWithoutCommand(first: string, [topic]: readonly string[]): Promise<number> {
  if (first === "help" && topic !== undefined) return main([topic, "--help"]);
  if (["help", "--help", "-h"].includes(first)) return show(mainHelp(COMMANDS));
  if (["--version", "-v", "-V"].includes(first)) {
    const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
    return show(`${(JSON.parse(manifest) as { version: string }).version}\n`);
  }
  if (first !== "") {
    const names = Object.keys(COMMANDS);
    const advice =
      didYouMean(first, [...names, "help", "--version"], String) ||
      (isFile(first) ? ` To see what is in that file, run wddx view ${printable(first)}` : "");
    throw new UsageError(
      `${quote(first)} is not a command. Choose from ${names.join(", ")}.${advice}`,
    );
  }
  process.stderr.write(mainHelp(COMMANDS));
  return BAD_USAGE;
}

/** Points out the order of the operands, if the first is no file and a later one is. */
function expectFileFirst([first = "-", ...others]: readonly string[], usage: string): void {
  const file = first === "-" || statusOf(first) ? undefined : others.find(isFile);
  if (file === undefined) return;
  throw new Error(
    `There is no file ${quote(first)}. If the file is ${quote(file)}, put it first: wddx ${usage}`,
  );
}

function isFile(name: string): boolean {
  return statusOf(name)?.isFile() === true;
}

async function show(text: string): Promise<number> {
  await print(text);
  return 0;
}
