import { encodeUtf8 } from "#platform";
import { WddxError } from "../base/errors.js";
import { resolveReadOptions, type ParseOptions } from "../read/options.js";
import type { NodeMessage } from "./message.js";
import { readWddx } from "./read-wddx.js";
import { sendBytes, type NodeResponse } from "./respond.js";

/** Middleware for Express, Connect or a plain `node:http` server. */
export type WddxMiddleware = (
  request: NodeMessage,
  response: NodeResponse,
  next: (error?: unknown) => void,
) => void;

const FOR_OTHER_PARSERS =
  /^\s*(?:multipart\/|application\/(?:x-www-form-urlencoded|(?:[\w.-]+\+)?json)\b)/i;

/**
 * Makes middleware that reads a packet into `request.body`. It answers a bad packet with 400 and
 * one past `maxBytes`, 16 MiB by default, with 413. JSON, forms and requests without a body pass.
 */
export function wddxBody(options?: ParseOptions): WddxMiddleware {
  resolveReadOptions(options);
  return (request, response, next) => {
    if (!mayHoldPacket(request)) {
      next();
      return;
    }
    void readWddx(request, options).then(
      (value) => {
        Object.assign(request, { body: value });
        next();
      },
      (error: unknown) => {
        if (!(error instanceof WddxError) || error.status === undefined || response.headersSent) {
          next(error);
          return;
        }
        // The message quotes the request, so a browser must not take it for a page.
        response.setHeader("content-type", "text/plain; charset=utf-8");
        response.setHeader("x-content-type-options", "nosniff");
        sendBytes(response, error.status, encodeUtf8(`${error.code}: ${error.message}\n`));
      },
    );
  };
}

function mayHoldPacket({ headers, readableEnded }: NodeMessage): boolean {
  const type = String(headers["content-type"] ?? "");
  const length = headers["content-length"];
  if (readableEnded || FOR_OTHER_PARSERS.test(type)) return false;
  if (length === "0") return /xml|wddx/i.test(type);
  return length !== undefined || headers["transfer-encoding"] !== undefined;
}
