import { SluiceError } from "./errors.ts";
import { type Socket, usePlatform } from "./platform.ts";
import { openBrowserStore } from "./store/browser-store.ts";

usePlatform({
  seesRedirects: false,
  dial: (url) => new WebSocket(url) as Socket,
  openStore(name, directory, takeOver) {
    if (directory !== undefined) {
      throw new SluiceError("INVALID_CONFIGURATION", "A browser has no directory: leave it out");
    }
    return openBrowserStore(name, takeOver);
  },
});

export * from "./index.ts";
