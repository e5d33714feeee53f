#!/usr/bin/env node
import { main } from "./main.js";
import { checkSignals } from "./signals.js";
import { isWorker } from "./threads.js";

// `print` hears of each failure of the output. One of the messages must not change the work.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

process.exitCode = await main(process.argv.slice(2));
// In a worker, this ends only the thread, which its message port would keep alive.
if (isWorker) process.exit();
await checkSignals();
