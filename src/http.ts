export { wddxBody } from "./http/middleware.js";
export { readWddx } from "./http/read-wddx.js";
export { sendWddx, wddxResponse } from "./http/respond.js";

export type { NodeMessage } from "./http/message.js";
export type { WddxMiddleware } from "./http/middleware.js";
export type { NodeResponse } from "./http/node-response.js";
export type { ReadWddxOptions } from "./http/options.js";
export type { SendWddxOptions } from "./http/respond.js";
