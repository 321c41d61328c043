// What differs between Node and a browser. Each entry point sets it.
import type { Store } from "./store/store.ts";

/** The part of the standard WebSocket that `ws` has too. */
export interface Socket {
  binaryType: string;
  addEventListener(type: "open" | "close" | "error", listener: () => void): void;
  addEventListener(type: "message", listener: (event: { data: unknown }) => void): void;
  send(data: Uint8Array): void;
  close(): void;
}

export interface Platform {
  /** Whether `fetch` can show a redirect to its caller. */
  readonly seesRedirects: boolean;
  dial(url: string): Socket;
  /** Refuses with `HOME_IN_USE` while another tab or process has it open. */
  openStore(name: string, directory: string | undefined, takeOver: boolean): Promise<Store>;
}

export let platform: Platform;

export function usePlatform(chosen: Platform): void {
  platform = chosen;
}
