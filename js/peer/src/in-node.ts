import { createRequire } from "node:module";
import { WebSocket } from "ws";
import { SluiceError } from "./errors.ts";
import { useCurve } from "./formats/keys.ts";
import { type Socket, usePlatform } from "./platform.ts";
import { FileStore } from "./store/file-store.ts";
import { MOST_MESSAGE_BYTES } from "./wire/noise.ts";

interface Libsecp256k1 {
  ecdsaSign(digest: Uint8Array, secret: Uint8Array): { signature: Uint8Array };
  ecdsaVerify(signature: Uint8Array, digest: Uint8Array, key: Uint8Array): boolean;
  ecdsaRecover(signature: Uint8Array, id: number, digest: Uint8Array, short: false): Uint8Array;
}

usePlatform({
  seesRedirects: true,
  dial: (url) =>
    new WebSocket(url, { maxPayload: MOST_MESSAGE_BYTES, perMessageDeflate: false }) as Socket,
  openStore(_, directory) {
    if (!directory) {
      throw new SluiceError(
        "INVALID_CONFIGURATION",
        "Give Peer.open a directory, where the peer keeps what it has signed",
      );
    }
    return FileStore.open(directory);
  },
});

// npm links a package that it installs from a folder, and a link does not see the program's packages.
for (const from of [import.meta.url, process.argv[1]]) {
  try {
    const native: Libsecp256k1 = createRequire(from)("secp256k1/bindings");
    useCurve({
      sign: (digest, secret) => native.ecdsaSign(digest, secret).signature,
      verify: (signature, digest, key) => native.ecdsaVerify(signature, digest, key),
      recover: (signature, parity, digest) => native.ecdsaRecover(signature, parity, digest, false),
    });
    break;
  } catch {
    // It is optional, and only faster.
  }
}

export * from "./index.ts";
