import { once } from "node:events";
import { createServer } from "node:http";
import { connect, createServer as createHttp2Server } from "node:http2";
import { onTestFinished } from "vitest";

/** Lets a server listen on loopback until the test ends, and gives its address. */
export async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections?.();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}/`;
}

export const serve = (handler) => listen(createServer(handler));

/** A client that is connected to a server of HTTP/2. */
export async function serveHttp2(handler) {
  const client = connect(await listen(createHttp2Server(handler)));
  onTestFinished(() => client.destroy());
  return client;
}

export const post = (url, body, headers = {}) =>
  fetch(url, { method: "POST", body, headers, duplex: "half" });
