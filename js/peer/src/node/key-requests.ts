// Answers those who ask for our sealing key. A payee does before a refund, to see that we are online.
import { type Hex, join, keccak, toBytes } from "../formats/bytes.ts";
import { NODE_DOMAIN, digestIn, hashOfText, struct } from "../formats/digests.ts";
import { isSignedBy } from "../formats/keys.ts";
import { type Incoming, readAddress, readSignature, readTime } from "../wire/values.ts";
import type { Core } from "./core.ts";

const MOST_HOPS = 8;
const MOST_SKEW_SECONDS = 600;
/** Anyone can ask, and each answer costs signatures. */
const MOST_IN_A_SECOND = 20;

const relayed = struct(
  "Relayed(address origin,address originHub,address destination,uint64 sentAt,string type,bytes payload)",
);
const sealingKey = struct("SealingKey(address node,bytes key)");

function digestOf(from: Hex, hub: Hex, to: Hex, sentAt: number, type: string, payload: Hex): Hex {
  return digestIn(NODE_DOMAIN, relayed(from, hub, to, sentAt, hashOfText(type), keccak(payload)));
}

export class KeyRequests {
  readonly #core: Core;
  #second = 0;
  #count = 0;

  constructor(core: Core) {
    this.#core = core;
  }

  onMessage({ case: kind, value }: Incoming): void {
    const { signer, watcher } = this.#core;
    if (kind !== "relayed" || value.type !== "sluice.key.request") {
      return;
    }
    const now = Math.floor(watcher.clock / 1000);
    [this.#second, this.#count] = [now, now === this.#second ? this.#count + 1 : 1];
    const [origin, originHub] = [value.origin, value.originHub].map(readAddress);
    const sentAt = readTime(value.sentAt);
    // The digest is that of a request to us, for our own key.
    const digest = digestOf(origin, originHub, signer.address, sentAt, value.type, signer.address);
    if (
      this.#count <= MOST_IN_A_SECOND &&
      Math.abs(sentAt - now) <= MOST_SKEW_SECONDS &&
      isSignedBy(origin, digest, readSignature(value.signature))
    ) {
      this.#answer(origin, originHub, now);
    }
  }

  #answer(destination: Hex, destinationHub: Hex, now: number): void {
    const { signer, sealingKeys, network, hub } = this.#core;
    const type = "sluice.key";
    const { publicKey } = sealingKeys;
    const proof = signer.sign(digestIn(NODE_DOMAIN, sealingKey(signer.address, keccak(publicKey))));
    const payload = join(signer.address, publicKey, proof);
    const signature = signer.sign(
      digestOf(signer.address, network.hub, destination, now, type, payload),
    );
    hub.send({
      case: "relayed",
      value: {
        origin: toBytes(signer.address),
        originHub: toBytes(network.hub),
        destination: toBytes(destination),
        destinationHub: toBytes(destinationHub),
        sentAt: BigInt(now),
        type,
        payload: toBytes(payload),
        signature: toBytes(signature),
        hopsLeft: MOST_HOPS,
      },
    });
  }
}
