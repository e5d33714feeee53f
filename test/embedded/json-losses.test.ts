import { expect, test } from "vitest";
import { migrate } from "wddx/convert";
import { collect, packet } from "../support/helpers.js";

test("migrate warns when it writes a number that JSON lacks as a string", async () => {
  const reasons = [];
  const onWarning = ({ code, reason }) => code === "VALUE_CHANGED" && reasons.push(reason);
  const chunks = await collect(migrate(`got ${packet("<number>NaN</number>")}\n`, { onWarning }));
  expect(Buffer.concat(chunks).toString()).toBe('got "NaN"\n');
  expect(reasons).toEqual(["JSON has no number NaN, so it is written as a string."]);
});
