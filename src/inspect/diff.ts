import type { WddxPath } from "../base/path.js";
import { printable } from "../base/printable.js";
import type { ParsedInput } from "../formats/format.js";
import { alignEqual } from "./align.js";
import { retypedColumns } from "./column-types.js";
import { ValueIds } from "./equality.js";
import { kindWithType, literalOf, wholePath } from "./literal.js";
import { Pairing, type Counterparts } from "./pairing.js";
import { isContainer, type ValueInfo } from "./value-info.js";
import { Visit } from "./walk.js";

/** Options for the lines of a diff. */
export interface DiffOptions {
  /** Whether a path also says where its item is in the other file, if that differs. */
  readonly notesMoves?: boolean;
  /** Makes the lines for two different strings or binaries, unless they are to be printed whole. */
  readonly textLines?: (place: string, before: string, after: string) => string[] | undefined;
  readonly shorten?: (literal: string) => string;
}

/**
 * One line for each difference between two values: `-` for what is removed, `+` for what is added
 * and `~` for what is changed. `base` is the path of both values in their files.
 */
export function* diffLines(
  before: ParsedInput,
  after: ParsedInput,
  base: WddxPath,
  options: DiffOptions = {},
): Generator<string, void> {
  const mayShare = Boolean(before.mayShare || after.mayShare);
  // Other formats cannot say that a property is private, so they do not say that it is public.
  const arePhp = [before, after].every(({ original }) => original?.family === "php");
  const comparison = new Comparison(base, mayShare, new ValueIds(mayShare, arePhp), options);
  // Values may nest deeper than the call stack allows.
  const stack = [comparison.compare(new Visit(before.value, true), new Visit(after.value, true))];
  while (stack.length > 0) {
    const { done, value: next } = (stack.at(-1) as (typeof stack)[0]).next();
    if (done) stack.pop();
    else if (typeof next === "string") yield next;
    else stack.push(comparison.compare(...next));
  }
}

class Comparison {
  private readonly pairing: Pairing;
  /** For an item whose index differs between the files, the item in the other file. */
  private readonly elsewhere = new WeakMap<Visit, Visit>();
  /**
   * The pairs of containers already compared. Circular references would otherwise loop for ever.
   */
  private readonly compared = new Map<unknown, Set<unknown>>();

  constructor(
    private readonly base: WddxPath,
    private readonly mayShare: boolean,
    private readonly ids: ValueIds,
    private readonly options: DiffOptions,
  ) {
    this.pairing = new Pairing(ids);
  }

  /**
   * Yields the diff lines for two values, and the pairs of their children that still need
   * comparing.
   */
  *compare(
    before: Visit | undefined,
    after: Visit | undefined,
    isMoved = false,
  ): Generator<string | Counterparts, void> {
    if (before === undefined || after === undefined) {
      const [sign, only] = before ? (["-", before] as const) : (["+", after as Visit] as const);
      yield `${sign} ${this.placeOf(only, sign)} = ${this.literal(only)}`;
      return;
    }
    if (isMoved) yield `~ ${this.placeOf(after)}: moved from ${this.pathOf(before)}`;
    if (before.key === undefined && before.index !== after.index)
      this.elsewhere.set(before, after).set(after, before);
    const [oldAccess, newAccess] = [this.ids.visibilityOf(before), this.ids.visibilityOf(after)];
    if (oldAccess !== newAccess)
      yield `~ ${this.placeOf(after)}: ${printable(oldAccess)} -> ${printable(newAccess)}`;
    const shape = shapeOf(before.info);
    if (shape === "scalar" || shape !== shapeOf(after.info)) {
      if (this.ids.signatureOf(before) !== this.ids.signatureOf(after))
        yield* this.changeLines(before, after);
      return;
    }
    if (this.isRepeat(before, after)) return;
    if (!before.info.table !== !after.info.table) return yield* this.compareRows(before, after);
    const [oldKind, newKind] = [kindWithType(before.info), kindWithType(after.info)];
    const isRetyped = !hasSameType(before.info, after.info);
    // The type of the rows that stand for a recordset has been reported with their array.
    if (isRetyped && !(after.parent && this.ids.retyped.has(after.parent)))
      yield `~ ${this.placeOf(after)}: ${oldKind} -> ${newKind}`;
    if (shape === "members") yield* this.compareMembers(before, after);
    else yield* this.compareItems(before, after);
  }

  private changeLines(before: Visit, after: Visit): string[] {
    const [place, old, now] = [this.placeOf(after), before.info, after.info];
    const areTexts = hasSameType(old, now) && (old.kind === "string" || old.kind === "binary");
    const lines = areTexts ? this.options.textLines?.(place, old.text, now.text) : undefined;
    return lines ?? [`~ ${place} = ${this.literal(before)} -> ${this.literal(after)}`];
  }

  private *compareMembers(before: Visit, after: Visit): Generator<Counterparts, void> {
    // A column that only one recordset has is reported once, not in each row.
    const areRows = Boolean(before.parent?.info.table && after.parent?.info.table);
    const byScope = Boolean(before.info.scopes && after.info.scopes);
    const nameOf = ({ key, scope }: Visit) => (byScope ? JSON.stringify([scope, key]) : key);
    const unpaired = new Set(childrenOf(after));
    const byName = new Map([...unpaired].map((member) => [nameOf(member), member]));
    for (const member of childrenOf(before)) {
      const other = byName.get(nameOf(member));
      if (other !== undefined && unpaired.delete(other)) {
        yield [member, other];
      } else if (!areRows) yield [member, undefined];
    }
    if (!areRows) for (const member of unpaired) yield [undefined, member];
  }

  private *compareItems(before: Visit, after: Visit): Generator<string | Counterparts, void> {
    let idOf = (item: Visit) => this.ids.idOf(item);
    const [oldNames, newNames] = [before.info.table?.names, after.info.table?.names];
    if (oldNames !== undefined && newNames !== undefined) {
      yield* this.columnLines("-", before, new Set(newNames));
      yield* this.columnLines("+", after, new Set(oldNames));
      const shared = oldNames.filter((name) => newNames.includes(name));
      const [inOld, inNew] = [oldNames, newNames].map((names) =>
        shared.map((name) => names.indexOf(name)),
      );
      idOf = (row) => {
        const columns = (row.parent === before ? inOld : inNew) as number[];
        return this.ids.idOfTexts(columns.map((column) => this.ids.signatureOf(row.child(column))));
      };
    }
    yield* this.changedItems(before, after, idOf);
  }

  /** Compares a recordset with an array. A change of type is reported once, not in each row. */
  private *compareRows(before: Visit, after: Visit): Generator<string | Counterparts, void> {
    yield `~ ${this.placeOf(after)}: ${kindWithRows(before)} -> ${kindWithRows(after)}`;
    const retyped = retypedColumns(before, after);
    this.ids.retyped.set(before, retyped).set(after, retyped);
    for (const [name, [oldKind, newKind]] of retyped)
      yield `~ ${this.placeOf(after, "+", name)}: ${oldKind} -> ${newKind}`;
    const cellOf = (cell: Visit) => JSON.stringify(cell.key) + this.ids.signatureOf(cell);
    yield* this.changedItems(before, after, (row) =>
      row.info.keys ? this.ids.idOfTexts(childrenOf(row).map(cellOf).sort()) : this.ids.idOf(row),
    );
  }

  private changedItems(before: Visit, after: Visit, idOf: (item: Visit) => number) {
    const idsOf = (list: Visit) =>
      Array.from({ length: list.size }, (_, index) => idOf(list.child(index)));
    return this.pairing.pair(before, after, alignEqual(idsOf(before), idsOf(after)));
  }

  private *columnLines(
    sign: "-" | "+",
    recordset: Visit,
    others: ReadonlySet<string>,
  ): Generator<string, void> {
    const { names = [], columns = [] } = recordset.info.table ?? {};
    for (const [index, name] of names.entries()) {
      if (others.has(name)) continue;
      const path = [...recordset.path, name];
      yield `${sign} ${this.placeOf(recordset, sign, name)} = ${this.literal({ value: columns[index], path })}`;
    }
  }

  private isRepeat({ value: before }: Visit, { value: after }: Visit): boolean {
    if (!this.mayShare) return false;
    const others = this.compared.get(before) ?? new Set();
    if (others.has(after)) return true;
    this.compared.set(before, others.add(after));
    return false;
  }

  /** The path of a value or of its column, in the first file for `-` and otherwise in the second. */
  private placeOf(visit: Visit, sign: "-" | "+" = "+", ...column: string[]): string {
    const { scope = "this" } = visit;
    const notes = scope === "this" ? [] : [`scope ${printable(scope)}`];
    let other: Visit | undefined;
    for (let part: Visit | undefined = visit; part && !other; part = part.parent)
      other = this.elsewhere.get(part);
    if (other && this.options.notesMoves)
      notes.push(`${sign === "-" ? "now" : "was"} ${this.pathOf(other)}`);
    return this.pathOf(visit, ...column) + notes.map((note) => ` (${note})`).join("");
  }

  private pathOf({ path }: Visit, ...column: string[]): string {
    return wholePath([...this.base, ...path, ...column]);
  }

  private literal({ value, path }: Pick<Visit, "value" | "path">): string {
    const literal = literalOf(value, [...this.base, ...path], this.mayShare);
    return this.options.shorten?.(literal) ?? literal;
  }
}

function hasSameType(a: ValueInfo, b: ValueInfo): boolean {
  return a.kind === b.kind && a.typeName === b.typeName;
}

/** The type of a list, with the types of its rows if they are not plain structs. */
function kindWithRows(list: Visit): string {
  const rows = list.info.table ? [] : childrenOf(list).filter(({ info }) => info.keys);
  const types = [...new Set(rows.map(({ info }) => kindWithType(info)))].join(" and ");
  return kindWithType(list.info) + (types === "" || types === "struct" ? "" : ` of ${types}`);
}

/** Two values with the same shape can be compared child by child, even if their types differ. */
function shapeOf(info: ValueInfo): "scalar" | "members" | "items" {
  return info.keys ? "members" : isContainer(info) ? "items" : "scalar";
}

function childrenOf(container: Visit): Visit[] {
  return Array.from({ length: container.size }, (_, index) => container.child(index));
}
