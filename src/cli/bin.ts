import { main } from "./main.js";
import { checkSignals } from "./signals.js";
import { isWorker } from "./threads.js";

// `print` handles write errors on standard output. A failure to write a message must not stop the
// work.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

process.exitCode = await main(process.argv.slice(2));
// In a worker, `process.exit` ends only the thread, which its message port would otherwise keep
// alive.
if (isWorker) process.exit();
await checkSignals();
