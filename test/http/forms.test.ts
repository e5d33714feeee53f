import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "wddx";
import { readWddx, sendWddx, wddxBody } from "wddx/http";
import { latin1, packet } from "../support/helpers.js";
import { post, serve } from "../support/servers.js";

const URL_ENCODED = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data; boundary=b";

function read(body, type?, options = { field: "p" }) {
  const headers = type ? { "content-type": type } : {};
  return readWddx(new Request("http://localhost/", { method: "POST", body, headers }), options);
}

function formOf(...entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

const string = (bytes) => packet(`<string>${bytes}</string>`);
const part = (head, content) =>
  `--b\r\nContent-Disposition: form-data; ${head}\r\n\r\n${content}\r\n`;

test("any text survives any kind of form, under any name", async () => {
  const anyText = fc.string({ unit: fc.constantFrom(..."a é😀%2B+&=;\"'\\-<\r\n") });
  const anyName = fc.string({ unit: fc.constantFrom(...'a é😀+&=;"\\[]'), minLength: 1 });
  const property = fc.asyncProperty(anyName, anyText, async (field, value) => {
    const entry = [field, stringify(value, { indent: 1 })];
    const other = [`${field}2`, value];
    for (const body of [
      new URLSearchParams([other, entry, other]),
      formOf(other, entry, ["image", new Blob([Uint8Array.of(0xff, 0, 13, 10)])]),
      formOf([field, new Blob([entry[1]])], other),
    ])
      expect(await read(body, undefined, { field })).toBe(value);
  });
  await fc.assert(property, { numRuns: 100 });
});

test("the middleware takes both kinds of form, and still a bare packet", async () => {
  const middleware = wddxBody({ field: "p", maxBytes: 1000 });
  const url = await serve((request, response) =>
    middleware(request, response, () => sendWddx(response, request.body ?? "passed")),
  );
  const entry = ["p", stringify(["é"])];
  for (const body of [new URLSearchParams([entry]), formOf(entry), entry[1]])
    expect(await readWddx(await post(url, body))).toEqual(["é"]);
  expect(await readWddx(await post(url, "1", { "content-type": "application/json" }))).toBe(
    "passed",
  );
  expect((await post(url, formOf(entry, ["q", "x".repeat(1000)]))).status).toBe(413);
});

const DECLARED = "<?xml version='1.0' encoding='windows-1251'?>";

test.each([
  ["Windows-1252 without a label", URL_ENCODED, `p=${string("%93%e9")}`, "“é"],
  ["the form's charset", `${URL_ENCODED}; charset=windows-1251`, `p=${string("%E4")}`, "д"],
  ["_charset_", URL_ENCODED, `p=${string("%E4")}&_charset_=windows-1251`, "д"],
  ["UTF-8 under a stale declaration", URL_ENCODED, `p=${DECLARED}${string("%D0%B4")}`, "д"],
  ["a bare percent sign", URL_ENCODED, `&&p=${string("1%+%4%")}&q`, "1% %4%"],
  [
    "a part's charset",
    MULTIPART,
    `${part("name=p\r\ncontent-type: text/plain; charset=koi8-r", string("\xc4"))}--b--`,
    "д",
  ],
  [
    "a file's own declaration",
    MULTIPART,
    `${part("name=_charset_", "UTF-8")}${part('name="p"; filename="a"', DECLARED + string("\xe4"))}--b--`,
    "д",
  ],
  [
    "a preamble, padding and look-alikes",
    'Multipart/Form-Data; Boundary="b"',
    `hello\r\n${part('filename="; name=p"; name="q"', "")}${part('name="p"', string("--b\r\n--bb")).replace("--b", "--b \t")}--b--\r\nbye`,
    "--b\n--bb",
  ],
])("a form with %s is read", async (_, type, body, value) => {
  expect(await read(latin1(body), type)).toBe(value);
});

test.each([
  [URL_ENCODED, "a=1&b=2", "NOT_WDDX", 'no field "p", but has "a", "b"'],
  [URL_ENCODED, "p=", "NOT_WDDX", "empty"],
  [URL_ENCODED, `p=${string(1)}&%70=${string(2)}`, "INVALID_STRUCTURE", "more than once"],
  [URL_ENCODED, `p=${string("%u20AC")}`, "INVALID_ENCODING", "encodeURIComponent"],
  [`${URL_ENCODED}; charset=utf-8`, `p=${string("%E9")}`, "INVALID_ENCODING", "utf-8"],
  ["multipart/form-data", "", "INVALID_SYNTAX", "no boundary"],
  [MULTIPART, "--c--", "INVALID_SYNTAX", "not in the body"],
  [MULTIPART, "--b\r\nname\r\n--b--", "INVALID_SYNTAX", "no empty line"],
  [MULTIPART, part("name=p", string(1)), "TRUNCATED", "last boundary"],
  [
    MULTIPART,
    `${part("name=p\r\nContent-Transfer-Encoding: quoted-printable", string("=E9"))}--b--`,
    "INVALID_ENCODING",
    "quoted-printable",
  ],
])("%s %j is refused", async (type, body, code, words) => {
  await expect(read(body, type)).rejects.toMatchObject({
    code,
    message: expect.stringContaining(words),
  });
});

test("a form that is read without the option gets advice", async () => {
  const entry = ["p", stringify(1)];
  for (const body of [new URLSearchParams([entry]), formOf(entry)])
    await expect(read(body, undefined, {})).rejects.toThrow("the field option");
});
