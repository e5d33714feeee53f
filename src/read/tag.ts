import { clip, quote } from "../base/printable.js";

type Role = "scalar" | "container" | "var" | "other";

interface Rule {
  readonly role: Role;
  /** The attributes that the DTD allows. */
  readonly allows: readonly string[];
  /** The attributes that the DTD requires, but the parser does not need. */
  readonly expects?: readonly string[];
}

const RULES = {
  wddxPacket: { role: "other", allows: ["version"] },
  header: { role: "other", allows: [] },
  comment: { role: "other", allows: [] },
  data: { role: "other", allows: [] },
  field: { role: "other", allows: ["name"] },
  char: { role: "other", allows: ["code"] },
  var: { role: "var", allows: ["name"] },
  null: { role: "scalar", allows: ["type"] },
  boolean: { role: "scalar", allows: ["value", "type"] },
  number: { role: "scalar", allows: ["type"] },
  dateTime: { role: "scalar", allows: ["type"] },
  string: { role: "scalar", allows: ["type"] },
  binary: { role: "scalar", allows: ["encoding", "length", "type"] },
  array: { role: "container", allows: ["length", "type"], expects: ["length"] },
  struct: { role: "container", allows: ["type"] },
  component: { role: "container", allows: ["name", "md5", "type"] },
  recordset: {
    role: "container",
    allows: ["rowCount", "fieldNames", "type"],
    expects: ["rowCount", "fieldNames"],
  },
} satisfies Record<string, Rule>;

/** The elements that the builder tells apart. */
export type Element = keyof typeof RULES | "unknown";

/**
 * BoxLang names an element after its value's Java class. These are the classes whose WDDX type is
 * unambiguous.
 */
const JAVA_CLASSES = {
  number: "integer long short byte double float bigdecimal biginteger atomicinteger atomiclong",
  boolean: "atomicboolean",
  string: "character uuid uri key stringbuilder stringbuffer time localtime duration",
  dateTime: "timestamp date instant localdate localdatetime offsetdatetime zoneddatetime",
  array: "unmodifiablearray delimitedarray",
  struct: `unmodifiablestruct structmapwrapper scopewrapper variablesscope argumentsscope localscope thisscope
    applicationscope attributesscope basescope classvariablesscope requestscope serverscope sessionscope
    staticscope threadscope`,
  component: "class",
};

const ELEMENTS = new Map(
  [
    ...Object.keys(RULES).map((name) => [name, name.toLowerCase()] as const),
    ...Object.entries(JAVA_CLASSES),
  ].flatMap(([element, names]) =>
    names.split(/\s+/).map((name) => [name, element as keyof typeof RULES] as const),
  ),
);

/** A parsed start tag. It does not depend on its context, so equal tags can share one instance. */
export class Tag {
  readonly element: Element;
  readonly role: Role;
  /** The `name` attribute. */
  readonly key: string | undefined;
  /** The `type` attribute. */
  readonly typeName: string | undefined;
  readonly value: string | undefined;
  /** The `length` or `rowCount` attribute: -1 if there is none, `NaN` if it is not a count. */
  readonly count: number;
  /** A message for each way in which the tag violates the DTD. */
  readonly violations: readonly string[] | undefined;
  /** Whether the tag starts a scalar and has no violations. */
  readonly isPlainScalar: boolean;

  constructor(
    /** The element's name as it is written. */
    readonly name: string,
    /** Attribute names and values, alternating. */
    private readonly attributes: readonly string[],
  ) {
    const element = ELEMENTS.get(name) ?? ELEMENTS.get(name.toLowerCase());
    this.element = element ?? "unknown";
    this.role = element === undefined ? "other" : RULES[element].role;
    this.key = this.attribute("name");
    this.typeName = this.attribute("type");
    this.value = this.attribute("value");
    const count = this.attribute(element === "recordset" ? "rowcount" : "length");
    this.count = count === undefined ? -1 : /^\s*\d+\s*$/.test(count) ? Number(count) : NaN;
    this.violations = element === undefined ? undefined : this.findViolations(RULES[element]);
    this.isPlainScalar = this.role === "scalar" && this.violations === undefined;
  }

  /** The tag as messages name it. */
  get label(): string {
    return `<${clip(this.name)}>`;
  }

  /** Returns the names of the attributes that parsing drops. `parent` is the enclosing element. */
  droppedAttributes(parent: Element): string[] {
    const { element } = this;
    const kept =
      element === "unknown" ? [] : RULES[element].allows.map((name) => name.toLowerCase());
    if (element === "header") kept.push("comment");
    if (element === "var" && parent === "component") kept.push("scope");
    if (element === "string" && this.attribute("unsafe") === "1") kept.push("unsafe");
    return this.attributes.filter(
      (name, index) => index % 2 === 0 && !kept.includes(name.toLowerCase()),
    );
  }

  /**
   * Returns an attribute's value. `name` must be in lower case, and is matched case-insensitively.
   */
  attribute(name: string): string | undefined {
    const { attributes } = this;
    for (let index = 0; index < attributes.length; index += 2) {
      const written = attributes[index] as string;
      const isMatch = written.length === name.length && written.toLowerCase() === name;
      if (isMatch) return attributes[index + 1];
    }
    return undefined;
  }

  private findViolations({ allows, expects }: Rule): string[] | undefined {
    const { element, attributes } = this;
    const found: string[] = [];
    if (element === "component")
      found.push(`The DTD has no ${this.label}; it is read as a struct.`);
    else if (this.name !== element) found.push(`The DTD's name for ${this.label} is <${element}>.`);
    for (let index = 0; index < attributes.length; index += 2) {
      const name = attributes[index] as string;
      if (!allows.includes(name))
        found.push(`The DTD has no attribute ${quote(name)} for ${this.label}.`);
    }
    for (const name of expects ?? []) {
      if (this.attribute(name.toLowerCase()) === undefined)
        found.push(`${this.label} has no ${name}.`);
    }
    const version = element === "wddxPacket" ? this.attribute("version") : undefined;
    if (version !== undefined && version !== "1.0") {
      found.push(`The version is ${quote(version)}, not "1.0".`);
    }
    return found.length > 0 ? found : undefined;
  }
}
