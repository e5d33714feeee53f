import { SaxesParser } from "saxes";
import { clip, printable } from "./printable.js";

/** What an XML parser reports. Each event fires just after the last character that it covers. */
export interface XmlListener {
  open(name: string, attributes: Record<string, string>): void;
  /** Fires before the end tag's name is compared, so a `fault` may follow at once. */
  close(): void;
  /** Fires on reading the `<` that follows the text. */
  text(text: string): void;
  cdata(text: string): void;
  /** Fires before the comment's final `>`. */
  comment(text: string): void;
  instruction(): void;
  /** Parsing goes on unless this throws. */
  fault(message: string): void;
}

/** An XML parser. It loads no external resources, and ignores the declarations in a DOCTYPE. */
export interface XmlParser {
  write(text: string): unknown;
  close(): unknown;
  /** How many UTF-16 units have been read. Only right during an event. */
  readonly position: number;
  readonly ENTITIES: Record<string, string>;
}

const defineParser = () =>
  class extends SaxesParser {
    constructor(private readonly listener: XmlListener) {
      // XML 1.1 would turn U+0085 and U+2028 into line feeds.
      super({ position: false, defaultXMLVersion: "1.0", forceXMLVersion: true });
    }

    /** Overridden because creating an `Error` for each tolerated fault is slow. */
    override fail(message: string): this {
      this.listener.fault(message);
      return this;
    }
  };
/** Defined on first use, so that the command loads saxes only for a packet that needs it. */
let Parser: ReturnType<typeof defineParser> | undefined;

/**
 * Creates a saxes parser. Its types are hidden from our declarations, because they do not compile.
 */
export function createXmlParser(listener: XmlListener): XmlParser {
  const parser = new (Parser ??= defineParser())(listener);
  // Do not add handlers: with eight of them, V8 runs a saxes parser three times slower.
  parser.on("opentag", ({ name, attributes }) => {
    listener.open(name, attributes);
  });
  parser.on("closetag", listener.close.bind(listener));
  parser.on("text", listener.text.bind(listener));
  parser.on("cdata", listener.cdata.bind(listener));
  parser.on("comment", listener.comment.bind(listener));
  parser.on("processinginstruction", listener.instruction.bind(listener));
  return parser;
}

/** The generic message for an error from saxes. */
export function malformed(message: string): string {
  return `The XML is malformed: ${printable(clip(message, 100))} Correct the markup here.`;
}
