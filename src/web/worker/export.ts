import { ignoringHarmless, WORTH_TELLING } from "../../base/listeners.js";
import type { WddxPath } from "../../base/path.js";
import { convert, type ConvertOptions } from "../../convert.js";
import { Losses } from "../../convert/losses.js";
import { resolveConvertOptions } from "../../convert/options.js";
import { render } from "../../convert/render.js";
import { select } from "../../inspect/select.js";
import type { Export } from "../protocol.js";
import { asError, problemsOf, type Finding } from "./problems.js";
import type { Reading } from "./reading.js";

const PREVIEW_LENGTH = 4000;
const MOST_LISTED = 50;

/** Converts the value at a path, and lists what is lost. Without `to`, it gives the file itself. */
export async function exportOf(
  reading: Reading,
  path: WddxPath,
  output: Pick<ConvertOptions, "to" | "dialect">,
): Promise<Export> {
  const findings: Finding[] = [];
  const onWarning = ignoringHarmless((warning) => {
    const isLoss = WORTH_TELLING.has(warning.code) || warning.code === "TYPE_CHANGED";
    if (isLoss && findings.length < MOST_LISTED) findings.push(warning);
  });
  try {
    const bytes =
      output.to === undefined
        ? reading.input.bytes
        : await converted(reading, { ...output, path, onWarning });
    const preview = new TextDecoder().decode(bytes.subarray(0, PREVIEW_LENGTH), { stream: true });
    return {
      file: new Blob([bytes as Uint8Array<ArrayBuffer>]),
      preview: bytes.length > PREVIEW_LENGTH ? `${preview}…` : preview,
      losses: problemsOf(findings),
    };
  } catch (thrown) {
    return { preview: "", losses: problemsOf([asError(thrown)]) };
  }
}

function converted(
  { input, choices, loaded }: Reading,
  given: ConvertOptions & { path: WddxPath },
): Promise<Uint8Array> {
  const options = { ...choices, ...given, fileName: input.fileName };
  if (!choices.all) return convert(input.bytes, { ...options, in: undefined });
  if (given.path.length === 0) return convert(input.bytes, { ...options, skipBad: true });
  // With `all`, the option would take this part of each packet, not of their list.
  const losses = new Losses(given.onWarning);
  losses.place = { path: given.path };
  const part = { ...loaded, value: select(loaded?.value, given.path) };
  return render(part, resolveConvertOptions(options), losses.tell);
}
