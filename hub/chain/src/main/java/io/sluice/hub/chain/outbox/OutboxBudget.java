package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.ledger.TokenContracts;
import io.sluice.persistence.chain.OutboxCall;
import io.sluice.protocol.chain.GasUse;
import io.sluice.protocol.failure.Quantity;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.failure.Shortfall;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;

/** Decides what the account can afford, counting all that is already promised. */
final class OutboxBudget {
  private final OutboxStore store;
  private final TokenContracts tokens;
  private final Address owner;
  private final long chainId;

  /** What the open duties of the channels may need. */
  volatile long gasSetAside;

  OutboxBudget(OutboxStore store, TokenContracts tokens, Address owner, long chainId) {
    this.chainId = chainId;
    this.store = store;
    this.tokens = tokens;
    this.owner = owner;
  }

  /** The balance that no call needs. It is negative while calls wait for gas. */
  BigInteger spare(AccountState account) {
    BigInteger spare = store.uncommitted(account);
    for (QueuedCall queued : store.calls()) {
      if (queued.waitsForGas()) {
        spare = spare.subtract(account.maxCost(queued.toCall(), queued.awaitedGas));
      } else if (queued.call.spends() && queued.nonces.isEmpty()) {
        spare = spare.subtract(queued.call.value()).subtract(gasCost(queued.call, account));
      }
    }
    return spare;
  }

  /** The coin that is kept for protecting funds. */
  BigInteger reserve(AccountState account) {
    return account.market(1).maxCost(account.use().reserve() + gasSetAside);
  }

  /**
   * Refuses a deposit or a send that the account cannot pay for. Only a send may take the gas
   * reserve, so that a wallet can be emptied, and not while a claim is pending or a duty open.
   */
  void requireAffordable(OutboxCall call, AccountState account) {
    if (!account.use().isKnown()) {
      throw Reason.CHAIN_UNREACHABLE.exception(
          "no provider has told the node yet what gas its calls take");
    }
    BigInteger spare = spare(account).max(BigInteger.ZERO);
    Address asset = call.asset();
    BigInteger held = asset.isZero() ? spare : spareTokens(asset, account);
    if (call.amount().units().compareTo(held) > 0) {
      throw new RefusedException(
          Shortfall.WALLET.of(
              Quantity.of(chainId, asset, call.amount()),
              new Quantity(chainId, asset, held),
              "at " + owner));
    }
    boolean keepsReserve =
        call.purpose() == OutboxCall.Purpose.DEPOSIT
            || gasSetAside > 0
            || store.calls().stream().anyMatch(queued -> !queued.call.spends());
    BigInteger reserve = keepsReserve ? reserve(account) : BigInteger.ZERO;
    BigInteger gas = gasCost(call, account);
    BigInteger left = spare.subtract(call.value());
    if (left.compareTo(gas.add(reserve)) < 0) {
      throw new RefusedException(
          Shortfall.GAS.of(
              Quantity.wei(chainId, gas.add(reserve)),
              Quantity.wei(chainId, left),
              "at %s, which keeps %s in reserve".formatted(owner, Quantity.wei(chainId, reserve))));
    }
  }

  private BigInteger spareTokens(Address token, AccountState account) {
    return store.calls().stream()
        .filter(queued -> queued.call.asset().equals(token) && !queued.isMined(account))
        .map(queued -> queued.call.amount().units())
        .reduce(tokens.balance(token, owner, account.head()), BigInteger::subtract)
        .max(BigInteger.ZERO);
  }

  /** A deposit cannot be estimated before its approval is mined, so this goes by the table. */
  private static BigInteger gasCost(OutboxCall call, AccountState account) {
    GasUse use = account.use();
    long sendGas = call.asset().isZero() ? use.plain() : use.transfer();
    return account
        .market(1)
        .maxCost(call.purpose() == OutboxCall.Purpose.DEPOSIT ? use.deposit() : sendGas);
  }
}
