// The peer's view of one chain, and its calls to the ledger of docs/internals/contract.md.
import { Contract, JsonRpcProvider, NonceManager, Wallet } from "ethers";
import { packLocks } from "./digests.js";
import { ensure } from "./failures.js";

/**
 * @import { Signature, TransactionResponse } from "ethers"
 * @import { Parameters } from "./digests.js"
 * @import { Key } from "./keys.js"
 * @import { Asset, Half } from "./messages.js"
 */

// These suit a local chain with a block every second, and no public one.
const CONFIRMATIONS = 1;
const POLL_MILLIS = 100;
const STALENESS_MILLIS = 4_000;
export const MARGIN_SECONDS = 5n;

// A deposit cannot be estimated before its approval is mined, and need not wait for that.
const DEPOSIT_GAS = 1_000_000;

const CHANNEL =
  "(address aliceSigner, address alicePayout, address bobSigner, address bobPayout," +
  " uint32 disputeTimeout, bytes32 salt)";
const HALF =
  "(address payer, uint64 version, uint64 lastLockId," +
  " (address asset, uint128 paid, uint128 withdrawn)[] totals, bytes locks)";
const SIGNATURE = "(bytes32 r, bytes32 yParityAndS)";
const LEDGER_ABI = [
  `function deposit(${CHANNEL}, address party, address asset, uint128 amount)`,
  `function close(${CHANNEL}, ${HALF}, ${HALF}, ${SIGNATURE}, ${SIGNATURE}, address[] assets)`,
  "function accountOf(bytes32 channelId, address asset) view returns (uint120 aliceDeposited," +
    " uint120 bobDeposited, bool paidOut, uint128 aliceWithdrawn, uint128 bobWithdrawn)",
  "event PaidOut(uint256 logNumber, bytes32 indexed channelId, address asset, uint128 toAlice," +
    " uint128 toBob)",
];
const TOKEN_ABI = [
  "function approve(address spender, uint256 amount)",
  "function balanceOf(address owner) view returns (uint256)",
];

export class Chain {
  #ledger;
  #token;
  #headSeenAt = -Infinity;

  /**
   * @param {string} rpcUrl
   * @param {Asset} asset the ledger, and the one ERC-20 token that this peer carries
   * @param {Key} key
   */
  static async connect(rpcUrl, asset, key) {
    const options = { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1 };
    const provider = new JsonRpcProvider(rpcUrl, asset.ledger.chainId, options);
    provider.pollingInterval = POLL_MILLIS;
    const chainId = BigInt(await provider.send("eth_chainId", []));
    ensure(chainId === asset.ledger.chainId, `${rpcUrl} serves chain ${chainId}`);
    const chain = new Chain(provider, asset, key);
    await provider.on("block", () => (chain.#headSeenAt = performance.now()));
    return chain;
  }

  /**
   * @param {JsonRpcProvider} provider
   * @param {Asset} asset
   * @param {Key} key
   */
  constructor(provider, asset, key) {
    this.provider = provider;
    this.asset = asset;
    this.wallet = new NonceManager(new Wallet(key.signingKey, provider));
    this.#ledger = new Contract(asset.ledger.contract, LEDGER_ABI, this.wallet);
    this.#token = new Contract(asset.token, TOKEN_ABI, this.wallet);
  }

  /** Waits while the head is stale, so a caller may sign as soon as it has the answer. */
  async now() {
    if (performance.now() - this.#headSeenAt > STALENESS_MILLIS) {
      await this.nextBlock();
    }
    const head = await this.provider.getBlock("latest");
    ensure(head, "the chain has no head");
    return BigInt(head.timestamp);
  }

  nextBlock() {
    return new Promise((resolve) => this.provider.once("block", resolve));
  }

  /**
   * @param {string} channel
   * @returns {Promise<{aliceDeposited: bigint, bobDeposited: bigint}>}
   */
  async confirmedAccount(channel) {
    const blockTag = (await this.provider.getBlockNumber()) - CONFIRMATIONS;
    return this.#ledger.accountOf(channel, this.asset.token, { blockTag });
  }

  /**
   * @param {string} owner
   * @returns {Promise<bigint>}
   */
  balanceOf(owner) {
    return this.#token.balanceOf(owner);
  }

  /**
   * Deposits for Alice, and returns once that is confirmed.
   *
   * @param {Parameters} parameters
   * @param {bigint} amount
   */
  async deposit(parameters, amount) {
    const { ledger, token } = this.asset;
    await this.#token.approve(ledger.contract, amount);
    const gas = { gasLimit: DEPOSIT_GAS };
    await confirmed(
      await this.#ledger.deposit(parameters, parameters.aliceSigner, token, amount, gas),
    );
  }

  /**
   * @param {Parameters} parameters
   * @param {Half[]} halves Alice's, then Bob's
   * @param {Signature[]} signatures likewise
   * @returns {Promise<bigint>} what the ledger paid out to Alice, once that is confirmed
   */
  async close(parameters, halves, signatures) {
    const receipt = await confirmed(
      await this.#ledger.close(
        parameters,
        ...halves.map((half) => ({ ...half, locks: packLocks(half.locks) })),
        ...signatures.map(({ r, yParityAndS }) => ({ r, yParityAndS })),
        [this.asset.token],
      ),
    );
    const paidOut = receipt.logs
      .filter(({ address }) => address.toLowerCase() === this.asset.ledger.contract)
      .map((log) => this.#ledger.interface.parseLog(log))
      .find((log) => log?.name === "PaidOut");
    ensure(paidOut, "the close paid nothing out");
    return paidOut.args.toAlice;
  }

  disconnect() {
    this.provider.destroy();
  }
}

/** @param {TransactionResponse} transaction */
async function confirmed(transaction) {
  // Ethers counts the transaction's own block too.
  const receipt = await transaction.wait(CONFIRMATIONS + 1);
  ensure(receipt, `transaction ${transaction.hash} has no receipt`);
  return receipt;
}
