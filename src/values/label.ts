/** One `<var>` of a Lucee component. */
export interface ComponentMember {
  readonly key: string;
  readonly scope: string | undefined;
  /** The member's value, if a member with the same name in another scope hides it. */
  readonly hidden?: { readonly value: unknown } | undefined;
}

/** The metadata of a Lucee `<component>`: its name, its checksum and the scopes of its members. */
export interface WddxComponent {
  readonly name: string;
  readonly md5: string | undefined;
  /** Every `<var>`, in the packet's order. */
  readonly members: readonly ComponentMember[];
}

/** The metadata of a struct: its `type` attribute, or its Lucee component. */
export interface StructLabel {
  readonly typeName?: string | undefined;
  readonly component?: WddxComponent | undefined;
}

/** The member in which PHP names the class of an object. */
export const PHP_CLASS_KEY = "php_class_name";

const LABEL = Symbol("wddx.label");

interface Labelled {
  [LABEL]?: StructLabel;
}

/** Attaches metadata to a plain object as a hidden property, so that serializing writes it back. */
export function attachLabel(struct: object, label: StructLabel): void {
  Object.defineProperty(struct, LABEL, { value: label, configurable: true });
}

/** The label that a plain object was read with. */
export function labelOf(struct: object): StructLabel | undefined {
  return (struct as Labelled)[LABEL];
}

/**
 * Returns the class name that a parsed object had in its packet: its `php_class_name`, its `type`
 * attribute or the name of its Lucee component. Returns `undefined` if it had none.
 */
export function classNameOf(value: unknown): string | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const phpName = (value as Record<string, unknown>)[PHP_CLASS_KEY];
  if (typeof phpName === "string") return phpName;
  const label = labelOf(value);
  return label?.component?.name ?? label?.typeName;
}

/**
 * Lists a component's members with their scopes. A member that was added after parsing is public.
 */
export function scopedMembers(
  component: WddxComponent,
  keys: readonly string[],
  values: readonly unknown[],
): { keys: string[]; values: unknown[]; scopes: (string | undefined)[] } {
  const current = new Map(keys.map((key, index) => [key, values[index]]));
  const known = new Set(component.members.map(({ key }) => key));
  const added = keys.filter((key) => !known.has(key)).map((key) => ({ key, scope: "this" }));
  const members: ComponentMember[] = [...component.members, ...added];
  const kept = members.filter(({ key }) => current.has(key));
  return {
    keys: kept.map(({ key }) => key),
    values: kept.map(({ key, hidden }) => (hidden ? hidden.value : current.get(key))),
    scopes: kept.map(({ scope }) => scope),
  };
}
