import type { Reply, Request } from "../protocol.js";
import { Workbench } from "./workbench.js";

const reply = (message: Reply) => postMessage(message);
const workbench = new Workbench((progress) => reply({ progress }));

async function answer({ id, method, args }: Request): Promise<void> {
  try {
    const call = workbench[method].bind(workbench) as (...args: unknown[]) => unknown;
    reply({ id, result: await call(...args) });
  } catch (error) {
    reply({ id, failure: String(error) });
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => void answer(data));
