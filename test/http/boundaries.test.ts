import { once } from "node:events";
import { get } from "node:http";
import { expect, test } from "vitest";
import { stringify } from "wddx";
import { readWddx } from "wddx/http";
import { serve } from "../support/servers.js";

test.each([
  [200, "value"],
  [299, "value"],
  [300, "HTTP_ERROR"],
  [302, "HTTP_ERROR"],
  [399, "HTTP_ERROR"],
  [400, "HTTP_ERROR"],
])("a packet in a reply with the status %i gives %s", async (status, expected) => {
  const url = await serve((_, response) => response.writeHead(status).end(stringify("value")));
  const [nodeReply] = await once(get(url), "response");
  for (const reply of [nodeReply, await fetch(url, { redirect: "manual" })])
    expect(await readWddx(reply).catch(({ code }) => code)).toBe(expected);
});
