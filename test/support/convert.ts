import { convert } from "wddx/convert";

/** The output of `convert` as text, with its warnings. */
export async function converted(input, options = {}) {
  const warnings = [];
  const bytes = await convert(input, {
    ...options,
    onWarning: (warning) => warnings.push(warning),
  });
  const losses = warnings
    .filter(({ code }) => code === "VALUE_CHANGED")
    .map(({ message }) => message);
  return { bytes, text: Buffer.from(bytes).toString(), warnings, losses };
}

/** The value of an input, by way of JSON. */
export async function asJson(input, options = {}) {
  return JSON.parse((await converted(input, options)).text);
}
