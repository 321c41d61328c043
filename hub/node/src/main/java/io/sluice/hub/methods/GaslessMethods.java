package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.api.channel.DepositAddressInfo;
import io.sluice.api.channel.GetDepositAddress;
import io.sluice.api.channel.GetHubFee;
import io.sluice.api.channel.HubFee;
import io.sluice.api.channel.RefundDepositAddress;
import io.sluice.api.wallet.MinedTransaction;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.gasless.Gasless;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.IdempotencyKeys;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.gasless.RecoveryCode;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;

/** Deposit addresses, and the hub's fees. */
public record GaslessMethods(
    Chains chains, Channels channels, IdempotencyKeys keys, Gasless gasless) implements Methods {

  public CompletableFuture<DepositAddressInfo> address(GetDepositAddress request) {
    return channels
        .state(request.channelAddress())
        .thenCompose(
            channel -> {
              Address token = carried(channel, request.assetId());
              if (token.isZero()) {
                throw Errors.invalid(
                    "assetId",
                    "a deposit address is for a token: send the coin to the node's wallet, and deposit it");
              }
              return gasless.addresses().get(channel, token, request.fee());
            })
        .thenApply(
            terms ->
                new DepositAddressInfo(
                    chainOf(terms).deposits().addressOf(terms),
                    terms.fee(),
                    RecoveryCode.of(terms)));
  }

  public CompletableFuture<MinedTransaction> refund(RefundDepositAddress request) {
    return termsOf(request)
        .thenCompose(
            terms -> {
              Chain chain = chainOf(terms);
              Address asset = requireNonNullElse(request.assetId(), terms.token());
              return keys.forChainCall(
                      Parameters.givenId(request),
                      chain.config().ledger().chainId(),
                      "refund %s %s".formatted(request.address(), asset),
                      Instant.EPOCH)
                  .thenCompose(
                      key ->
                          (key.submitted()
                                  ? completedFuture(null)
                                  : requireFunds(chain, asset, request.address()))
                              .thenCompose(
                                  held -> chain.deposits().refund(key.value(), terms, asset)));
            })
        .thenApply(MinedTransaction::new);
  }

  private CompletableFuture<DepositTerms> termsOf(RefundDepositAddress request) {
    String code = request.recoveryCode();
    return code == null
        ? gasless.addresses().find(request.address(), request.channelAddress(), request.fee())
        : completedFuture(
            Errors.parse(
                "recoveryCode",
                code,
                text -> gasless.addresses().recover(request.address(), text)));
  }

  public CompletableFuture<HubFee> fee(GetHubFee request) {
    return channels.state(request.channelAddress()).thenCompose(channel -> fee(channel, request));
  }

  private CompletableFuture<HubFee> fee(ChannelState channel, GetHubFee request) {
    Address named = request.assetId();
    Address asset = named == null ? null : carried(channel, named);
    if (request.service() == GetHubFee.Service.CLOSE) {
      return gasless
          .closing()
          .due(channel, asset, true)
          .thenApply(
              due ->
                  due.map(found -> new HubFee(found.asset(), found.fee()))
                      .orElseGet(
                          () -> new HubFee(requireNonNullElse(asset, Address.ZERO), Amount.ZERO)));
    }
    if (asset == null) {
      throw Errors.invalid("assetId", "required");
    }
    return gasless
        .fees()
        .ask(channel, asset, GaslessMessage.Service.valueOf(request.service().name()), true)
        .thenApply(fee -> new HubFee(asset, fee));
  }

  private static CompletableFuture<Void> requireFunds(Chain chain, Address asset, Address holder) {
    return chain
        .forCaller(() -> chain.balance(asset, holder))
        .thenAccept(
            held -> {
              if (held.signum() == 0) {
                throw Reason.INSUFFICIENT_FUNDS.exception(holder + " holds none of this asset");
              }
            });
  }

  private Address carried(ChannelState channel, Address asset) {
    return Parameters.asset(chains, chains.get(channel.params().ledger()), asset).token();
  }

  private Chain chainOf(DepositTerms terms) {
    return chains.get(terms.channel().ledger());
  }
}
