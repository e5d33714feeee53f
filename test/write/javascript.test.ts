import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { hash2wddx, parse, stringify, toJavascript, WddxRecordset } from "wddx";
import * as runtime from "wddx/runtime";
import { value, valueWithoutRecordsets } from "../support/arbitraries.js";
import { errorOf } from "../support/helpers.js";

const run = (code) =>
  new Function("WddxRecordset", "WddxBinary", `"use strict"; let v; ${code} return v;`)(
    runtime.WddxRecordset,
    runtime.WddxBinary,
  );

/** Turns the runtime's objects into the library's, without going through the library's writer. */
function fromRuntime(given) {
  if (given instanceof runtime.WddxBinary) return given.toBytes();
  if (given instanceof runtime.WddxRecordset) {
    const columns = Object.entries(given).map(([name, cells]) => [name, cells.map(fromRuntime)]);
    return { columns: Object.fromEntries(columns) };
  }
  if (given instanceof WddxRecordset) return { columns: fromRuntime(given.toColumns()) };
  if (Array.isArray(given)) return given.map(fromRuntime);
  if (given === null || Object.getPrototypeOf(given) !== Object.prototype) return given;
  return Object.fromEntries(
    Object.entries(given).map(([key, member]) => [key, fromRuntime(member)]),
  );
}

test("statements give the value back, and are safe in a script element", () => {
  fc.assert(
    fc.property(value, (original) => {
      const code = toJavascript(original, "v");
      expect(code).not.toMatch(/[<\n\r\u2028\u2029]/);
      expect(fromRuntime(run(code))).toEqual(fromRuntime(original));
    }),
  );
});

test("a literal gives the value back with no runtime", () => {
  fc.assert(
    fc.property(valueWithoutRecordsets, (original) => {
      const code = toJavascript(original, "v", { style: "literal" });
      expect(code).not.toMatch(/[<\n\r\u2028\u2029]/);
      expect(new Function(`let v; ${code} return v;`)()).toEqual(original);
    }),
  );
  expect(toJavascript(WddxRecordset.fromRows([{ a: 1 }]), "v", { style: "literal" })).toBe(
    'v=[{"a":1}];',
  );
});

test.each(["statements", "literal"])(
  "%s hold what a packet cannot, and keep __proto__ as data",
  (style) => {
    const original = JSON.parse('{"__proto__":{"__proto__":["\\u0000\\ud800"]}}');
    original.more = [NaN, new Date(1)];
    const result = run(toJavascript(original, "v", { style }));
    expect(result).toEqual(original);
    expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
  },
);

test.each(["a.b[0]['c d']", "this.data", "größe"])("%s is a name", (name) => {
  expect(toJavascript(1, name)).toBe(`${name}=1;`);
});

test.each(["", "a;alert(1)", "a b", "1a", "a[b]", "class", "Array", 'a["</script>"]', undefined])(
  "%j is not a name",
  (name) => {
    expect(errorOf(() => toJavascript(1, name)).code).toBe("INVALID_ARGUMENT");
  },
);

describe("the runtime", () => {
  test("has Allaire's constructors and methods", () => {
    const table = new runtime.WddxRecordset(["Name"], 1);
    table.addColumn("AGE");
    table.addRows(1);
    table.setField(1, "Age", 7);
    expect({ ...table }).toEqual({ name: [null, null], age: [null, 7] });
    expect([
      table.getRowCount(),
      table.getField(1, "AGE"),
      table.isColumn("age"),
      table.isColumn("AGE"),
    ]).toEqual([2, 7, true, false]);
    expect(Object.keys(new runtime.WddxRecordset(["Name"], true))).toEqual(["Name"]);
    expect(errorOf(() => table.getField(0, "nope")).code).toBe("INVALID_RECORDSET");
  });

  test("dump escapes unless told not to", () => {
    const table = run(toJavascript(WddxRecordset.fromRows([{ "<i>": "<b>&" }]), "v"));
    expect(table.dump()).toBe(
      '<table border="1"><tr><td><b>RowNumber</b></td><td><b>&lt;i&gt;</b></td></tr><tr><td>0</td><td>&lt;b&gt;&amp;</td></tr></table>',
    );
    expect(table.dump(false)).toContain("<td><b>&</td>");
  });

  test("its objects go back into a packet, through stringify or Allaire's serializer", () => {
    const original = WddxRecordset.fromRows([{ "it's": Uint8Array.of(255) }]);
    const table = run(toJavascript(original, "v"));
    expect(parse(stringify(table))).toEqual(original);
    let text = "";
    const serializer = {
      write: (part) => (text += part),
      serializeValue: (cell) => cell.wddxSerialize(serializer),
    };
    expect(table.wddxSerialize(serializer)).toBe(true);
    expect(parse(`<wddxPacket><data>${text}</data></wddxPacket>`)).toEqual(original);
  });

  test("columns that a script filled unevenly are all written", () => {
    const table = Object.assign(new runtime.WddxRecordset(), { a: [1], is_private_b: [1, 2] });
    expect(parse(stringify(table)).table).toEqual([
      [1, 1],
      [null, 2],
    ]);
    expect(hash2wddx({ table }).toValue().table).toHaveLength(2);
  });

  test("a binary that is not base64 is refused", () => {
    expect(errorOf(() => stringify([new runtime.WddxBinary("!!")]))).toMatchObject({
      code: "INVALID_BINARY",
      path: [0],
    });
  });

  test("takes extensions", () => {
    runtime.registerWddxRecordsetExtension("isEmpty", function () {
      return this.getRowCount() === 0;
    });
    expect(new runtime.WddxRecordset(["a"]).isEmpty()).toBe(true);
  });
});
