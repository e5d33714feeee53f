import { WddxError } from "../../base/errors.js";
import { quote } from "../../base/printable.js";
import { NO_GUESSING } from "../../base/warnings.js";
import type { WddxScalarType } from "../../objects/data-object.js";
import { NODE_MODEL } from "../../objects/node.js";
import { readBase64 } from "../../scalars/base64.js";
import { readDatetime } from "../../scalars/datetime.js";
import { readNumber } from "../../scalars/number.js";
import type { TimeZone } from "../../scalars/time-zone.js";

const YEAR_LAST = /^\d\d?[/.-]\d\d?[/.-]\d\d/;
const YEAR_FIRST = /^(\d{4})\/(\d\d?)\//;
const NUMBER_WITH_COMMA = /^[+-]?[\d.]*,[\d,.]+$/;

/** Reads a cell's text as a type, in the forms that spreadsheets save. It guesses nothing. */
export function typedCell(cell: string, type: WddxScalarType, zone: TimeZone): unknown {
  if (type === "string") return cell;
  const text = cell.trim();
  // Base64 may start with a plus sign, and then has the mark against formulas before it.
  if (type === "binary") return NODE_MODEL.binary(readBase64(text.replace(/^'/, ""), NO_GUESSING));
  if (text === "") return null;
  if (type === "null") throw misfit(text, "is not empty. Give the column another type.");
  if (type === "boolean") {
    if (/^(?:true|false|yes|no|1|0)$/i.test(text)) return /^[ty1]/i.test(text);
    throw misfit(text, "is not a boolean. Write TRUE or FALSE.");
  }
  if (type === "datetime") {
    if (YEAR_LAST.test(text))
      throw misfit(
        text,
        "is ambiguous, because the day or the month may come first. Write it as 2024-03-08.",
      );
    return NODE_MODEL.datetime(readDatetime(text.replace(YEAR_FIRST, "$1-$2-"), zone, NO_GUESSING));
  }
  if (NUMBER_WITH_COMMA.test(text))
    throw misfit(
      text,
      "is ambiguous, because a comma may mark thousands or decimals. Write it as 1500 or 1.5.",
    );
  const { value, spelling } = readNumber(text, NO_GUESSING);
  if (spelling === undefined) throw misfit(text, "is not a finite number. Leave the cell empty.");
  return NODE_MODEL.number(value, spelling);
}

function misfit(text: string, problem: string): WddxError {
  return new WddxError("INVALID_RECORDSET", `${quote(text)} ${problem}`);
}
