import { decodeUtf8, latin1Of } from "#platform";
import { NOTES } from "../formats/php-serialize/kept.js";
import { decimalOf } from "../scalars/number.js";
import { PHP_CLASS_KEY } from "../values/label.js";
import { asTyped, type KindChange } from "./column-types.js";
import { isContainer, type ValueInfo } from "./value-info.js";
import { visitAll, type Visit } from "./walk.js";

/**
 * Assigns ids to values, so that equal values get the same id. Key order, the formatting of a
 * number and the UTC offset of a date are ignored.
 */
export class ValueIds {
  /** For a list of rows, the columns whose change of type is ignored. */
  readonly retyped = new WeakMap<Visit, ReadonlyMap<string, KindChange>>();
  private readonly bySignature = new Map<string, number>();
  private readonly byContainer = new Map<unknown, number>();

  constructor(
    private readonly mayShare: boolean,
    private readonly comparesVisibility: boolean,
  ) {}

  idOf(visit: Visit): number {
    if (!isContainer(visit.info)) return this.intern(scalarSignature(visit.info));
    return this.byContainer.get(visit.value) ?? this.assignIds(visit.value);
  }

  idOfTexts(texts: readonly string[]): number {
    return this.intern(texts.join());
  }

  /** Text that is the same for equal values, and only for those. */
  signatureOf(visit: Visit): string {
    const { info, parent, key } = visit;
    if (isContainer(info)) return `#${this.idOf(visit)}`;
    const change = parent?.parent && this.retyped.get(parent.parent)?.get(key ?? "");
    return scalarSignature(change ? asTyped(info, change) : info);
  }

  /** Whether a member is public, protected or private, and to which class if that is a parent. */
  visibilityOf({ parent, key = "" }: Visit): string {
    if (!this.comparesVisibility) return "public";
    const object = parent?.value as Record<string, unknown>;
    const written = NOTES.get(object)?.members.get(key)?.wireKey;
    const owner =
      typeof written === "object" &&
      /^\0([^]*)\0/.exec(decodeUtf8(written) ?? latin1Of(written))?.[1];
    if (!owner) return "public";
    if (owner === "*") return "protected";
    return owner === object[PHP_CLASS_KEY] ? "private" : `private to ${owner}`;
  }

  /** Assigns ids to a container and to each container in it, innermost first. */
  private assignIds(root: unknown): number {
    // For each open container, the signatures of its children so far.
    const open: string[][] = [];
    let id = 0;
    const onLeave = (visit: Visit) => {
      const { value, info, depth, key, scope } = visit;
      let signature;
      if (!isContainer(info)) signature = scalarSignature(info);
      else {
        id =
          this.byContainer.get(value) ?? this.intern(containerSignature(visit, open[depth] ?? []));
        if (visit.sameAs === undefined) this.byContainer.set(value, id);
        signature = `#${id}`;
      }
      const access = this.comparesVisibility ? this.visibilityOf(visit) : undefined;
      const name = key === undefined ? "" : delimited(key) + delimited(scope ?? access);
      open[depth - 1]?.push(name + signature);
    };
    for (const visit of visitAll(root, { mayShare: this.mayShare, byScope: true, onLeave })) {
      if (!isContainer(visit.info)) continue;
      open[visit.depth] = [];
      visit.skipsChildren = this.byContainer.has(visit.value);
    }
    return id;
  }

  private intern(signature: string): number {
    let id = this.bySignature.get(signature);
    if (id === undefined) this.bySignature.set(signature, (id = this.bySignature.size));
    return id;
  }
}

function containerSignature({ info, depth, sameAs }: Visit, parts: string[]): string {
  // A circular reference has no id yet, so it is identified by how many levels up it points.
  if (sameAs !== undefined) return `^${depth - sameAs.depth}`;
  const { kind, typeName, keys, table } = info;
  const columns = table?.names.map(delimited).sort().join() ?? "";
  return `${kind}${delimited(typeName)}${columns}(${(keys ? parts.sort() : parts).join()})`;
}

function scalarSignature({ kind, typeName, text, timestamp }: ValueInfo): string {
  let value = text;
  if (kind === "number") value = decimalOf(text).join();
  // The time is in milliseconds, and the fraction has any further digits.
  else if (timestamp !== undefined)
    value = `${timestamp.time}+${Number(`0.${timestamp.fraction?.slice(3) ?? ""}`)}`;
  return kind + delimited(typeName) + delimited(value);
}

/** Prefixes text with its length, so that concatenated signatures are unambiguous. */
function delimited(text: string | undefined): string {
  return text === undefined ? "-" : `${text.length}:${text}`;
}
