import * as runtime from "./runtime.js";

// Bundled as a plain script, for pages whose generated code needs these as globals.
Object.assign(globalThis, runtime);
