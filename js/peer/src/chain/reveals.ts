// The contract's reveal record, and the secrets behind it.
import { decodeEventLog, encodeEventTopics } from "viem";
import { type Hex, sha256 } from "../formats/bytes.ts";
import type { RevealRecord } from "../rules/values.ts";
import { LEDGER, viewsOf } from "./contracts.ts";
import type { Block, Provider } from "./provider.ts";

const HASHES_IN_A_CALL = 256;
const FIRST_STEP_BLOCKS = 64;
const MOST_SECRETS = 16_384;

export class Reveals {
  /** By hash. They may come from blocks that are not confirmed. */
  readonly secrets = new Map<Hex, Hex>();
  readonly #provider: Provider;
  readonly #ledger: Hex;

  constructor(provider: Provider, ledger: Hex) {
    this.#provider = provider;
    this.#ledger = ledger;
  }

  /** An entry never changes, so the confirmed block's record is the head's without the later ones. */
  async read(hashes: readonly Hex[], head: Block, confirmed: Block): Promise<RevealRecord> {
    const view = viewsOf(this.#provider, LEDGER, this.#ledger, head);
    const times = new Map<Hex, number>();
    for (let at = 0; at < hashes.length; at += HASHES_IN_A_CALL) {
      const entries = await view("revealsOf", [hashes.slice(at, at + HASHES_IN_A_CALL)]);
      entries.forEach(({ time }, place) => times.set(hashes[at + place], Number(time)));
    }
    if (this.secrets.size > MOST_SECRETS) {
      this.secrets.clear();
    }
    // A reveal that a reorg has dropped must be made again.
    times.forEach((time, hash) => time === 0 && this.secrets.delete(hash));
    const unknown = [...times].filter(([hash, time]) => time > 0 && !this.secrets.has(hash));
    if (unknown.length > 0) {
      // The record decides a lock without its secret.
      await this.#findSecrets(new Map(unknown), head).catch(() => {});
    }
    const reveals = new Map(
      [...times].map(([hash, time]) => [
        hash,
        time > 0 && time < confirmed.time ? { time, secret: this.secrets.get(hash) } : undefined,
      ]),
    );
    return { time: confirmed.time, reveals };
  }

  async #findSecrets(times: ReadonlyMap<Hex, number>, head: Block): Promise<void> {
    const earliest = Math.min(...times.values());
    let from = head;
    for (let step = FIRST_STEP_BLOCKS; from.time >= earliest && from.number > 0; step *= 2) {
      from = await this.#provider.block(Math.max(0, head.number - step));
    }
    const topics = encodeEventTopics({
      abi: LEDGER,
      eventName: "Revealed",
      args: { hash: [...times.keys()] },
    });
    for (const log of await this.#provider.logs(this.#ledger, topics, from.number, head.number)) {
      const { secret } = decodeEventLog({ abi: LEDGER, eventName: "Revealed", ...log }).args;
      this.secrets.set(sha256(secret), secret);
    }
  }
}
