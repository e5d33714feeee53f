/** An option that a message names. The command shows it as a flag, and the page as a control. */
export interface NamedOption {
  readonly option: string;
  readonly value: string | undefined;
  /** The option's name as it appears in the library's messages. */
  readonly text: string;
}

/** Advice that is different in the library and in the command. */
interface Alternatives {
  readonly text: string;
  readonly inCommand: Reason;
}

type MessagePart = string | NamedOption | Alternatives;

/**
 * A message that keeps option names as data, so that the command can show them as flags. `wording`
 * creates one.
 */
export class Wording {
  constructor(readonly parts: readonly MessagePart[]) {}

  /** The message as the library reports it. */
  toString(): string {
    return this.parts.map((part) => (typeof part === "string" ? part : part.text)).join("");
  }
}

/** What is wrong and what to do about it. */
export type Reason = string | Wording;

const WORDINGS = new WeakMap<object, Wording>();

/** The template tag for a message that names options. */
export function wording(texts: TemplateStringsArray, ...values: (Reason | number)[]): Wording {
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

/** Creates advice with one text for the library and another for the command. */
export function either(text: string, inCommand: Reason): Wording {
  return new Wording([{ text, inCommand }]);
}

/** Associates a structured message with the error or warning that was created from it. */
export function keepWording(problem: object, reason: Reason): void {
  if (reason instanceof Wording) WORDINGS.set(problem, reason);
}

/** Returns the structured message of an error or a warning, or its plain text if it has none. */
export function reasonOf(problem: { readonly reason: string }): Reason {
  return WORDINGS.get(problem) ?? problem.reason;
}

/** Returns the command's version of a message, as a list of text and option names. */
export function commandParts(reason: Reason): (string | NamedOption)[] {
  return partsOf(reason).flatMap((part) =>
    typeof part === "object" && "inCommand" in part ? commandParts(part.inCommand) : part,
  );
}

function partsOf(value: Reason | number): readonly MessagePart[] {
  return value instanceof Wording ? value.parts : [String(value)];
}

/** An option as the command takes it, such as `--time-zone UTC`. */
export function asFlag({ option, value }: NamedOption): string {
  const flag = `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
  return value === undefined ? flag : `${flag} ${value}`;
}
