import { decimalOf } from "../objects/cell-order.js";
import { isContainer, type ValueInfo } from "./value-info.js";
import { visitAll, type Visit } from "./walk.js";

/**
 * Assigns ids to values, so that equal values get the same id. Key order, the formatting of a
 * number and the UTC offset of a date are ignored.
 */
export class ValueIds {
  private readonly bySignature = new Map<string, number>();
  private readonly byContainer = new Map<unknown, number>();

  constructor(private readonly mayShare: boolean) {}

  /** The id of a value. */
  idOf(visit: Visit): number {
    if (!isContainer(visit.info)) return this.intern(scalarSignature(visit.info));
    return this.byContainer.get(visit.value) ?? this.assignIds(visit.value);
  }

  /** Returns the id of a list of signatures. */
  idOfTexts(texts: readonly string[]): number {
    return this.intern(texts.join());
  }

  /** Text that is the same for equal values, and only for those. */
  signatureOf(visit: Visit): string {
    return isContainer(visit.info) ? `#${this.idOf(visit)}` : scalarSignature(visit.info);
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
      const name = key === undefined ? "" : delimited(key) + delimited(scope);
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
