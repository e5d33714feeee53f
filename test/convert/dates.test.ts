import { describe, expect, test } from "vitest";
import { deserialize, stringify, toJavascript, Wddx } from "wddx";
import { wddx } from "../support/cli.js";
import { converted } from "../support/convert.js";
import { errorOf, packet } from "../support/helpers.js";
import { array, dateTime } from "../support/recordsets.js";

const DATES = ["2050-12-17T00:00:00+10:00", "2024-03-10T02:30:00.123456"];
const LIST = packet(array(...DATES.map(dateTime)));
const dates = "original";

describe("as text", () => {
  test.each(["json", "ndjson", "csv", "sofu", "sofu-ml", "sofu-binary"])(
    "%s has each date as the packet has it",
    async (to) => {
      const { text, warnings } = await converted(LIST, { to, dates, timeZone: "Asia/Tokyo" });
      for (const date of DATES) expect(text).toContain(date);
      expect(text).not.toMatch(/123456[Z+]/);
      expect(warnings.map(({ message }) => message).join()).not.toMatch(/UTC/);
    },
  );

  test("so has a nested packet, a cell's container and each packet of a log", async () => {
    const rows = stringify([{ inner: LIST }]);
    for (const options of [
      { to: "csv", nested: true },
      { all: true, nested: true },
    ])
      expect((await converted(rows, { ...options, dates })).text).toContain(DATES[0]);
  });

  test.each([
    [["convert"]],
    [["convert", "--to", "csv"]],
    [["convert", "--to", "ndjson"]],
    [["convert", "--all"]],
    [["migrate"]],
    [["get", "-", "."]],
    [["get", "-", "[0]"]],
  ])("%j says once that a day has moved, unless the form was chosen", (args) => {
    const twice = packet(array(dateTime(DATES[0]), dateTime(DATES[0])));
    const usual = wddx(args, twice);
    expect(usual.out).toContain("2050-12-16T14:00:00.000Z");
    expect(usual.err.match(/--dates original/g)).toHaveLength(1);
    const err = expect.not.stringContaining("warning");
    expect(wddx([...args, "--dates", "utc"], twice)).toMatchObject({ out: usual.out, err });
    expect(wddx([...args, "--dates", "original"], twice)).toMatchObject({
      out: expect.stringContaining(DATES[0]),
      err,
    });
  });

  test("nothing is said if the day stays, or the output keeps the date", () => {
    const sameDay = packet(dateTime("2050-12-17T10:00:00+10:00"));
    expect(wddx(["convert"], sameDay).err).toBe("");
    expect(wddx(["get", "-", "[1]"], LIST).err).toBe("");
    for (const to of ["wddx", "js", "php-serialize"])
      expect(wddx(["convert", "--to", to], LIST).err).not.toMatch(/calendar day/);
  });

  test("a program gets no warning that it did not get before", async () => {
    expect((await converted(LIST)).losses).toEqual([]);
  });
});

describe("in JavaScript", () => {
  test.each([
    ["2024-03-08T00:00:00", "2024,2,8,0,0,0"],
    ["2024-03-08T17:30:01.25", "2024,2,8,17,30,1,250"],
    ["0050-01-01T00:00:00", '"0050-01-01T00:00:00.000"'],
    ["1970-01-01T10:00:00+10:00", "0"],
  ])("%s is new Date(%s)", async (text, code) => {
    const input = packet(dateTime(text));
    const script = `data=new Date(${code});`;
    const node = deserialize(input, { timeZone: "America/New_York" });
    expect(toJavascript(node, "data", { dates, style: "literal" })).toBe(script);
    expect(node.asJavascript("data", { dates })).toBe(script);
    expect((await converted(input, { to: "js", dates })).text).toBe(`${script}\n`);
    expect(node.asJavascript("data")).toBe(`data=new Date(${node.value.getTime()});`);
  });

  test("the objects of a Wddx follow its option", () => {
    const own = new Wddx({ dates });
    const day = "2024-03-08T00:00:00";
    const made = [
      own.deserialize(packet(array(dateTime(day)))).get(0),
      own.datetime(day),
      own.scalar2wddx(day, "datetime"),
      own.hash2wddx({ day }, () => "datetime"),
      own.array2wddx([day], () => "datetime"),
      own.array().set(0, new Wddx().datetime(day)),
      own.hash().set("day", new Wddx().datetime(day)),
      own.recordset(["day"], ["datetime"]).addRow([day]).slice(),
    ];
    for (const node of made) {
      expect(node.asJavascript("x")).toContain("new Date(2024,2,8,0,0,0)");
      expect(node.asJavascript("x", { dates: "utc" })).toContain("new Date(1709856000000)");
      expect(JSON.stringify(node)).toContain(`"${day}"`);
    }
  });

  test("a date without its zone has the clock that the Wddx would serialize", () => {
    const node = new Wddx({ dates, timeZone: "+09:00" }).datetime(0);
    node.useTimezoneInfo = false;
    expect(node.asJavascript("x")).toBe("x=new Date(1970,0,1,9,0,0);");
  });

  test("another value of the option is refused", async () => {
    const local = { dates: "local" };
    expect(errorOf(() => toJavascript(1, "x", local)).message).toMatch(/"utc", "original"/);
    expect(errorOf(() => new Wddx(local)).code).toBe("INVALID_ARGUMENT");
    await expect(converted(LIST, local)).rejects.toThrow(/"utc", "original"/);
  });
});
