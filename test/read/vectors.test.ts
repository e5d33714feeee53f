import { describe, expect, test } from "vitest";
import { deserialize, deserializeStream, parse, parseStream } from "wddx";
import { chunked, decode, fromBase64, outcome, utf8, vectors } from "../support/helpers.js";

describe.each(vectors("reading"))("$name", ({ packet, base64, options, value, error }) => {
  const input = packet ?? fromBase64(base64);
  const whole = () => outcome((onWarning) => parse(input, { ...options, onWarning }));

  test("read whole", async () => {
    const result = await whole();
    if (error)
      expect(result.error).toMatchObject({ code: error, line: 1, column: expect.any(Number) });
    else expect(result.value).toStrictEqual(decode(value));
  });

  test("read a byte at a time", async () => {
    // As bytes, this packet's declaration of ISO-8859-1 is worth a warning; as text it is not.
    const bytes = packet === undefined ? input : utf8(packet);
    const expected = await outcome((onWarning) => parse(bytes, { ...options, onWarning }));
    const streamed = await outcome((onWarning) =>
      parseStream(chunked(bytes, 1), { ...options, onWarning }),
    );
    expect(streamed).toStrictEqual(expected);
    expect(streamed.value).toStrictEqual((await whole()).value);
  });

  if (error || options?.recordset) return;

  test("read as data objects", async () => {
    expect(deserialize(input, options).toValue()).toStrictEqual(decode(value));
    expect((await deserializeStream(chunked(input, 3), options)).toValue()).toStrictEqual(
      decode(value),
    );
  });
});
