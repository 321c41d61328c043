package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.MovesFunds;
import io.sluice.api.wallet.ClaimCredit;
import io.sluice.api.wallet.GetWallet;
import io.sluice.api.wallet.MinedTransaction;
import io.sluice.api.wallet.SendFromWallet;
import io.sluice.api.wallet.WalletBalance;
import io.sluice.api.wallet.WalletInfo;
import io.sluice.api.wallet.WalletOnChain;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.IdempotencyKeys;
import io.sluice.hub.time.Futures;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The node's own funds on chain. */
public record WalletMethods(Address self, Chains chains, IdempotencyKeys keys) implements Methods {
  public CompletableFuture<WalletInfo> get(GetWallet request) {
    Long chainId = request.chainId();
    List<Chain> wanted = chainId == null ? chains.all() : List.of(chains.get(chainId));
    return Futures.all(wanted.stream().map(this::balances).toList())
        .thenApply(balances -> new WalletInfo(self, balances));
  }

  public CompletableFuture<MinedTransaction> send(SendFromWallet request) {
    Chain chain = Parameters.chain(chains, request.chainId());
    Address asset = Parameters.asset(chains, chain, request.assetId()).token();
    // A token's contract may be sent coin, since that is how coin is wrapped.
    Address recipient =
        Parameters.payable(
            "recipient",
            request.recipient(),
            asset.isZero() ? chain.config().ledger()::canPay : chain.config()::canPay);
    return keyFor(request, chain, "send %s %s %s".formatted(asset, request.amount(), recipient))
        .thenCompose(key -> chain.send(key.value(), asset, request.amount(), recipient))
        .thenApply(MinedTransaction::new);
  }

  public CompletableFuture<MinedTransaction> claim(ClaimCredit request) {
    Chain chain = Parameters.chain(chains, request.chainId());
    Address asset = Parameters.asset(chains, chain, request.assetId()).token();
    Address owner = requireNonNullElse(request.owner(), self);
    Address named = request.recipient();
    Address recipient =
        named == null ? owner : Parameters.payable("recipient", named, chain.config()::canPay);
    if (!recipient.equals(owner) && !owner.equals(self)) {
      throw Errors.invalid("recipient", "only its owner can send a credit to another address");
    }
    return keyFor(request, chain, "claim %s %s %s".formatted(asset, owner, recipient))
        .thenCompose(
            key ->
                key.submitted()
                    ? completedFuture(key)
                    : requireCredit(chain, asset, owner).thenApply(enough -> key))
        .thenCompose(key -> chain.claim(key.value(), asset, owner, recipient, null))
        .thenApply(MinedTransaction::new);
  }

  /** The outbox's key for the call's {@code paymentId}, which then keeps to these terms. */
  private CompletableFuture<IdempotencyKeys.OutboxKey> keyFor(
      MovesFunds<?> request, Chain chain, String terms) {
    return keys.forChainCall(
        Parameters.givenId(request), chain.config().ledger().chainId(), terms, Instant.EPOCH);
  }

  private CompletableFuture<WalletOnChain> balances(Chain chain) {
    return Futures.all(
            chain.config().assets().stream().map(asset -> balance(chain, asset)).toList())
        .thenApply(balances -> new WalletOnChain(chain.config().ledger().chainId(), balances));
  }

  private CompletableFuture<WalletBalance> balance(Chain chain, AssetConfig asset) {
    return chain
        .forCaller(() -> chain.balance(asset.token(), self))
        .thenCombine(
            chain.forCaller(() -> chain.credit(asset.token(), self)),
            (amount, credit) ->
                new WalletBalance(asset.token(), asset.symbol(), asset.decimals(), amount, credit));
  }

  private static CompletableFuture<Void> requireCredit(Chain chain, Address asset, Address owner) {
    return chain
        .forCaller(() -> chain.credit(asset, owner))
        .thenAccept(
            credit -> {
              if (credit.signum() == 0) {
                throw Reason.INSUFFICIENT_FUNDS.exception(
                    "the ledger keeps no credit in this asset for " + owner);
              }
            });
  }
}
