import { invalidArgument } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";

/** What is needed of Node's `IncomingMessage`, which may be a request or a reply. */
export interface NodeMessage extends AsyncIterable<unknown> {
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly statusCode?: number | null | undefined;
  readonly statusMessage?: string | null | undefined;
  readonly readableEnded?: boolean;
  iterator?(options: { destroyOnReturn: boolean }): AsyncIterable<unknown>;
  resume?(): unknown;
  destroy?(): unknown;
}

/** A request or a reply, from either API. */
export interface Message {
  /** `undefined` for a request. */
  readonly status: number | undefined;
  readonly statusText: string;
  /** The body, as `chunksOf` takes it. */
  readonly body: unknown;
  /** The compression that is still to be undone. */
  readonly compression: string | undefined;
  header(name: string): string | undefined;
  /** Lets go of whatever is left of the body. */
  discard(): void;
}

/** Gives the messages of the Fetch API and of `node:http` one shape. */
export function messageOf(given: Request | Response | NodeMessage): Message {
  const { headers } = Object(given) as { headers?: { get?: unknown } };
  if (!headers) {
    throw invalidArgument("The message", "a Request, a Response or an IncomingMessage", given);
  }
  const isFetch = typeof headers.get === "function";
  if (isFetch ? (given as Request).bodyUsed : (given as NodeMessage).readableEnded) {
    const reason = "The body has already been read. Read it once, before any other body parser.";
    throw new WddxError("INVALID_ARGUMENT", reason);
  }
  return isFetch ? fetchMessage(given as Request | Response) : nodeMessage(given as NodeMessage);
}

function fetchMessage(message: Request | Response): Message {
  const header = (name: string) => message.headers.get(name) ?? undefined;
  const reply = "status" in message ? message : undefined;
  return {
    status: reply?.status,
    statusText: reply?.statusText ?? "",
    body: message.body ?? [],
    // `fetch` decompresses a reply itself, but leaves the header.
    compression: reply === undefined ? header("content-encoding") : undefined,
    header,
    discard: () => void message.body?.cancel().catch(() => undefined),
  };
}

function nodeMessage(message: NodeMessage): Message {
  const header = (name: string) => message.headers[name]?.toString();
  const status = message.statusCode ?? undefined;
  // Destroying a request would close the socket before it could be answered.
  const keptOpen =
    status === undefined ? message.iterator?.({ destroyOnReturn: false }) : undefined;
  return {
    status,
    statusText: message.statusMessage ?? "",
    body: keptOpen ?? message,
    compression: header("content-encoding"),
    header,
    discard: () => void (status === undefined ? message.resume?.() : message.destroy?.()),
  };
}
