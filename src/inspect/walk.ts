import type { WddxPath } from "../base/path.js";
import { Row } from "../write/row.js";
import { infoOf, rowCountOf, type ValueInfo } from "./value-info.js";

/** A value at one place inside the whole. The parts of a recordset are its rows, which are structs. */
export class Visit {
  /** How many containers are around it. */
  readonly depth: number;
  info: ValueInfo;
  /** Set this to make the walk pass over the value's parts. */
  skipsParts = false;
  /** The earlier visit of the same container, where the input has references. The walk does not enter it again. */
  sameAs: Visit | undefined;

  constructor(
    public value: unknown,
    private readonly byScope = false,
    readonly parent?: Visit,
    /** Its position among the parts of its parent. */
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
    return visitsTo(this).map(({ key, index }) => key ?? index);
  }

  /** Its position in each container on the way to it. */
  get positions(): number[] {
    return visitsTo(this).map(({ index }) => index);
  }

  /** How many parts it has. */
  get size(): number {
    const { table, values } = this.info;
    return table === undefined ? values.length : rowCountOf(table);
  }

  /** One of its parts. */
  part(index: number): Visit {
    const { table, values } = this.info;
    const value = table === undefined ? values[index] : new Row(table, index);
    return new Visit(value, this.byScope, this, index);
  }

  /** Makes the walk go on into another value. The parent is not changed. */
  become(value: unknown): void {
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
  /** Is called when all the parts of a value have been visited. */
  readonly onLeave?: (visit: Visit) => void;
}

/** Visits a value and then each of its parts, in order and to any depth. */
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
    if (!visit.skipsParts && visit.sameAs === undefined && visit.size > 0) {
      if (mayShare) entered.set(visit.value, visit);
      visit = visit.part(0);
      continue;
    }
    onLeave?.(visit);
    while (visit.parent !== undefined && visit.index + 1 === visit.parent.size) {
      visit = visit.parent;
      onLeave?.(visit);
    }
    if (visit.parent === undefined) return;
    visit = visit.parent.part(visit.index + 1);
  }
}

/** The visits from below the top down to one. */
function visitsTo(innermost: Visit): Visit[] {
  const visits = [];
  for (let visit = innermost; visit.parent !== undefined; visit = visit.parent) visits.push(visit);
  return visits.reverse();
}
