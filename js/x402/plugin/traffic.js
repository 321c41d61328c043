// Watches Node's fetch through its diagnostics channels, and changes nothing. The scheme must know which request
// got a 402, and whether a paid request failed. The official client tells it neither, and the URL in a 402 may be a lie.
import { subscribe } from "node:diagnostics_channel";
import { decodeHeader } from "../formats/headers.js";

/**
 * @typedef {{method: string, origin: string, path: string, headers: string | string[]}} SentRequest
 * @typedef {{statusCode: number, headers: Buffer[]}} Answer
 * @typedef {string} Route a line with the method and URL of a request, after one for each request that redirected to it
 * @typedef {(preImage: string, route: Route) => ((spent: boolean) => void) | undefined} ProofWatcher
 */

const MOST_REMEMBERED = 10_000;
const FOLLOWED_STATUSES = [301, 302, 303, 307, 308];

/** @type {Map<string, Route>} by the URL that it redirects to */
const redirects = new Map();

/** @type {Map<string, Route>} by the ticket in its 402 */
const offers = new Map();

/** @type {Map<SentRequest, string>} the URL of each request that holds a connection */
const underWay = new Map();

/** @type {WeakMap<SentRequest, {route: Route, receipt?: boolean, onEnd?: (spent: boolean) => void}>} */
const requests = new WeakMap();

/**
 * Starts watching. The watcher hears of each proof that is sent, and may give a function to call when that request ends.
 *
 * @param {ProofWatcher} watcher
 */
export function watchTraffic(watcher) {
  on("create", ({ request }) => {
    const url = urlOf(request);
    remember(underWay, request, url);
    const route = `${take(redirects, url) ?? ""}${request.method} ${url}\n`;
    const proof = /(?:^|[,\n])payment-signature[,:] ?([\w+/=]+)/i.exec(String(request.headers));
    const preImage = decodeHeader(proof?.[1])?.payload?.preImage;
    requests.set(request, { route, onEnd: preImage ? watcher(preImage, route) : undefined });
  });
  on("headers", ({ request, response }) => onAnswer(request, response));
  on("trailers", ({ request }) => end(request, true));
  on("error", ({ request }) => end(request, false));
  for (const event of ["trailers", "error"]) {
    on(event, ({ request }) => underWay.delete(request));
  }
}

/**
 * The request that got the 402 with this ticket. Undefined if it did not come through Node's fetch.
 *
 * @param {string} ticket
 */
export function takeRouteOf(ticket) {
  return take(offers, ticket);
}

/**
 * @param {SentRequest} request
 * @param {Answer} answer
 */
function onAnswer(request, answer) {
  const seen = requests.get(request);
  if (!seen || answer.statusCode < 200) {
    return;
  }
  const location = FOLLOWED_STATUSES.includes(answer.statusCode) && headerOf(answer, "location");
  if (location && URL.canParse(location, urlOf(request))) {
    const target = new URL(location, urlOf(request));
    const url = target.origin + target.pathname + target.search;
    remember(redirects, url, seen.route);
    // Fetch follows a redirect at once or never, so the note can go. It stays if fetch may be waiting for a connection.
    if (![...underWay].some(([other, its]) => other !== request && its.startsWith(`${target.origin}/`))) {
      setImmediate(() => redirects.delete(url));
    }
  }
  const accepts = answer.statusCode === 402 && decodeHeader(headerOf(answer, "payment-required"))?.accepts;
  for (const offer of Array.isArray(accepts) ? accepts : []) {
    remember(offers, offer?.extra?.ticket, seen.route);
  }
  // A receipt spends the proof only if the whole body comes. Without one, the proof is unspent already.
  seen.receipt = seen.onEnd && decodeHeader(headerOf(answer, "payment-response"))?.success === true;
  if (!seen.receipt) {
    end(request, false);
  }
}

/**
 * @param {SentRequest} request
 * @param {boolean} whole
 */
function end(request, whole) {
  const seen = requests.get(request);
  requests.delete(request);
  seen?.onEnd?.(whole && seen.receipt === true);
}

/**
 * @param {string} event
 * @param {(message: {request: SentRequest, response: Answer}) => void} listener
 */
function on(event, listener) {
  subscribe(`undici:request:${event}`, /** @type {(message: unknown) => void} */ (listener));
}

/**
 * A request to a proxy has the whole URL as its path.
 *
 * @param {SentRequest} request
 */
function urlOf({ origin, path }) {
  return path.startsWith("/") ? origin + path : path;
}

/**
 * Joins repeated headers as fetch does, so that both read the same target in a redirect.
 *
 * @param {Answer} answer
 * @param {string} name in lower case
 */
function headerOf({ headers }, name) {
  return headers.filter((_, i) => i % 2 === 1 && String(headers[i - 1]).toLowerCase() === name).join(", ");
}

/**
 * @template Key
 * @param {Map<Key, string>} map
 * @param {Key} key
 * @param {string} value
 */
function remember(map, key, value) {
  map.set(key, value);
  if (map.size > MOST_REMEMBERED) {
    const [oldest] = map.keys();
    map.delete(oldest);
  }
}

/**
 * @param {Map<string, Route>} map
 * @param {string} key
 */
function take(map, key) {
  const route = map.get(key);
  map.delete(key);
  return route;
}
