import puppeteer from "puppeteer-core";
import { findBrowser } from "./executable.js";

/**
 * Starts the Firefox on the `PATH`, or the one named in `FIREFOX`, and has it save downloads in a
 * folder. Puppeteer drives it, because Playwright needs a Firefox of its own making.
 */
export function launchFirefox(downloads) {
  return puppeteer.launch({
    browser: "firefox",
    executablePath: findBrowser("FIREFOX", ["firefox-esr", "firefox"]),
    defaultViewport: { width: 1180, height: 660 },
    timeout: 120_000,
    extraPrefsFirefox: {
      // The tests use only files, so nothing in the background needs the network.
      "network.dns.disabled": true,
      "network.trr.mode": 5,
      "network.proxy.type": 0,
      "network.captive-portal-service.enabled": false,
      "network.connectivity-service.enabled": false,
      "dom.push.connection.enabled": false,
      "browser.download.folderList": 2,
      "browser.download.dir": downloads,
      "browser.download.alwaysOpenPanel": false,
    },
  });
}
