// A service worker that opens the page while its host is down. Mostly the hub is that host, and
// its users need the page most once it is gone.

/** Below the time that the page waits for hub.json. */
const ANSWER_MS = 2_000;
const FILES = ["./", "main.js", "main.css", "logo.svg", "chevron.svg", "hub.json"].map(
  (name) => new URL(name, location.href).href,
);

/** The types of a worker's events cannot be loaded beside those of a page. */
interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(answer: Promise<Response>): void;
}

addEventListener("install", (event) => {
  (event as WorkerEvent).waitUntil(
    Promise.allSettled(FILES.map(async (url) => keep(url, await fetch(url)))),
  );
});

addEventListener("fetch", (given) => {
  const event = given as WorkerEvent;
  const url = event.request.url.replace(/(index\.html)?([?#].*)?$/, "");
  if (FILES.includes(url)) {
    const fresh = fetch(event.request);
    event.waitUntil(fresh.then((answer) => keep(url, answer)).catch(() => {}));
    event.respondWith(freshOrKept(url, fresh));
  }
});

async function keep(url: string, answer: Response): Promise<void> {
  if (answer.ok && !answer.redirected) {
    const copy = answer.clone();
    await (await caches.open("wallet")).put(url, copy);
  }
}

/** The host goes first, so that a new release is used at once. A proxy with no hub gives 502. */
async function freshOrKept(url: string, fresh: Promise<Response>): Promise<Response> {
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, ANSWER_MS));
  const answer = await Promise.race([fresh.catch(() => undefined), late]);
  return answer && answer.status < 400 ? answer : ((await caches.match(url)) ?? fresh);
}
