import { invalidArgument } from "../base/arguments.js";
import { bytesOf } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { kindOf } from "../base/printable.js";
import { releaseUnread } from "../stream/source.js";
import { isForm, singleContentType } from "./media-type.js";

/** What is needed of Node's `IncomingMessage`, a request or a reply, or of an HTTP/2 request. */
export interface NodeMessage extends AsyncIterable<unknown> {
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly rawHeaders?: readonly string[] | undefined;
  readonly statusCode?: number | null | undefined;
  readonly statusMessage?: string | null | undefined;
  readonly readableEnded?: boolean;
  iterator?(options: { destroyOnReturn: boolean }): AsyncIterable<unknown>;
  resume?(): unknown;
  destroy?(): unknown;
}

/** What is needed of a reply from axios. */
export interface AxiosReply {
  readonly status: number;
  readonly statusText?: string | undefined;
  readonly headers: object;
  readonly data: unknown;
  readonly config?: { readonly decompress?: boolean | undefined } | undefined;
}

/** Whatever `readWddx` reads. */
export type AnyMessage = Request | Response | NodeMessage | AxiosReply;

/** A request or a reply, from any API. */
export interface Message {
  /** `undefined` for a request. */
  readonly status: number | undefined;
  readonly statusText: string;
  /** The body, as `chunksOf` takes it. A string has been decoded by someone else. */
  readonly body: unknown;
  /** In place of the body: the form that an earlier parser made of it. */
  readonly fields?: object | undefined;
  /** The compression that is still to be undone. */
  readonly compression: string | undefined;
  readonly contentType: string | undefined;
  header(name: string): string | undefined;
  /** Whether the sender gave up. Under HTTP/2, the body then ends as if it were whole. */
  wasAborted?(): boolean;
  /** Lets go of whatever is left of the body. */
  discard(): void;
}

/** Gives all messages one shape. With `takesFields`, a form may have been read already. */
export function messageOf(given: AnyMessage, takesFields: boolean): Message {
  const object = Object(given) as { headers?: { get?: unknown } };
  if (object.headers) {
    const isStream = Symbol.asyncIterator in object || Symbol.iterator in object;
    if (!isStream && "data" in object && "status" in object)
      return axiosMessage(given as AxiosReply);
    if (typeof object.headers.get === "function") return fetchMessage(given as Request | Response);
    if (isStream) return nodeMessage(given as NodeMessage, takesFields);
  }
  const expected =
    "a Request, a Response, an IncomingMessage (a framework's raw or req) or an axios response";
  throw invalidArgument("The message", expected, given);
}

/** The fields of a form that a parser such as `express.urlencoded` has read. */
export function parsedFormOf(request: NodeMessage): object | undefined {
  const { body } = request as { body?: object };
  const wasForm = request.readableEnded && isForm(request.headers["content-type"]?.toString());
  return wasForm && kindOf(body) === "Object" ? body : undefined;
}

/** The Content-Type of a message from Node, whose `headers` hold only the first of several. */
export function contentTypeOf({ headers, rawHeaders = [] }: NodeMessage): string | undefined {
  const first = headers["content-type"]?.toString();
  const sent = rawHeaders.filter(
    (_, at) => at % 2 && /^content-type$/i.test(rawHeaders[at - 1] ?? ""),
  );
  // A header that the application has replaced stands as it is.
  return singleContentType(sent.length > 1 && sent[0] === first ? sent.join() : first);
}

function fetchMessage(message: Request | Response): Message {
  if (message.bodyUsed) throw alreadyRead();
  const header = (name: string) => message.headers.get(name) ?? undefined;
  const reply = "status" in message ? message : undefined;
  // Some implementations give no stream, and `null` alone means that there is no body.
  const body = message.body === undefined ? wholeBodyOf(message) : (message.body ?? []);
  return {
    status: reply?.status,
    statusText: reply?.statusText ?? "",
    body,
    // `fetch` decompresses a reply itself, but leaves the header.
    compression: reply === undefined ? header("content-encoding") : undefined,
    contentType: singleContentType(header("content-type")),
    header,
    discard: () => releaseUnread(body),
  };
}

function nodeMessage(message: NodeMessage, takesFields: boolean): Message {
  const fields = takesFields ? parsedFormOf(message) : undefined;
  if (message.readableEnded && fields === undefined) throw alreadyRead();
  const header = (name: string) => message.headers[name]?.toString();
  const status = message.statusCode ?? undefined;
  // Destroying a request would close the socket before it could be answered.
  const keptOpen =
    status === undefined ? message.iterator?.({ destroyOnReturn: false }) : undefined;
  return {
    status,
    statusText: status === undefined ? "" : (message.statusMessage ?? ""),
    body: keptOpen ?? message,
    fields,
    compression: header("content-encoding"),
    contentType: contentTypeOf(message),
    header,
    wasAborted: () => (message as { aborted?: boolean }).aborted === true,
    discard: () => void (status === undefined ? message.resume?.() : message.destroy?.()),
  };
}

function axiosMessage({ status, statusText = "", headers, data, config }: AxiosReply): Message {
  const header = (name: string) => {
    const entries = Object.entries(headers as NodeMessage["headers"]);
    return entries.find(([key]) => key.toLowerCase() === name)?.[1]?.toString();
  };
  const body = axiosBody(data);
  return {
    status,
    statusText,
    body,
    compression: config?.decompress === false ? header("content-encoding") : undefined,
    contentType: singleContentType(header("content-type")),
    header,
    discard: () => releaseUnread(body),
  };
}

/** What `data` is depends on the request's `responseType`. */
function axiosBody(data: unknown): unknown {
  if (typeof data === "string" || bytesOf(data) !== undefined) return data;
  if (kindOf(data) === "Blob") return wholeBodyOf(data as Blob);
  const object = Object(data) as object;
  if (Symbol.asyncIterator in object || "getReader" in object) return data;
  // Unless told otherwise, axios parses whatever is JSON. An error shows it again.
  return JSON.stringify(data) ?? "";
}

async function* wholeBodyOf(holder: Pick<Blob, "arrayBuffer">): AsyncGenerator<ArrayBuffer, void> {
  yield await holder.arrayBuffer();
}

function alreadyRead(): WddxError {
  const reason = "The body has already been read. Read it once, before any other body parser.";
  return new WddxError("INVALID_ARGUMENT", reason);
}
