import { chainTo, type WddxPath } from "../base/path.js";
import { Row } from "../write/row.js";
import { infoOf, rowCountOf, type ValueInfo } from "./value-info.js";

/**
 * A value together with its position in the tree. The children of a recordset are its rows, as
 * structs.
 */
export class Visit {
  /** How many containers are around it. */
  readonly depth: number;
  info: ValueInfo;
  /** Set this to make the walk skip the value's children. */
  skipsChildren = false;
  /** The earlier visit of the same container, where the input has references. The walk does not enter it again. */
  sameAs: Visit | undefined;

  constructor(
    public value: unknown,
    private readonly byScope = false,
    readonly parent?: Visit,
    /** Its index among its parent's children. */
    readonly index = 0,
  ) {
    this.depth = parent === undefined ? 0 : parent.depth + 1;
    this.info = infoOf(value, byScope);
  }

  /** Its key, if it is a member of a struct or a cell of a row. */
  get key(): string | undefined {
    return this.parent?.info.keys?.[this.index];
  }

  /** Its scope, if it is a member of a component that is shown by scope. */
  get scope(): string | undefined {
    return this.parent?.info.scopes?.[this.index];
  }

  /** The keys and indexes that lead to it. */
  get path(): WddxPath {
    return chainTo<Visit>(this)
      .slice(1)
      .map(({ key, index }) => key ?? index);
  }

  /** Its position in each container on the way to it. */
  get positions(): number[] {
    return chainTo<Visit>(this)
      .slice(1)
      .map(({ index }) => index);
  }

  get size(): number {
    const { table, values } = this.info;
    return table === undefined ? values.length : rowCountOf(table);
  }

  child(index: number): Visit {
    const { table, values } = this.info;
    const value = table === undefined ? values[index] : new Row(table, index);
    return new Visit(value, this.byScope, this, index);
  }

  /** Replaces the value that the walk descends into. The parent container is not changed. */
  replaceValue(value: unknown): void {
    this.value = value;
    this.info = infoOf(value, this.byScope);
  }
}

/** How to walk. */
export interface VisitOptions {
  /** Whether a container may be in several places, or inside itself. */
  readonly mayShare?: boolean | undefined;
  /** Whether to visit the members of a component in every scope, including the hidden ones. */
  readonly byScope?: boolean;
  /** Called after all the children of a value have been visited. */
  readonly onLeave?: (visit: Visit) => void;
}

/** Visits a value and all its descendants, depth first. */
export function* visitAll(
  root: unknown,
  { mayShare, byScope, onLeave }: VisitOptions = {},
): Generator<Visit, void> {
  const entered = new Map<unknown, Visit>();
  for (let visit = new Visit(root, byScope); ;) {
    if (mayShare) visit.sameAs = entered.get(visit.value);
    yield visit;
    // The caller may have replaced the value.
    if (mayShare) visit.sameAs ??= entered.get(visit.value);
    if (!visit.skipsChildren && visit.sameAs === undefined && visit.size > 0) {
      if (mayShare) entered.set(visit.value, visit);
      visit = visit.child(0);
      continue;
    }
    onLeave?.(visit);
    while (visit.parent !== undefined && visit.index + 1 === visit.parent.size) {
      visit = visit.parent;
      onLeave?.(visit);
    }
    if (visit.parent === undefined) return;
    visit = visit.parent.child(visit.index + 1);
  }
}
