import { quote } from "../base/printable.js";
import type { ProblemReporter } from "../base/warnings.js";
import type { ComponentMember, WddxComponent } from "../values/label.js";
import type { Model } from "../values/model.js";
import type { Tag } from "./tag.js";

/** Up to this many keys are compared one by one, which is quicker than keeping sets. */
const FEW_KEYS = 12;

/** Detects duplicate keys in a struct. One instance is reused for consecutive structs. */
export class KeyChecker {
  /**
   * Keys that are distinct even when case is ignored. The first `count` belong to this struct, and
   * the rest to the previous one.
   */
  private readonly distinct: string[] = [];
  private count = 0;
  private sets: { exact: Set<string>; folded: Set<string> } | undefined = undefined;

  restart(): void {
    this.count = 0;
    this.sets = undefined;
  }

  check(key: string, reporter: ProblemReporter): void {
    if (this.sets === undefined && this.isPlainlyNew(key)) return;
    const { exact, folded } = (this.sets ??= this.startSets());
    const lower = key.toLowerCase();
    if (exact.has(key)) {
      reporter.violation(
        "DUPLICATE_KEY",
        `The key ${quote(key)} is repeated; one value hides the other.`,
      );
    } else if (folded.has(lower)) {
      reporter.violation(
        "NONSTANDARD_STRUCTURE",
        `The key ${quote(key)} differs from another only by case.`,
      );
    }
    exact.add(key);
    folded.add(lower);
  }

  private isPlainlyNew(key: string): boolean {
    const { distinct, count } = this;
    // Rows repeat their keys, and those have been checked against each other already.
    if (distinct[count] !== key) {
      if (count >= FEW_KEYS) return false;
      for (let at = 0; at < count; at++)
        if (equalsIgnoringCase(distinct[at] as string, key)) return false;
      if (distinct.length > count) distinct.length = count;
      distinct.push(key);
    }
    this.count++;
    return true;
  }

  private startSets(): NonNullable<KeyChecker["sets"]> {
    const keys = this.distinct.slice(0, this.count);
    return { exact: new Set(keys), folded: new Set(keys.map((key) => key.toLowerCase())) };
  }
}

function equalsIgnoringCase(left: string, right: string): boolean {
  const a = left.charCodeAt(0);
  const b = right.charCodeAt(0);
  // Most keys start with different letters, and checking that is much faster than lower-casing
  // them.
  if ((a | b) < 0x80 && (a | 0x20) !== (b | 0x20)) return false;
  return left.toLowerCase() === right.toLowerCase();
}

/** A `<var>` of a Lucee component that has been read. */
export interface ScopedValue<Value> {
  readonly key: string;
  readonly scope: string | undefined;
  readonly value: Value;
}

/** Fills a component's struct. If two members have the same key, the public one is used. */
export function assembleComponent<Value>(
  tag: Tag,
  read: readonly ScopedValue<Value>[],
  struct: unknown,
  model: Model<Value>,
): WddxComponent {
  const shown = new Map<string, ScopedValue<Value>>();
  for (const member of read) {
    const old = shown.get(member.key);
    if (!old || isPublicScope(member.scope) || !isPublicScope(old.scope))
      shown.set(member.key, member);
  }
  for (const { key, value } of shown.values()) model.setMember(struct, key, value);
  const members = read.map((member): ComponentMember => {
    const { key, scope, value } = member;
    return shown.get(key) === member ? { key, scope } : { key, scope, hidden: { value } };
  });
  return { name: tag.key ?? "", md5: tag.attribute("md5"), members };
}

/** Whether members of a component's scope can be seen from outside it. */
export function isPublicScope(scope: string | undefined): boolean {
  return scope?.toLowerCase() !== "variables";
}
