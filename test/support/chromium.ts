import { chromium } from "playwright-core";
import { findBrowser } from "./executable.js";

/** Starts the Chromium on the `PATH`, or the one named in `CHROMIUM`. */
export function launchChromium() {
  return chromium.launch({
    executablePath: findBrowser("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
    args: ["--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
}
