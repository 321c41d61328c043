// A fetch that pays: one buyer of sluice-x402 for each asset.
import { Buyer } from "sluice-x402/buyer";
import type { Amount, AssetInfo } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { readAmount } from "../formats/amounts.ts";
import type { Core } from "../node/core.ts";
import { unitsIn } from "../node/giving.ts";
import { platform } from "../platform.ts";
import type { FetchOptions } from "./api.ts";
import { type PeerPayer, asPeerError } from "./payer.ts";

/** No seller may keep the peer from leaving. One that was not reached closes its tab when it is idle. */
const CLOSING_MILLIS = 5000;
/** A rest that misses the channel's close waits at the seller until there is another channel. */
const LAST_CLOSING_MILLIS = 30_000;
const LOOK_AGAIN_MILLIS = 1000;

export class Buying {
  readonly #core: Core;
  readonly #payer: PeerPayer;
  readonly #buyers = new Map<AssetInfo, Buyer>();

  constructor(core: Core, payer: PeerPayer) {
    this.#core = core;
    this.#payer = payer;
  }

  async fetch(input: string | URL | Request, options: FetchOptions): Promise<Response> {
    const core = this.#core;
    const { assets, ledger } = core.network;
    if (options?.maxPrice === undefined) {
      throw new SluiceError(
        "INVALID_AMOUNT",
        `Give fetch a maxPrice, the most that the request may cost, such as "0.01 ${assets.at(-1)!.symbol}"`,
      );
    }
    if (core.engine.halted) {
      throw new SluiceError("SHUTTING_DOWN", "The peer has stopped");
    }
    const { maxPrice, maxTab, maxFee, ...init } = options;
    const { asset, units } = readAmount(assets, maxPrice);
    const { assetId, symbol, decimals } = asset;
    const limitOf = (given?: Amount) =>
      given === undefined ? undefined : given === "0" ? 0n : unitsIn(core, assetId, given);
    const limits = {
      unit: { network: `eip155:${ledger.chainId}`, asset: assetId, symbol, decimals },
      maxPrice: units,
      maxTab: limitOf(maxTab),
      maxFee: limitOf(maxFee),
    };
    const buyer =
      this.#buyers.get(asset) ??
      new Buyer(this.#payer, { ...limits, seesRedirects: platform.seesRedirects });
    this.#buyers.set(asset, buyer);
    return buyer.fetchWithin(limits, input, init).catch((error) => {
      throw asPeerError(error);
    });
  }

  /** Closes the tabs, waits a moment for their rests, and leaves. Meanwhile requests that must pay get the refusal. */
  async afterClosingTabs<T>(
    refusal: SluiceError,
    leave: () => Promise<T>,
    isLastChance = false,
  ): Promise<T> {
    const millis = isLastChance ? LAST_CLOSING_MILLIS : CLOSING_MILLIS;
    let timer;
    const allowAgain = this.#payer.refuse(refusal);
    try {
      await Promise.race([
        this.#closeTabs(isLastChance ? Date.now() + millis : 0),
        new Promise((resolve) => (timer = setTimeout(resolve, millis))),
      ]);
      return await leave();
    } finally {
      clearTimeout(timer);
      allowAgain();
    }
  }

  async #closeTabs(looksUntil: number): Promise<void> {
    do {
      const awaited = await Promise.all([...this.#buyers.values()].map((buyer) => buyer.close()));
      if (looksUntil === 0 || awaited.every((rest) => rest === 0n)) {
        return;
      }
      await this.#core.engine.until(() => false, LOOK_AGAIN_MILLIS);
    } while (Date.now() < looksUntil);
  }
}
