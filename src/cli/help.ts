import type { Command } from "./command.js";
import { FLAGS, type Flag } from "./flags.js";

const FLAG_COLUMN = 24;

/** The help of `wddx` itself. */
export function mainHelp(commands: Readonly<Record<string, Command>>): string {
  const entries = Object.entries(commands);
  return `wddx reads, converts and edits WDDX, the data format of ColdFusion, Lucee, PHP and Perl.

Usage: wddx <command> [flags]

Commands:
${entries.map(([name, { summary }]) => `  ${name.padEnd(9)}${summary}`).join("\n")}

Flags:
  -h, --help     Show this help. For a command's flags, run wddx <command> --help
  -v, --version  Show the version

Examples:
${entries.map(([, { examples }]) => `  ${examples[0]}`).join("\n")}

Give - as the FILE to read standard input. Every command decompresses gzip input.

The exit code is 0 for success, 1 for invalid data or a file that cannot be read or written,
and 2 for a wrong command line. diff exits with 1 if the files differ, and 2 after any error.
`;
}

/** The help of one command. */
export function commandHelp(name: string, command: Command): string {
  const flags = [...command.flags, "help" as const].map((flag) =>
    flagHelp(flag, { ...FLAGS[flag], ...command.flagHelp?.[flag] }),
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
