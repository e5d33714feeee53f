import { LOSSES, type Capabilities } from "../features.js";
import { EVIDENCE, type Format, type Reader, type Writer } from "../format.js";

/** Matches text that starts as a value of `serialize()` does. */
export const SERIALIZED_START = /^(?:N;|[bid]:[\w.+-]+;|a:\d+:\{|[sSOCE]:\d+:")/;
const SESSION_START = new RegExp(`^[^|\\s"<,][^|\\n"<,]*\\|${SERIALIZED_START.source.slice(1)}`);

const PHP_CAPABILITIES: Capabilities = {
  supports: [
    ...(["number", "boolean", "offset", "milliseconds", "microseconds", "sharing"] as const),
    ...(["phpBytes", "phpEnum", "phpOpaque", "phpVisibility"] as const),
  ],
  substitutes: ["date", "recordset"],
  messages: {
    date: "A date is written as an object of PHP's class DateTime.",
    binary: "PHP has no binaries, so a binary is written as a string, and may come back as text.",
    listLikeMap: LOSSES.listLikeStruct("PHP"),
  },
};

/** PHP's `serialize()`. */
export const PHP_SERIALIZE = phpFormat(".ser", SERIALIZED_START, "parse");

/** The session files of PHP's default handler. */
export const PHP_SESSION = phpFormat(".sess", SESSION_START, "parseSession");

function phpFormat(extension: string, start: RegExp, parse: "parse" | "parseSession") {
  return {
    title: "PHP",
    extensions: [extension],
    input: {
      sniff: ({ text }) => (start.test(text) ? EVIDENCE.signature : EVIDENCE.none),
      guessesUnderRecover: true,
      async load(): Promise<Reader> {
        const read = (await import("./parse.js"))[parse];
        return (input, { encoding, recover, maxBytes, maxDepth, onWarning }) => {
          const value = read(input, { encoding, recover, maxBytes, maxDepth, onWarning });
          return { value, mayShare: true, original: { family: "php" } };
        };
      },
    },
    output: {
      family: "php",
      capabilities: () => PHP_CAPABILITIES,
      async load(): Promise<Writer> {
        const { serialize } = await import("./stringify.js");
        const isSession = parse === "parseSession";
        return {
          write: ({ value, mayShare = false }, { maxDepth }) => [
            serialize(value, { maxDepth }, { isSession, mayShare }),
          ],
        };
      },
    },
  } satisfies Format;
}
