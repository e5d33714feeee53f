import type { WddxError } from "../../base/errors.js";
import { quote } from "../../base/printable.js";
import { SourceText } from "../../base/source-text.js";
import { replaceEach } from "../../base/strings.js";
import { unescapeKey, WHITE_SPACE } from "./escaping.js";
import { appendComment, TreeBuilder, type OpenNode, type SofuSettings } from "./reading.js";
import { nodeAtPath } from "./references.js";
import { SofuList, SofuMap, SofuUndefined, SofuValue, type SofuNode } from "./tree.js";

const AT_SPACE = new RegExp(`[${WHITE_SPACE}]+`, "y");
const AT_WORD = new RegExp(`[^${WHITE_SPACE}="{}()#]+`, "y");
const QUOTE_OR_ESCAPE = /["\\]/g;
const ESCAPE = /\\(?:u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[^])/g;
const SHORT_ESCAPES: Record<string, string> = {
  "\\": "\\",
  '"': '"',
  n: "\n",
  N: "\n",
  r: "\r",
  R: "\r",
};

/** Reads Sofu text, versions 0.1 and 0.2. */
export class SofuTextReader {
  private index = 0;
  private readonly tree: TreeBuilder;
  /** The lines of comments that wait for the node that they belong to. */
  private comments: string[] = [];
  /** The open lists of version 0.1, which have no parentheses. */
  private readonly bareLists = new Set<SofuNode>();
  private hasRootBrackets = true;
  /** The node that a comment here would belong to. */
  private current: SofuNode | undefined;

  constructor(
    private readonly text: string,
    settings: SofuSettings,
  ) {
    const source = new SourceText(text);
    this.tree = new TreeBuilder(settings, (offset) => source.locate(offset));
  }

  read(): SofuNode {
    const { tree } = this;
    const first = this.peek();
    const head = this.takeComments();
    if (first === '"') this.readQuotedOrBareList([]);
    else if (first === "(" || first === "{" || this.isLoneUndefined()) this.readNode();
    else {
      this.hasRootBrackets = false;
      tree.add(new SofuMap(), 0);
    }
    const root = tree.root as SofuNode;
    root.comment = [...head, ...root.comment];
    for (let open = tree.top; open !== undefined; open = tree.top) {
      if (open.node.type === "map") this.readEntry(open);
      else this.readItem(open.node);
    }
    if (this.peek() === "}" && root.type === "map") this.skipSurplusBrace();
    if (this.peek() !== "")
      throw this.invalid("Text follows the end of the document. Check the brackets.");
    appendComment(root, this.takeComments());
    return tree.finish((path) => nodeAtPath(root, path));
  }

  private readEntry(open: OpenNode): void {
    const { tree } = this;
    open.key = undefined;
    const start = this.index;
    const words = [];
    // Comments between the words of a key still belong to the node before.
    for (let word; (word = this.readWord()) !== ""; this.attachComments()) words.push(word);
    const written = words.join("");
    if (words.length > 1)
      tree.repair("A key has white space", `it is read as ${quote(written)}`, start);
    const hasEquals = this.peek() === "=";
    if (hasEquals && written === "")
      throw this.invalid("This = has no key. Write the empty key as <>.");
    while (this.peek() === "=") this.index++;
    const next = this.peek();
    if (next === "" || next === "}") {
      if (written !== "")
        tree.repair(`The key ${quote(written)} has no value`, "it is dropped", start);
      this.closeMap(open.node, next);
    } else if (next === ")") {
      throw this.invalid("This ) closes no list. Check the brackets.");
    } else if (!hasEquals) {
      throw this.invalid(`A key and = must come before this ${next}.`);
    } else {
      open.key = unescapeKey(written);
      if (next === '"') this.readQuotedOrBareList(this.takeComments());
      else this.readNode();
    }
  }

  private closeMap(map: SofuNode, next: string): void {
    const { tree } = this;
    const isBareRoot = tree.stack.length === 1 && !this.hasRootBrackets;
    if (next === "" && !isBareRoot)
      tree.repair("A map is still open at the end", "it is closed", this.index, "TRUNCATED");
    if (next === "}" && !isBareRoot) this.index++;
    tree.stack.pop();
    this.attachCommentsTo(map);
  }

  private readItem(list: SofuList): void {
    const next = this.peek();
    if (this.bareLists.has(list) && !['"', "(", "{"].includes(next)) {
      if (next === "=") throw this.equalsAfterValue();
      this.tree.stack.pop();
    } else if (next === ")") {
      this.index++;
      this.tree.stack.pop();
      this.attachCommentsTo(list);
    } else if (next === "") {
      throw this.tree.error(
        "TRUNCATED",
        "A list is still open at the end. Get a complete copy.",
        this.index,
      );
    } else if (next === "=" || next === "}") {
      throw this.invalid(`A list cannot hold ${next}. Check the brackets, or put it in quotes.`);
    } else {
      this.readNode();
    }
  }

  /** A quoted string is a value, unless more strings or brackets follow it. */
  private readQuotedOrBareList(before: string[]): void {
    const { tree, index } = this;
    const first = new SofuValue(this.readQuoted());
    const next = this.peek();
    if (next === "=") throw this.equalsAfterValue();
    const owner = ['"', "(", "{"].includes(next) ? tree.add(new SofuList(), index) : first;
    if (owner !== first) this.bareLists.add(owner);
    owner.comment = before;
    this.attachCommentsTo(tree.add(first, index));
  }

  private readNode(): void {
    const { tree, index } = this;
    const next = this.text.charAt(index);
    let node: SofuNode;
    if (next === "(" || next === "{") {
      this.index++;
      node = next === "(" ? new SofuList() : new SofuMap();
    } else if (next === '"') {
      node = new SofuValue(this.readQuoted());
    } else {
      const word = this.readWord();
      if (/["={(]/.test(this.text.charAt(this.index))) {
        throw this.invalid("A value with this character in it needs quotes.");
      }
      if (word === "UNDEF") node = new SofuUndefined();
      else node = /^@./s.test(word) ? tree.reference(word.slice(1), index) : new SofuValue(word);
    }
    this.attachCommentsTo(tree.add(node, index));
  }

  private readQuoted(): string {
    const { text } = this;
    const start = this.index + 1;
    QUOTE_OR_ESCAPE.lastIndex = start;
    let found = QUOTE_OR_ESCAPE.exec(text);
    for (; found?.[0] === "\\"; found = QUOTE_OR_ESCAPE.exec(text)) QUOTE_OR_ESCAPE.lastIndex++;
    if (found === null) return this.readUnclosed(start);
    this.index = found.index + 1;
    return replaceEach(text.slice(start, found.index), ESCAPE, (escape, at) => {
      const code = escape.length > 2 ? parseInt(escape.slice(2), 16) : NaN;
      const character =
        code <= 0x10ffff ? String.fromCodePoint(code) : SHORT_ESCAPES[escape.slice(1)];
      if (character !== undefined) return character;
      const reason = `Sofu has no escape ${quote(escape)}. Write a backslash twice.`;
      throw this.tree.error("INVALID_SYNTAX", reason, start + at);
    });
  }

  private readUnclosed(start: number): string {
    const { tree, text } = this;
    const problem = "A string is still open at the end";
    if (tree.top?.node.type !== "map")
      throw tree.error("TRUNCATED", `${problem}. Get a complete copy.`, start - 1);
    tree.repair(problem, "it takes the rest of the text", start - 1, "TRUNCATED");
    this.index = text.length;
    return `${text.slice(start)}\n`;
  }

  private readWord(): string {
    AT_WORD.lastIndex = this.index;
    const word = AT_WORD.exec(this.text)?.[0] ?? "";
    this.index += word.length;
    return word;
  }

  private isLoneUndefined(): boolean {
    const { index } = this;
    const isLone = this.readWord() === "UNDEF" && this.peek() === "";
    this.index = index;
    this.comments = [];
    return isLone;
  }

  private skipSurplusBrace(): void {
    const { index } = this;
    this.index++;
    if (this.peek() === "") this.tree.repair("The last } closes no map", "it is ignored", index);
    else this.index = index;
  }

  /**
   * Skips white space and comments, and returns the next character, or an empty string at the end.
   */
  private peek(): string {
    const { text } = this;
    for (;;) {
      AT_SPACE.lastIndex = this.index;
      if (AT_SPACE.test(text)) this.index = AT_SPACE.lastIndex;
      if (text[this.index] !== "#") return text.charAt(this.index);
      const lineEnd = text.indexOf("\n", this.index);
      const end = lineEnd < 0 ? text.length : lineEnd;
      this.comments.push(text.slice(this.index + 1, end).replaceAll("\r", ""));
      this.index = end;
    }
  }

  /** Makes `node` the owner of comments, and gives it the pending ones up to the next token. */
  private attachCommentsTo(node: SofuNode): void {
    this.current = node;
    this.attachComments();
  }

  private attachComments(): void {
    this.peek();
    appendComment(this.current ?? (this.tree.root as SofuNode), this.takeComments());
  }

  private takeComments(): string[] {
    return this.comments.splice(0);
  }

  private equalsAfterValue(): WddxError {
    return this.invalid("This = follows a value, not a key. Keys take no quotes.");
  }

  private invalid(reason: string): WddxError {
    return this.tree.error("INVALID_SYNTAX", reason, this.index);
  }
}
