// The Ethereum wallets that this browser has (EIP-6963 and EIP-1193).
import { signal } from "@preact/signals";

interface Call {
  method: string;
  params?: unknown[];
}

export interface BrowserWallet {
  id: string;
  name: string;
  provider: { request(call: Call): Promise<unknown> };
}

const announced = signal<BrowserWallet[]>([]);

addEventListener("eip6963:announceProvider", (event) => {
  const { info, provider } = (event as CustomEvent).detail;
  const others = announced.value.filter(({ id }) => id !== info.rdns);
  announced.value = [...others, { id: info.rdns, name: String(info.name), provider }];
});
dispatchEvent(new Event("eip6963:requestProvider"));

export function browserWallets(): BrowserWallet[] {
  const provider = (window as { ethereum?: BrowserWallet["provider"] }).ethereum;
  return announced.value.length > 0 || !provider
    ? announced.value
    : [{ id: "injected", name: "your wallet", provider }];
}

export async function accountsOf({ provider }: BrowserWallet): Promise<string[]> {
  const accounts = (await provider.request({ method: "eth_requestAccounts" })) as string[];
  return accounts.map((account) => account.toLowerCase());
}

/** Names the account by itself, so that a locked wallet is not woken for a payment. */
export function providerFor(walletId: string, account: string) {
  return {
    async request(call: Call): Promise<unknown> {
      if (call.method === "eth_accounts") {
        return [account];
      }
      const all = browserWallets();
      const wallet = all.find(({ id }) => id === walletId) ?? all[0];
      if (!wallet || !(await accountsOf(wallet)).includes(account)) {
        throw new Error(`connect the account ${account} to this page, and try again`);
      }
      return wallet.provider.request(call);
    },
  };
}
