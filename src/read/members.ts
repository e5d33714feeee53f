import { quote } from "../base/printable.js";
import type { Findings } from "../base/warnings.js";
import type { ComponentMember, WddxComponent } from "../values/label.js";
import type { Model } from "../values/model.js";
import type { Tag } from "./tag.js";

/** Watches the keys of one struct for repeats. */
export class KeyAudit {
  private readonly exact = new Set<string>();
  private readonly folded = new Set<string>();

  check(key: string, findings: Findings): void {
    const folded = key.toLowerCase();
    if (this.exact.has(key)) {
      findings.depart(
        "DUPLICATE_KEY",
        `The key ${quote(key)} is repeated; one value hides the other.`,
      );
    } else if (this.folded.has(folded)) {
      findings.depart("NONSTANDARD_STRUCTURE", `Another key is ${quote(key)} but for case.`);
    }
    this.exact.add(key);
    this.folded.add(folded);
  }
}

/** A `<var>` of a Lucee component that has been read. */
export interface ScopedValue<Value> {
  readonly key: string;
  readonly scope: string | undefined;
  readonly value: Value;
}

/** Fills the struct of a component. Of two members with one key, the public one shows. */
export function assembleComponent<Value>(
  tag: Tag,
  read: readonly ScopedValue<Value>[],
  struct: unknown,
  model: Model<Value>,
): WddxComponent {
  const shown = new Map<string, ScopedValue<Value>>();
  for (const member of read) {
    if (isPublic(member) || !isPublic(shown.get(member.key))) shown.set(member.key, member);
  }
  for (const { key, value } of shown.values()) model.setMember(struct, key, value);
  const members = read.map((member): ComponentMember => {
    const { key, scope, value } = member;
    return shown.get(key) === member ? { key, scope } : { key, scope, hidden: { value } };
  });
  return { name: tag.key ?? "", md5: tag.attribute("md5"), members };
}

function isPublic(member: ScopedValue<unknown> | undefined): boolean {
  return member !== undefined && isPublicScope(member.scope);
}

/** Whether members of a component's scope can be seen from outside it. */
export function isPublicScope(scope: string | undefined): boolean {
  return scope?.toLowerCase() !== "variables";
}
