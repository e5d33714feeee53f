/** An option that a message names. The command shows it as a flag, and the page as a control. */
export interface NamedOption {
  readonly option: string;
  readonly value: string | undefined;
  /** How a program's author reads it. */
  readonly text: string;
}

/** Advice that differs in substance between a program and the command. */
interface Alternatives {
  readonly text: string;
  readonly inCommand: Reason;
}

type Part = string | NamedOption | Alternatives;

/** A message in parts, so that what it advises is data. `say` makes one. */
export class Wording {
  constructor(readonly parts: readonly Part[]) {}

  /** The message as a program gets it. */
  toString(): string {
    return this.parts.map((part) => (typeof part === "string" ? part : part.text)).join("");
  }
}

/** What is wrong and what to do about it. */
export type Reason = string | Wording;

const WORDINGS = new WeakMap<object, Wording>();

/** The template tag for a message that names options. */
export function say(texts: TemplateStringsArray, ...values: (Reason | number)[]): Wording {
  return new Wording(texts.flatMap((text, index) => [text, ...partsOf(values[index] ?? "")]));
}

/** Names an option, as in "Raise maxDepth", or with a value, as in `from: "json"`. */
export function option(name: string, value?: string): Wording {
  const text = value === undefined ? name : `${name}: "${value}"`;
  return new Wording([{ option: name, value, text }]);
}

/** Names an option whose name alone would read as a common word: "the encoding option". */
export function theOption(name: string): Wording {
  return new Wording([{ option: name, value: undefined, text: `the ${name} option` }]);
}

/** Advice for a program, and what takes its place in the command. */
export function either(text: string, inCommand: Reason): Wording {
  return new Wording([{ text, inCommand }]);
}

/** Keeps the parts of a reason with the error or the warning that has its text. */
export function keepWording(problem: object, reason: Reason): void {
  if (reason instanceof Wording) WORDINGS.set(problem, reason);
}

/** The reason of an error or a warning, in parts if it has any. */
export function reasonOf(problem: { readonly reason: string }): Reason {
  return WORDINGS.get(problem) ?? problem.reason;
}

/** A reason as the command gives it: text, and the options between. */
export function commandParts(reason: Reason): (string | NamedOption)[] {
  return partsOf(reason).flatMap((part) =>
    typeof part === "object" && "inCommand" in part ? commandParts(part.inCommand) : part,
  );
}

function partsOf(value: Reason | number): readonly Part[] {
  return value instanceof Wording ? value.parts : [String(value)];
}
