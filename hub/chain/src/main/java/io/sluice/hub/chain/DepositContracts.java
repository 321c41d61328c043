package io.sluice.hub.chain;

import io.sluice.hub.chain.gas.RollupFees;
import io.sluice.hub.chain.ledger.DepositFactoryCalls;
import io.sluice.hub.chain.ledger.Reverts;
import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.hub.chain.outbox.Outbox;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.hub.chain.transaction.Fees;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.chain.OutboxCall;
import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.gasless.DepositJob;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A chain's deposit addresses, and its tokens' authorisations. No method blocks. */
public final class DepositContracts {
  /** Strangers' requests need these answers too, so each is kept and costs no further request. */
  private static final Duration KEPT = Duration.ofHours(1);

  private final ChainConfig config;
  private final DepositFactoryCalls calls;
  private final EthClient eth;
  private final ReadPool reads;
  private final Outbox outbox;
  private final Address account;
  private final Scheduler scheduler;
  private final Map<Address, Kept<Address>> checked = new ConcurrentHashMap<>();
  private final Map<Address, Kept<Domain>> domains = new ConcurrentHashMap<>();

  private record Kept<T>(CompletableFuture<T> answer, long sinceNanos) {}

  /** Whether an authorisation was used, at a block of this time. */
  public record AuthorizationState(boolean used, Instant at) {}

  /** What a call takes now. A rollup's fees count as the gas that they would buy. */
  public record Cost(long gas, BigInteger weiPerGas) {}

  DepositContracts(
      ChainConfig config,
      EthClient eth,
      ReadPool reads,
      Outbox outbox,
      Address account,
      Scheduler scheduler) {
    this.config = config;
    this.calls = new DepositFactoryCalls(config.ledger().contract());
    this.eth = eth;
    this.reads = reads;
    this.outbox = outbox;
    this.account = account;
    this.scheduler = scheduler;
  }

  /** How often a hub reads balances: once a minute, or faster on a chain with a devnet's times. */
  public Duration readInterval() {
    return Collections.min(List.of(Duration.ofMinutes(1), config.timing().inclusion()));
  }

  public Address addressOf(DepositTerms terms) {
    return calls.addressOf(terms);
  }

  /** Fails with {@code CHAIN_MISMATCH} unless this release's factory is at its address. */
  public CompletableFuture<?> requireFactory() {
    return kept(
        checked,
        calls.factory(),
        () -> {
          if (!calls.isDeployed(eth, eth.head())) {
            throw Reason.CHAIN_MISMATCH.exception(
                "the ledger has no deposit factory at %s yet: anyone with gas can add it with `sluice deploy`"
                    .formatted(calls.factory()));
          }
          return calls.factory();
        });
  }

  /** Fails with {@code UNKNOWN_ASSET} for a token that takes no EIP-3009 authorisations. */
  public CompletableFuture<Domain> domainOf(Address token) {
    return kept(
        domains,
        token,
        () -> {
          TokenContracts tokens = new TokenContracts(eth);
          Block head = eth.head();
          return tokens
              .isAuthorizationUsed(token, account, Bytes32.ZERO, head)
              .flatMap(answers -> tokens.domain(token, head))
              .orElseThrow(() -> takesNoAuthorizations(token));
        });
  }

  public CompletableFuture<AuthorizationState> stateOf(Address token, Bytes32 nonce) {
    return reads.run(
        () -> {
          Block head = eth.head();
          return new AuthorizationState(
              new TokenContracts(eth)
                  .isAuthorizationUsed(token, account, nonce, head)
                  .orElseThrow(() -> takesNoAuthorizations(token)),
              head.time());
        });
  }

  public CompletableFuture<List<Amount>> balances(List<DepositJob.Holding> holdings) {
    return reads.run(() -> calls.balances(eth, holdings));
  }

  /**
   * A deposit that would revert fails with {@code TRANSACTION_FAILED}. So does one from a wallet
   * with code (EIP-7702): USDC asks that code about the signature, and it could pass every trial
   * and then burn the gas of every transaction, at no cost to its owner.
   */
  public CompletableFuture<Cost> measure(DepositTerms terms, @Nullable Authorization signed) {
    return reads.run(
        () -> {
          ContractCall call = calls.deposit(terms, signed);
          long gas = estimate(call);
          Block head = eth.head();
          if (signed != null && eth.code(signed.from(), head).length() > 0) {
            throw Reason.TRANSACTION_FAILED.exception(
                "the wallet is a smart account: send the token to a deposit address");
          }
          BigInteger price = head.baseFee().add(Fees.market(head, eth.suggestedTip(), 1).tip());
          BigInteger beside =
              RollupFees.read(eth, head).besideGas(call, gas).divide(price.max(BigInteger.ONE));
          return new Cost(
              gas + beside.min(BigInteger.valueOf(Integer.MAX_VALUE)).longValue(), price);
        });
  }

  /**
   * Sends another's deposit, on the terms of the node's own: it never takes the gas reserve. It
   * fails unsent if it has become much dearer since it was measured.
   */
  public CompletableFuture<Bytes32> deposit(
      String key, DepositTerms terms, @Nullable Authorization signed, Cost measured) {
    return outbox.call(
        key,
        OutboxCall.Purpose.DEPOSIT,
        () -> calls.deposit(terms, signed),
        measured.gas() + measured.gas() / 2);
  }

  public CompletableFuture<Bytes32> refund(String key, DepositTerms terms, Address asset) {
    return outbox.call(
        key, OutboxCall.Purpose.SEND, () -> calls.refund(terms, asset, terms.payout()), null);
  }

  private long estimate(ContractCall call) {
    try {
      return eth.estimateGas(account, call);
    } catch (ProviderException e) {
      throw e.kind() == ProviderException.Kind.REVERTED
          ? Reason.TRANSACTION_FAILED.exception(Reverts.describe(e))
          : e;
    }
  }

  private <T> CompletableFuture<T> kept(Map<Address, Kept<T>> all, Address key, Supplier<T> read) {
    return all.compute(
            key,
            (same, old) ->
                old != null && isCurrent(old)
                    ? old
                    : new Kept<>(reads.run(read), scheduler.nanoTime()))
        .answer()
        .copy();
  }

  private boolean isCurrent(Kept<?> kept) {
    Duration life = kept.answer().isCompletedExceptionally() ? readInterval() : KEPT;
    return scheduler.since(kept.sinceNanos()).compareTo(life) < 0;
  }

  private static RefusedException takesNoAuthorizations(Address token) {
    return Reason.UNKNOWN_ASSET.exception(
        "the token " + token + " takes no EIP-3009 authorisations: send it to a deposit address");
  }
}
