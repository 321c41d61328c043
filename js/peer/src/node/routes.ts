// Paths to a payee, and the terms that their hubs have signed.
import type { Advert, QuoteRequest, Terms as WireTerms } from "../../target/schema/wire_pb.ts";
import { SluiceError } from "../errors.ts";
import { type Hex, toHex } from "../formats/bytes.ts";
import { quoteDigest } from "../formats/digests.ts";
import type { InvoiceTerms } from "../formats/invoice.ts";
import { isSignedBy } from "../formats/keys.ts";
import type { Route } from "../rules/pricing.ts";
import type { Asset, Stop, Terms } from "../rules/values.ts";
import {
  readAmount,
  readAsset,
  readFailure,
  readSignature,
  readStop,
  readTime,
  required,
  writeAsset,
  writeStop,
} from "../wire/values.ts";
import type { Core } from "./core.ts";
import { errorOf } from "./words.ts";

/** A hub honours its terms for a minute. */
const KEPT_MILLIS = 45_000;
const MOST_KEPT = 1024;
const MOST_STOPS = 8;
const MOST_PATHS = 4;
const MOST_ADVERTS = 4096;

const nameOf = ({ ledger, token }: Asset) => `${ledger.chainId} ${ledger.contract} ${token}`;

/** Shares each answer among all who ask while it is good. */
class Kept<T> {
  readonly #all = new Map<string, { until: number; answer: Promise<T> }>();

  get(name: string, ask: () => Promise<T>): Promise<T> {
    const kept = this.#all.get(name);
    if (kept && Date.now() < kept.until) {
      return kept.answer;
    }
    if (this.#all.size >= MOST_KEPT) {
      this.#all.clear();
    }
    const answer = ask();
    this.#all.set(name, { until: Date.now() + KEPT_MILLIS, answer });
    answer.catch(() => this.#all.delete(name));
    return answer;
  }

  clear(): void {
    this.#all.clear();
  }
}

export class Routes {
  readonly #core: Core;
  readonly #routes = new Kept<Route[]>();
  readonly #adverts = new Kept<Advert[]>();

  constructor(core: Core) {
    this.#core = core;
  }

  /** At least one, or it throws. */
  to({ payee, hubs, asset }: InvoiceTerms): Promise<Route[]> {
    return this.#routes.get(`${payee} ${asset.token} ${hubs}`, async () => {
      const paths = await this.#paths(payee, hubs, asset);
      const quoted = await Promise.allSettled(paths.map((path) => this.#quote(path, asset)));
      const routes = quoted.flatMap((one) => (one.status === "fulfilled" ? [one.value] : []));
      if (routes.length === 0) {
        throw (
          (quoted[0] as PromiseRejectedResult | undefined)?.reason ??
          new SluiceError("NO_ROUTE", "Your hub knows no way to this payee")
        );
      }
      return routes;
    });
  }

  /** A hub has refused terms that it had signed. */
  forget(): void {
    this.#routes.clear();
  }

  /** The shortest first. An advert only guides the search, so its signature is not checked. */
  async #paths(payee: Hex, hubs: readonly Hex[], asset: Asset): Promise<Hex[][]> {
    const own = this.#core.network.hub;
    if (payee === own || hubs.includes(own)) {
      return [payee === own ? [] : [payee]];
    }
    const links = new Map<Hex, Hex[]>();
    for (const advert of await this.#adverts.get("", () => this.#askForAdverts())) {
      const stops = advert.links.map(({ to }) => readStop(to));
      links.set(
        toHex(advert.hub),
        stops.filter((stop) => nameOf(stop.asset) === nameOf(asset)).map(({ node }) => node),
      );
    }
    const found: Hex[][] = [];
    const visits = new Map<Hex, number>();
    const queue = [[own]];
    for (const path of queue) {
      const last = path.at(-1)!;
      if (last === payee || hubs.includes(last)) {
        found.push(last === payee ? path.slice(1) : [...path.slice(1), payee]);
      } else if (path.length < MOST_STOPS) {
        for (const next of links.get(last) ?? []) {
          visits.set(next, (visits.get(next) ?? 0) + 1);
          if (!path.includes(next) && visits.get(next)! <= MOST_PATHS) {
            queue.push([...path, next]);
          }
        }
      }
    }
    return found.slice(0, MOST_PATHS);
  }

  #askForAdverts(): Promise<Advert[]> {
    const all: Advert[] = [];
    return this.#core.hub.ask({ case: "advertRequest", value: {} }, ({ case: kind, value }) => {
      if (kind !== "adverts") {
        return undefined;
      }
      all.push(...value.adverts.slice(0, MOST_ADVERTS - all.length));
      return value.more ? undefined : all;
    });
  }

  async #quote(path: readonly Hex[], asset: Asset): Promise<Route> {
    const { hub, network } = this.#core;
    const stops = path.map((node) => ({ node, asset }));
    if (stops.length === 0) {
      return { stops, terms: [] };
    }
    const isOurs = (request?: QuoteRequest) =>
      nameOf(readAsset(required(request).from)) === nameOf(asset) &&
      required(request)
        .stops.map(({ node }) => toHex(node))
        .join() === path.join();
    const request = { from: writeAsset(asset), stops: stops.map(writeStop) };
    const terms = await hub.ask(
      { case: "quoteRequest", value: request },
      ({ case: kind, value }) => {
        if (kind === "quote" && isOurs(value.request)) {
          return value.terms.map(readTerms);
        }
        return kind === "quoteRefused" && isOurs(value.request)
          ? readFailure(value.failure)
          : undefined;
      },
    );
    if (!Array.isArray(terms)) {
      throw errorOf(terms);
    }
    const from: Stop[] = [{ node: network.hub, asset }, ...stops];
    const isSound = (one: Terms, at: number) =>
      one.rateTaken === 0n &&
      isSignedBy(from[at].node, quoteDigest(from[at], stops[at], one), one.signature);
    if (terms.length !== stops.length || !terms.every(isSound)) {
      throw new SluiceError(
        "NO_ROUTE",
        "The hub has sent terms that the route's hubs have not signed",
      );
    }
    return { stops, terms };
  }
}

function readTerms({
  fee,
  rate,
  gapSeconds,
  longestLockSeconds,
  until,
  signature,
}: WireTerms): Terms {
  return {
    flat: readAmount(required(fee).flat),
    ppm: required(fee).ppm,
    rateTaken: rate ? readAmount(rate.taken) : 0n,
    rateGiven: rate ? readAmount(rate.given) : 0n,
    gap: gapSeconds,
    longestLock: longestLockSeconds,
    until: readTime(until),
    signature: readSignature(signature),
  };
}
