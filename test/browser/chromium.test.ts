import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { parse, stringify, toJavascript, WddxRecordset } from "wddx";
import { readWddx, sendWddx } from "wddx/http";
import { bundle, ENTRY_POINTS, exerciseOf } from "../support/bundle.js";
import { launchChromium } from "../support/chromium.js";
import { ROOT } from "../support/cli.js";
import entries from "../support/every-entry.cjs";
import { latin1, packet } from "../support/helpers.js";
import { serve } from "../support/servers.js";

const HOSTILE = "</script><script>document.title='broken'</script><!--\u2028";
const data = {
  [HOSTILE]: new Date("2020-07-01T12:00:00Z"),
  people: WddxRecordset.fromRows([{ Name: HOSTILE, "a.b": null }]),
  bytes: Uint8Array.of(0, 255),
  "&amp;\n": [" ", "a\r\n&lt;"],
};

const FILES = {
  "/": `<!doctype html><meta charset="utf-8"><title>intact</title><script src="/runtime.js"></script>
    <script>${toJavascript(data, "data")}</script><body><script>document.body.innerHTML = data.people.dump()</script>`,
  "/runtime.js": readFileSync(join(ROOT, "dist/runtime-script.js")),
  "/wddx.js": bundle('export * from "wddx"; export * from "wddx/http"; export * from "wddx/dom";'),
  "/convert.js": bundle('export * from "wddx/convert";'),
  "/envelope.xml": `<Envelope xmlns="urn:a"><Body>${stringify(data)}</Body></Envelope>`,
  "/legacy.xml": latin1(packet("<string>\x93caf\xe9\x94</string>")),
};
const TYPES = { "/": "text/html", js: "text/javascript", xml: "text/xml" };

let browser, server, page;

beforeAll(async () => {
  server = createServer(({ url }, response) =>
    response
      .setHeader("content-type", TYPES[url.split(".").at(-1)] ?? "text/plain")
      .end(FILES[url]),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  browser = await launchChromium();
  page = await browser.newPage({ timezoneId: "Asia/Kathmandu" });
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
});

afterAll(async () => {
  await browser?.close();
  server?.close();
});

/** Runs statements in the page, with the library as `wddx`. */
const inPage = (code) => page.evaluate(`import("/wddx.js").then(async (wddx) => { ${code} })`);

test("a page with generated code shows the data", async () => {
  expect(await page.title()).toBe("intact");
  expect(await page.locator("td").allTextContents()).toEqual([
    "RowNumber",
    "Name",
    "a.b",
    "0",
    HOSTILE,
    "null",
  ]);
  expect(parse(await inPage("return wddx.stringify(data)"))).toEqual(data);
});

test("the library reads, writes and streams", async () => {
  const text = stringify([data, "é😀".repeat(20_000)]);
  expect(await inPage(`return wddx.stringify(wddx.parse(${JSON.stringify(text)}))`)).toBe(text);
  expect(await inPage("return wddx.parseStream(wddx.stringifyStream([1, 'é']))")).toEqual([1, "é"]);
  expect(await inPage("return wddx.readWddx(await fetch('/legacy.xml'))")).toBe("“café”");
});

test.each(ENTRY_POINTS)("%s bundles and runs without polyfills", async (name) => {
  const blank = await browser.newPage();
  await blank.addScriptTag({ content: exerciseOf(name) });
  expect(await blank.evaluate("result")).toEqual(entries[name][1]);
  await blank.close();
});

test("a Response streams, and a compressed Request is read", async () => {
  const read = await inPage(`
    const { body } = wddx.wddxResponse({ rows: wddx.streamedArray(["é"], 1) });
    return wddx.readWddx(new Request("/", {
      method: "POST",
      headers: { "content-encoding": "deflate" },
      body: body.pipeThrough(new CompressionStream("deflate")),
      duplex: "half",
    }));`);
  expect(read).toEqual({ rows: ["é"] });
});

test.each([
  ["utf-8", "application/x-www-form-urlencoded"],
  ["utf-8", "multipart/form-data"],
  ["windows-1252", "application/x-www-form-urlencoded"],
  ["windows-1251", "multipart/form-data"],
])("a hidden field comes back whole from a %s form sent as %s", async (charset, enctype) => {
  const value = { ...data, text: '“é” д 😀 "1+1%" \n' };
  const escaped = stringify(value, { indent: 1 }).replace(/[&"<]/g, (c) => `&#${c.charCodeAt(0)};`);
  let received;
  const url = await serve(async (request, response) => {
    if (request.method === "POST") {
      received = await readWddx(request, { field: "p" }).catch((error) => error);
      return sendWddx(response, true);
    }
    response.setHeader("content-type", "text/html; charset=utf-8");
    response.end(`<form method=post action=/sent accept-charset=${charset} enctype=${enctype}>
      <input type=hidden name=p value="${escaped}"><input type=hidden name=_charset_><button>`);
  });
  const form = await browser.newPage();
  await form.goto(url);
  await Promise.all([form.waitForResponse(`${url}sent`), form.click("button")]);
  await form.close();
  expect(received).toEqual(value);
});

test("packets go into and out of the browser's own DOM", async () => {
  const written = await inPage(`
    const request = new XMLHttpRequest();
    request.open("GET", "/envelope.xml");
    await new Promise((done) => ((request.onload = done), request.send()));
    const copy = document.implementation.createDocument(null, "copy");
    const element = wddx.appendPacket(copy.documentElement, wddx.fromElement(request.responseXML));
    return new XMLSerializer().serializeToString(element);`);
  expect(parse(written)).toEqual(data);
});

test("a document that the browser could only half parse is refused", async () => {
  const cut = JSON.stringify(`<a>${stringify([1, 2])}`.replace(/<number>2.*/, ""));
  expect(
    await inPage(
      `try { wddx.fromElement(new DOMParser().parseFromString(${cut}, "text/xml")) } catch (error) { return error.code }`,
    ),
  ).toBe("MALFORMED_XML");
});

test.each(["wddx", "json", "ndjson", "csv", "php-serialize", "sofu", "sofu-binary", "sofu-ml"])(
  "conversion to and from %s needs no polyfill",
  async (to) => {
    const input = to.startsWith("sofu")
      ? '{"a":"é","b":"😀"}'
      : '[{"a":"é","b":"😀"},{"a":"","b":null}]';
    const output = await page.evaluate(`import("/convert.js").then(async ({ convert }) => {
      const bytes = await convert(${JSON.stringify(input)}, { to: "${to}" });
      return new TextDecoder().decode(await convert(bytes, { indent: 0 }));
    })`);
    expect(output).toBe(`${input}\n`);
  },
);
