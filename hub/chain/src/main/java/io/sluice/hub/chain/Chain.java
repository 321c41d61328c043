package io.sluice.hub.chain;

import io.sluice.hub.chain.outbox.Outbox;
import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One chain and the ledger on it. Actors call these methods, so none blocks. A future fails with a
 * {@link io.sluice.protocol.failure.RefusedException}.
 */
public interface Chain extends AutoCloseable {
  /**
   * Checks that the providers, the contract, the tokens and the database are what the configuration
   * says, and resumes the outbox. It blocks. Close the chain before the database.
   */
  static Chain connect(ChainConfig config, Signer signer, Database database, Scheduler scheduler) {
    check(config, signer, database, scheduler);
    return start(config, signer, database, scheduler);
  }

  /** The rest of {@link #connect}, after {@link #check}. */
  static Chain start(ChainConfig config, Signer signer, Database database, Scheduler scheduler) {
    return EvmChain.start(config, signer, database, scheduler, Outbox::start);
  }

  /** Checks that another provider serves this chain and its ledger. It blocks. */
  static void checkProvider(ChainConfig config, URI url, Scheduler scheduler) {
    EvmChain.checkProviders(config.withRpcUrls(List.of(url)).withAssets(List.of()), scheduler);
  }

  /** Only the checks of {@link #connect}. Every machine of a cluster runs them. */
  static void check(ChainConfig config, Signer signer, Database database, Scheduler scheduler) {
    EvmChain.check(config, signer, database, scheduler);
  }

  /**
   * The same as {@link #start}, for a cluster's lead. It waits for no provider, so no chain holds
   * up another.
   */
  static Chain resume(ChainConfig config, Signer signer, Database database, Scheduler scheduler) {
    return EvmChain.start(config, signer, database, scheduler, Outbox::startWithoutReport);
  }

  /** Whether some provider answers this machine. It blocks. */
  static boolean isReachable(ChainConfig config, Scheduler scheduler) {
    return EvmChain.isReachable(config, scheduler);
  }

  /** As it is now, with the run-time settings. Its assets change, so keep no copy of them. */
  ChainConfig config();

  /** Takes the place of the configuration. Only the assets and the providers may differ. */
  void reconfigure(ChainConfig next);

  /**
   * What a token calls itself. It fails with {@code UNKNOWN_ASSET} for one that cannot be carried.
   */
  CompletableFuture<Denomination> denominationOf(Address token);

  /**
   * The confirmed deposits of a token into the wanted channels. It reads the ledger's whole past.
   */
  CompletableFuture<List<ChainEvent.Deposited>> depositsOf(
      Address token, Predicate<ChannelId> wanted);

  /** What is known now. Its times never go backwards. */
  ChainView view();

  /** When the view goes stale if nothing more is heard. Empty until all of the view is known. */
  Optional<Instant> freshUntil();

  /** Says how much gas the channels' open duties may need. No deposit or send takes it. */
  void setGasAside(long gas);

  /** Has the watcher's next poll come as soon as this needs it. Repeat it while it holds. */
  void expect(Expectation expectation);

  /**
   * For a caller who needs the chain as it is now. It completes when a poll that began after this
   * call has ended or failed, or after a few seconds without one.
   */
  CompletableFuture<Void> lookNow();

  /** Starts the watcher. A chain has one listener. */
  void watch(ChainListener listener);

  /** Starts to check that the ledger holds what it owes in each token. The view has the results. */
  void checkBacking();

  /** Makes that check now, and fails with {@code ASSET_UNBACKED} if the asset does not pass. */
  CompletableFuture<Void> requireBacked(Address asset);

  /** Whether a payout from the ledger would be refused, by its recipient or by its token. */
  CompletableFuture<Boolean> isRefused(Address asset, Amount amount, Address recipient);

  /**
   * Has a call mined, and completes with the transaction's hash once that is confirmed.
   *
   * <p>Repeating a key is cheap: a pending call gives the same future, a confirmed one its stored
   * hash, and a failed one is tried afresh after a back-off. A call that would revert is not sent.
   * A deposit that the account cannot afford is refused at once; other calls wait for gas.
   *
   * @param deadline the block time by which the call must be mined; the fee rises as it nears
   */
  CompletableFuture<Bytes32> submit(String key, LedgerCall call, @Nullable Instant deadline);

  /** Pays from the node's own account, on the same terms as a deposit. */
  CompletableFuture<Bytes32> send(String key, Address asset, Amount amount, Address recipient);

  /**
   * Has the ledger pay out a {@link #credit}. Only our own can go to another than its owner.
   *
   * @param mostGas the call fails unsent if it would take more
   */
  CompletableFuture<Bytes32> claim(
      String key, Address asset, Address owner, Address recipient, @Nullable Long mostGas);

  /**
   * Makes one of this chain's reads for a caller who is waiting. It fails with {@code
   * CHAIN_UNREACHABLE} once the providers have been silent for a few seconds, and at once with
   * {@code CHAIN_STALE} if the watcher has found that already.
   */
  <T> CompletableFuture<T> forCaller(Supplier<CompletableFuture<T>> read);

  /** What the ledger keeps for an owner because a payout to it failed, at the newest block. */
  CompletableFuture<BigInteger> credit(Address asset, Address owner);

  /** A wallet's balance at the newest block. */
  CompletableFuture<BigInteger> balance(Address asset, Address owner);

  /** The contract's record of these hashes at the confirmed block. */
  CompletableFuture<RevealRecord> readReveals(Set<LockHash> hashes);

  /** A secret that a recent log has shown, confirmed or not. Empty proves nothing. */
  Optional<Secret> revealedSecret(LockHash hash);

  /** The channels that the confirmed logs show a party in. It reads the ledger's whole past. */
  CompletableFuture<List<ChannelParams>> channelsOf(Address party);

  /** A channel's whole confirmed state, for a channel that may have missed events. */
  default CompletableFuture<List<ChainEvent>> readChannel(ChannelParams params) {
    return readChannel(params, withdrawn -> false);
  }

  /**
   * The same, without the search for a withdrawal's log, which may be as old as the channel.
   *
   * @param known the withdrawals that the caller takes with a zero in place of their transaction
   */
  CompletableFuture<List<ChainEvent>> readChannel(
      ChannelParams params, Predicate<ChainEvent.Withdrawn> known);

  /**
   * By asset, what blocks that do not count yet add to a party's deposits in a followed channel.
   *
   * @param counted what the channel has been told so far
   */
  Map<Address, Amount> unconfirmedDeposits(ChannelId channel, Address party, OnChain counted);

  DepositContracts deposits();

  ChainBooks books();

  ChainStatus status();

  /** Stops the watcher and the outbox. Pending transactions resume at the next start. */
  @Override
  void close();
}
