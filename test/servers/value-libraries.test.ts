import dayjs from "dayjs";
import Decimal from "decimal.js";
import { DateTime } from "luxon";
import { Temporal } from "temporal-polyfill";
import { expect, test } from "vitest";
import { WddxRecordset } from "wddx";
import { dateTime, number, string, writtenCells } from "../support/recordsets.js";

const NOON = "2024-03-08T12:00:00";
const zoned = (text) => Temporal.ZonedDateTime.from(text);

test.each([
  ["number", new Decimal("12345678901234567.891"), number("12345678901234567.891")],
  ["number", new Decimal("1e-30"), number("1.0e-30")],
  ["string", new Decimal("1.5"), string("1.5")],
  ["datetime", dayjs(`${NOON}Z`), dateTime(`${NOON}+00:00`)],
  ["datetime", dayjs(`${NOON}.25Z`), dateTime(`${NOON}.250+00:00`)],
  ["datetime", DateTime.fromISO(NOON, { zone: "Asia/Tokyo" }), dateTime(`${NOON}+09:00`)],
  ["datetime", Temporal.Instant.from(`${NOON}.000000001Z`), dateTime(`${NOON}.000000001+00:00`)],
  ["datetime", Temporal.PlainDateTime.from(NOON), dateTime(NOON)],
  ["datetime", Temporal.PlainDate.from("2024-03-08"), dateTime("2024-03-08T00:00:00")],
  ["datetime", Temporal.PlainDateTime.from(`${NOON}[u-ca=gregory]`), dateTime(NOON)],
  ["datetime", zoned(`${NOON}[America/New_York]`), dateTime(`${NOON}-05:00`)],
  ["datetime", zoned(`${NOON}[+05:30][u-ca=gregory]`), dateTime(`${NOON}+05:30`)],
  ["string", Temporal.PlainTime.from("12:30"), string("12:30:00")],
])("a %s column takes the value of a library (%#)", (type, value, written) => {
  const table = WddxRecordset.fromRows([{ value }], { types: { value: type } });
  expect(writtenCells(table)).toEqual({ value: written });
});
