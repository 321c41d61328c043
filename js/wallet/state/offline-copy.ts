// Has the browser keep the page's files: see offline.ts.

interface TrustedTypes {
  createPolicy<Rules>(name: string, rules: Rules): Rules;
}

/** A private window may refuse, and the page works all the same. */
export function keepOfflineCopy(): void {
  const rules = { createScriptURL: (url: string) => url };
  const { trustedTypes } = window as { trustedTypes?: TrustedTypes };
  const url = (trustedTypes?.createPolicy("offline", rules) ?? rules).createScriptURL("offline.js");
  navigator.serviceWorker?.register(url).catch(() => {});
}
