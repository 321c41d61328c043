const STATUSES = [301, 302, 303, 307, 308];
const BODY_HEADERS = ["Content-Encoding", "Content-Language", "Content-Length", "Content-Location", "Content-Type"];
const CREDENTIALS = ["Authorization", "Cookie", "Host", "Proxy-Authorization"];

/**
 * Where a redirect leads, by the rules of fetch. Undefined for any other answer.
 *
 * @param {Request} request
 * @param {Response} response
 */
export function redirectIn(request, { status, headers }) {
  const location = STATUSES.includes(status) ? headers.get("Location") : null;
  if (location === null || !URL.canParse(location, request.url)) {
    return undefined;
  }
  const becomesGet = status === 303 ? request.method !== "HEAD" : status < 303 && request.method === "POST";
  return { url: new URL(location, request.url), method: becomesGet ? "GET" : request.method };
}

/**
 * @param {Request} request
 * @param {{url: URL, method: string}} target
 */
export async function redirected(request, { url, method }) {
  if (!["http:", "https:"].includes(url.protocol)) {
    throw new TypeError(`${request.url} redirects to a URL that is not HTTP`);
  }
  const headers = new Headers(request.headers);
  const keepsBody = method === request.method;
  for (const name of [...(keepsBody ? [] : BODY_HEADERS), ...(url.origin === new URL(request.url).origin ? [] : CREDENTIALS)]) {
    headers.delete(name);
  }
  const { cache, credentials, mode, redirect, referrerPolicy } = request;
  const body = keepsBody && request.body ? await request.arrayBuffer() : null;
  return new Request(url, { method, headers, body, cache, credentials, mode, redirect, referrerPolicy });
}
