import { answer, type Request } from "../../base/remote-calls.js";
import { Workbench } from "./workbench.js";

const workbench = new Workbench((progress) => postMessage({ progress }));

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  void answer(workbench, data, (reply) => postMessage(reply));
});
