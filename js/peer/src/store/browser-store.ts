// IndexedDB, under a Web Lock that ends with the tab. A suspended tab keeps its lock, so another
// may take it away: each write checks that the data is still this tab's.
import { openDB } from "idb";
import { SluiceError } from "../errors.ts";
import type { Store } from "./store.ts";

const VALUES = "values";
const OWNER = "owner";
/** After a reload, the old page may hold the lock a moment longer. */
const LOCK_PATIENCE_MILLIS = 1500;

export async function openBrowserStore(name: string, takeOver: boolean): Promise<Store> {
  const unlock = await lock(name, takeOver);
  try {
    const database = await openDB(name, 1, { upgrade: (fresh) => fresh.createObjectStore(VALUES) });
    const owner = crypto.randomUUID();
    await database.put(VALUES, owner, OWNER);
    // Asks the browser not to clear the data when the disk fills. It may say no.
    navigator.storage?.persist().catch(() => {});
    return {
      place: "browser",
      get: (key) => database.get(VALUES, key),
      async write(entries) {
        const transaction = database.transaction(VALUES, "readwrite", { durability: "strict" });
        if ((await transaction.store.get(OWNER)) !== owner) {
          throw new SluiceError("HOME_IN_USE", "Another tab has taken the wallet over");
        }
        const puts = [...entries].map(([key, value]) => transaction.store.put(value, key));
        await Promise.all([...puts, transaction.done]);
      },
      async close() {
        database.close();
        await unlock();
      },
    };
  } catch (error) {
    await unlock();
    throw error;
  }
}

function lock(name: string, takeOver: boolean): Promise<() => Promise<unknown>> {
  if (!navigator.locks) {
    throw new SluiceError(
      "INVALID_CONFIGURATION",
      "The page must be served over HTTPS, or from localhost",
    );
  }
  return new Promise((resolve, reject) => {
    const released: Promise<unknown> = navigator.locks
      .request(
        name,
        takeOver ? { steal: true } : { signal: AbortSignal.timeout(LOCK_PATIENCE_MILLIS) },
        () => new Promise<void>((release) => resolve(() => (release(), released))),
      )
      .catch((cause) =>
        reject(new SluiceError("HOME_IN_USE", "The wallet is open in another tab", { cause })),
      );
  });
}
