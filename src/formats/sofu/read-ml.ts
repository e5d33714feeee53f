import { LONE_SURROGATE } from "../../base/bytes.js";
import { clip } from "../../base/printable.js";
import { SourceText } from "../../base/source-text.js";
import { replaceEach } from "../../base/strings.js";
import { createXmlParser, malformed, type XmlListener } from "../../base/xml-parser.js";
import { legalReference } from "../../read/references.js";
import { WHITE_SPACE } from "./escaping.js";
import { appendComment, commentLines, TreeBuilder, type SofuSettings } from "./reading.js";
import { SofuList, SofuMap, SofuUndefined, SofuValue, type SofuNode } from "./tree.js";

const SPACE_RUN = new RegExp(`[${WHITE_SPACE}]+`, "g");

/** An open XML element. */
interface Open {
  readonly name: string;
  /** The element's node. For an `<Element>`, it is the node inside it, once that has been read. */
  node: SofuNode | undefined;
}

/** Reads SofuML. */
export class MlReader implements XmlListener {
  private readonly parser = createXmlParser(this);
  private readonly tree: TreeBuilder;
  private readonly elements: Open[] = [];
  private readonly ids = new Map<string, SofuNode>();
  /** Comments that come before the node that they belong to. */
  private waiting: string[] = [];
  /**
   * The raw text of the open `<Value>`, in which escaped white space can still be told from literal
   * white space.
   */
  private valueSource = "";
  /** The offset at which the text or markup being read began. */
  private mark: number;
  private readonly start: number;
  private isAtEnd = false;

  constructor(
    private readonly source: string,
    settings: SofuSettings,
  ) {
    const positions = new SourceText(source);
    this.tree = new TreeBuilder(settings, (offset) => positions.locate(offset));
    this.mark = this.start = source.search(/\S/);
  }

  read(): SofuNode {
    const half = this.source.search(LONE_SURROGATE);
    if (half >= 0)
      throw this.tree.error(
        "MALFORMED_XML",
        "The text has half of a surrogate pair. Remove it.",
        half,
      );
    this.parser.write(this.source.slice(this.start));
    this.isAtEnd = true;
    this.parser.close();
    return this.tree.finish((id) => this.ids.get(id));
  }

  open(written: string, attributes: Record<string, string>): void {
    const { tree, mark } = this;
    const name = written.toLowerCase();
    const attribute = (wanted: string) =>
      Object.entries(attributes).find(([key]) => key.toLowerCase() === wanted)?.[1];
    const parent = this.elements.at(-1);
    const inMap = parent?.name === "map" || parent?.name === "sofu";
    const takesNode = parent === undefined || parent.name === "list" || parent.name === "element";
    const node = takesNode ? this.createNode(name, attribute("idref") ?? "") : undefined;
    if (node !== undefined) {
      appendComment(tree.add(node, mark), this.waiting.splice(0));
      if (parent?.name === "element") parent.node = node;
      const id = attribute("id");
      if (id !== undefined) this.ids.set(id, node);
      this.valueSource = "";
    } else if (name === "element" && inMap && tree.top !== undefined) {
      tree.top.key = attribute("key") ?? "";
    } else {
      const reason = `<${clip(written)}> is not allowed here. A Map holds Elements; those and Lists hold a Value, Undefined, Reference, List or Map.`;
      throw tree.error("INVALID_STRUCTURE", reason, mark);
    }
    this.elements.push({ name, node });
    this.mark = this.offset;
  }

  close(): void {
    const { name, node } = this.elements.pop() as Open;
    if (node === undefined) {
      throw this.tree.error(
        "INVALID_STRUCTURE",
        "The Element is empty. Put a node in it, such as <Undefined/>.",
        this.mark,
      );
    }
    if (name !== "element" && node.type === "value") node.value = decodeValue(this.valueSource);
    else if (name !== "element" && (node.type === "list" || node.type === "map"))
      this.tree.stack.pop();
    this.mark = this.offset;
  }

  text(): void {
    if (this.isAtEnd) return;
    const end = this.offset - 1;
    this.content(this.source.slice(this.mark, end));
    this.mark = end;
  }

  cdata(text: string): void {
    this.content(replaceEach(text, /&/g, () => "&amp;"));
    this.mark = this.offset;
  }

  comment(text: string): void {
    const lines = commentLines(text.replace(/^ | $/g, ""));
    const open = this.elements.at(-1);
    const before = open?.name === "list" ? open.node?.asList().get(-1) : undefined;
    const owner = open === undefined ? this.tree.root : (before ?? open.node);
    if (owner !== undefined) appendComment(owner, lines);
    else for (const line of lines) this.waiting.push(line);
    this.mark = this.offset + 1;
  }

  instruction(): void {
    this.mark = this.offset;
  }

  fault(message: string): void {
    if (this.isAtEnd) {
      throw this.tree.error(
        "TRUNCATED",
        "The document is cut short, or has a bare &. Get a complete copy.",
        this.mark,
      );
    }
    throw this.tree.error("MALFORMED_XML", malformed(message), this.offset - 1);
  }

  private get offset(): number {
    return this.start + this.parser.position;
  }

  private content(source: string): void {
    if (this.elements.at(-1)?.name === "value") this.valueSource += source;
    else if (this.elements.length > 0 && /\S/.test(source)) {
      this.tree.repair("There is text outside a Value", "it is ignored", this.mark);
    }
  }

  private createNode(name: string, idref: string): SofuNode | undefined {
    if (name === "sofu" || name === "map") return new SofuMap();
    if (name === "list") return new SofuList();
    if (name === "value") return new SofuValue();
    if (name === "undefined") return new SofuUndefined();
    return name === "reference" ? this.tree.reference(idref, this.mark) : undefined;
  }
}

/**
 * Decodes a value. Literal white space is trimmed and collapsed as indentation, and escaped white
 * space is kept.
 */
function decodeValue(source: string): string {
  const tidied = replaceEach(source, SPACE_RUN, (run, at) => {
    if (at === 0 || at + run.length === source.length) return "";
    return /[\r\n]/.test(run) ? "\n" : run;
  });
  return replaceEach(
    tidied,
    /&[^;]+;/g,
    (found) => legalReference(found.replace(/(?<=^&#x?)0+/, "")) ?? found,
  );
}
