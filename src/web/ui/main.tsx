import { render } from "preact";
import type { Choices } from "../protocol.js";
import { App } from "./app.js";

/** The bytes in an element, which has them as base64 so that they can never be markup. */
function bytesIn(id: string): Uint8Array<ArrayBuffer> | undefined {
  const element = document.getElementById(id);
  if (element === null) return undefined;
  const text = atob(element.textContent);
  element.remove();
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** The flags that `wddx web` was given. JSON has written a limit of `Infinity` as null. */
function firstChoices(): Choices {
  const json = new TextDecoder().decode(bytesIn("choices")) || "{}";
  return JSON.parse(json, (_, value: unknown) => value ?? Infinity) as Choices;
}

async function start(): Promise<void> {
  const packed = new Blob([bytesIn("worker") ?? ""]).stream();
  const code = await new Response(packed.pipeThrough(new DecompressionStream("gzip"))).text();
  const script = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
  const [name, bytes] = [bytesIn("file-name"), bytesIn("file")];
  const first = bytes && new File([bytes], new TextDecoder().decode(name));
  render(
    <App script={script} first={first} choices={firstChoices()} />,
    document.getElementById("app") as HTMLElement,
  );
}

void start();
