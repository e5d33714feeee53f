import type { Command } from "./command.js";
import { FLAGS, type Flag } from "./flags.js";

const FLAG_COLUMN = 24;

/** The help of `wddx` itself. */
export function mainHelp(commands: Readonly<Record<string, Command>>): string {
  const entries = Object.entries(commands);
  return `Reads, converts and edits WDDX, the data format of ColdFusion, Lucee, PHP and Perl.

Usage: wddx <command> [flags]

Commands:
${entries.map(([name, { summary }]) => `  ${name.padEnd(9)}${summary}`).join("\n")}

Flags:
  -h, --help     Show help; wddx <command> --help shows a command's flags
  -v, --version  Show the version

Examples:
${entries.map(([, { examples }]) => `  ${examples[0]}`).join("\n")}

A FILE of - is standard input. The exit status is 1 for bad data and 2 for bad usage;
diff gives 1 for a difference and 2 for any trouble.
`;
}

/** The help of one command. */
export function commandHelp(name: string, command: Command): string {
  const flags = [...command.flags, "help" as const].map((flag) =>
    flagHelp(flag, {
      ...FLAGS[flag],
      ...(command.choices?.[flag] && { choices: command.choices[flag] }),
    }),
  );
  return `${command.summary}.

Usage: wddx ${name} ${command.usage} [flags]

${command.details}

Flags:
${flags.join("\n")}

Examples:
${command.examples.map((example) => `  ${example}`).join("\n")}
`;
}

function flagHelp(name: string, { short, value, choices, help }: Flag): string {
  const form =
    `  ${short ? `-${short},` : "   "} --${name} ${value ?? choices?.join("|") ?? ""}`.trimEnd();
  const gap = form.length < FLAG_COLUMN ? "" : `\n${" ".repeat(FLAG_COLUMN)}`;
  return `${form.padEnd(FLAG_COLUMN)}${gap}${help}`;
}
