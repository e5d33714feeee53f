import { describe, expect, test } from "vitest";
import { CellQueue } from "../../src/embedded/cell-queue.js";
import { Evidence } from "../../src/embedded/dialect.js";
import { DIALECTS } from "../../src/embedded/dialects/table.js";
import { PACKETS } from "../../src/embedded/payloads.js";

/** Scans a file in one dialect, and gives what its rules have met. */
function evidenceIn(text, dialect) {
  const evidence = new Evidence(dialect.rules);
  const separator = text.includes("\t") ? "\t" : ",";
  const sample = { text, fileName: "", payload: PACKETS, hasRows: false, separator };
  new CellQueue(dialect.createScanner(sample, evidence), PACKETS).advance(text, 0, true);
  return evidence;
}

describe.each(DIALECTS.filter(({ rules }) => rules))("$title", (dialect) => {
  test.each(dialect.rules)("meets $name in its example", (rule) => {
    const evidence = evidenceIn(rule.example, dialect);
    expect(evidence.hasSeen(rule)).toBe(true);
    expect(evidence.contradiction !== undefined).toBe(rule.rulesOut);
  });

  test("meets no rule in a plain file", () => {
    const text = dialect.shape === "sql" ? "INSERT INTO t VALUES (1, 'a');\n" : "1,2\n3,4\n";
    expect(dialect.rules.filter(evidenceIn(text, dialect).hasSeen)).toEqual([]);
  });
});
