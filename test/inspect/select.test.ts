import { expect, test } from "vitest";
import { stringify, WddxRecordset } from "wddx";
import { asJson } from "../support/convert.js";

const rows = new WddxRecordset(["a"], undefined, [[1], [2]]);
const input = stringify({ rows, none: new WddxRecordset([]), list: [1, 2] });

test.each([
  [["rows", 1], { a: 2 }],
  [["rows", 1, "a"], 2],
  [["rows", "a", 1], 2],
  [["list", 1], 2],
])("the path %j gives the last item", async (path, value) => {
  expect(await asJson(input, { path })).toEqual(value);
});

test.each([
  [["rows", 2], /"2".* 2 rows.*"a"/],
  [["none", 0], /"0".* 0 rows.*none/],
  [["rows", "a", 2], /"2".* 2 items/],
  [["list", 2], /"2".* 2 items/],
  [["rows", 1, "b"], /"b".*keys.*"a"/],
  [["list", 1, 0], /"0".*no parts/],
])("the path %j leads past the end", async (path, message) => {
  await expect(asJson(input, { path })).rejects.toMatchObject({
    code: "INVALID_ARGUMENT",
    path: path.slice(0, -1),
    message: expect.stringMatching(message),
  });
});
