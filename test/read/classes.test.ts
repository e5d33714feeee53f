import { expect, test } from "vitest";
import { classNameOf, parse, stringify, WddxRecordset } from "wddx";
import { errorOf, inner, packet } from "../support/helpers.js";

class Point {
  constructor(x, y) {
    if (x === undefined) throw new Error("The constructor must not run.");
    Object.assign(this, { x, y });
  }
}

class Secret {
  #code;
  constructor(code) {
    this.#code = code;
  }
  toWddx() {
    return { code: this.#code };
  }
  toJSON() {
    return "hidden";
  }
  static fromWddx({ code }) {
    return new Secret(code);
  }
}

const classes = { Point, "App\\Workflow\\Secret": Secret };

test.each(["standard", "php"])("registered instances survive the %s dialect", (dialect) => {
  const text = stringify([new Point(1, new Point(2, 3)), new Secret(7)], { classes, dialect });
  const [point, secret] = parse(text, { classes });
  expect(text).toContain(
    dialect === "php" ? "<var name='php_class_name'><string>Point<" : "<struct type='Point'>",
  );
  expect(point).toStrictEqual(new Point(1, new Point(2, 3)));
  expect(secret.toWddx()).toEqual({ code: 7 });
});

test("names match without case, as old PHP lower-cased them, and under keyCase", () => {
  const text = packet(
    "<struct><var name='php_class_name'><string>app\\workflow\\secret</string></var></struct>",
  );
  expect(parse(text, { classes })).toBeInstanceOf(Secret);
  expect(parse(text, { classes, keyCase: "upper" })).toBeInstanceOf(Secret);
});

test.each([
  ["<struct><var name='php_class_name'><string>constructor</string></var></struct>", "constructor"],
  ["<struct type='Date'><var name='a'><null/></var></struct>", "Date"],
])("an unregistered class stays plain, and is written back as it came", (element, name) => {
  const value = parse(packet(element), { classes });
  expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
  expect(classNameOf(value)).toBe(name);
  expect(inner(stringify(value, { classes }))).toBe(element);
});

test("a __proto__ field does not change the class of an instance", () => {
  expect(
    parse(packet("<struct type='Point'><var name='__proto__'><struct/></var></struct>"), {
      classes,
    }),
  ).toBeInstanceOf(Point);
});

test("toWddx comes before toJSON, and that before own fields", () => {
  const written = stringify([
    new Secret(1),
    { toJSON: () => ({ a: 1 }) },
    new Point(1, 2),
    new URL("http://a.example/"),
  ]);
  expect(parse(written)).toEqual([{ code: 1 }, { a: 1 }, { x: 1, y: 2 }, "http://a.example/"]);
});

test("a cycle through toWddx is found", () => {
  const loop = { toWddx: () => ({ again: loop }) };
  expect(errorOf(() => stringify(loop))).toMatchObject({
    code: "CIRCULAR_REFERENCE",
    path: ["again"],
  });
});

test("reviver and replacer are called as JSON's are", () => {
  const value = { a: [1, { b: 2, drop: 3 }], c: "x" };
  const trace = (run) => {
    const calls = [];
    const result = run(function (key, member) {
      calls.push([key, JSON.stringify(this)]);
      return key === "drop" ? undefined : typeof member === "number" ? member * 2 : member;
    });
    return { calls, result };
  };
  expect(trace((reviver) => parse(stringify(value), { reviver }))).toEqual(
    trace((reviver) => JSON.parse(JSON.stringify(value), reviver)),
  );
  expect(trace((replacer) => parse(stringify(value, { replacer })))).toEqual(
    trace((replacer) => JSON.parse(JSON.stringify(value, replacer))),
  );
});

test("both see the cells of a recordset under their column's name", () => {
  const double = (key, value) => (key === "n" ? value * 2 : value);
  const text = stringify(WddxRecordset.fromRows([{ n: 1, m: 1 }]), { replacer: double });
  expect(parse(text, { reviver: double }).toRows()).toEqual([{ n: 4, m: 1 }]);
});

test("what a callback throws reaches the caller as it is", () => {
  const fail = () => {
    throw new RangeError("mine");
  };
  expect(() => parse(packet("<array/>"), { onWarning: fail })).toThrow(RangeError);
  expect(() => stringify({ a: { toWddx: fail } })).toThrow(RangeError);
});
