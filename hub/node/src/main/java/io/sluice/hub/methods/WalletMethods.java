package io.sluice.hub.methods;

import static io.sluice.hub.call.Schema.INTEGER;
import static io.sluice.hub.call.Schema.OBJECT;
import static io.sluice.hub.call.Schema.TEXT;
import static io.sluice.hub.methods.Shapes.ADDRESS;
import static io.sluice.hub.methods.Shapes.AMOUNT;
import static io.sluice.hub.methods.Shapes.ASSET;
import static io.sluice.hub.methods.Shapes.MINED;
import static io.sluice.hub.methods.Shapes.NUMBER;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.call.Params;
import io.sluice.hub.call.RpcMethod;
import io.sluice.hub.call.Schema;
import io.sluice.hub.call.Scope;
import io.sluice.hub.call.Spec;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.json.Json;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The node's own funds on chain. */
record WalletMethods(Api.Backend node) {
  private static final Schema ON_CHAIN = OBJECT.with("chainId?", NUMBER);
  private static final Schema ONCE = ON_CHAIN.with("paymentId?", TEXT);
  private static final Schema WALLET =
      OBJECT
          .with("address", ADDRESS)
          .with(
              "chains",
              OBJECT
                  .with("chainId", INTEGER)
                  .with("balances", ASSET.with("amount credit", AMOUNT).list())
                  .list());

  static final List<RpcMethod<WalletMethods>> ALL =
      List.of(
          Spec.of("wallet_get", "Shows the node's own funds on chain.", Scope.READ)
              .takes(ON_CHAIN)
              .gives(WALLET)
              .by(WalletMethods::wallet),
          Spec.of("wallet_send", "Sends the node's own funds, and answers once that is confirmed.")
              .takes(ONCE.with("assetId recipient", ADDRESS).with("amount", AMOUNT))
              .gives(MINED)
              .by(WalletMethods::send),
          Spec.of("wallet_claim", "Collects a payout that its recipient or token refused.")
              .takes(ONCE.with("assetId owner? recipient?", ADDRESS))
              .gives(MINED)
              .by(WalletMethods::claim));

  static ObjectNode show(AssetConfig asset) {
    return Json.object()
        .put("assetId", asset.token().toString())
        .put("symbol", asset.symbol())
        .put("decimals", asset.decimals());
  }

  private CompletableFuture<JsonNode> wallet(Params params) {
    List<Chain> chains =
        params.has("chainId") ? List.of(node.chainOf(params)) : node.services().chains().all();
    return Json.allOf(chains.stream().map(this::balances).toList())
        .thenApply(
            balances ->
                Json.object()
                    .put("address", self().toString())
                    .set("chains", Json.array(balances.stream())));
  }

  private CompletableFuture<JsonNode> balances(Chain chain) {
    return Json.allOf(chain.config().assets().stream().map(asset -> balance(chain, asset)).toList())
        .thenApply(
            balances ->
                Json.object()
                    .put("chainId", chain.config().ledger().chainId())
                    .set("balances", Json.array(balances.stream())));
  }

  private CompletableFuture<ObjectNode> balance(Chain chain, AssetConfig asset) {
    return chain
        .balance(asset.token(), self())
        .thenCombine(
            chain.credit(asset.token(), self()),
            (amount, credit) ->
                show(asset).put("amount", amount.toString()).put("credit", credit.toString()));
  }

  private CompletableFuture<JsonNode> send(Params params) {
    Chain chain = node.chainOf(params);
    Address asset = node.assetOf(params, chain).token();
    Amount amount = Inputs.positive(params, "amount");
    // Coin for a token's contract is how it is wrapped, and any other token refuses it.
    Address recipient =
        Inputs.payable(
            params,
            "recipient",
            asset.isZero() ? chain.config().ledger()::canPay : chain.config()::canPay);
    return node.keyOf(
            params, chain, "send %s %s %s".formatted(asset, amount, recipient), Instant.EPOCH)
        .thenCompose(key -> chain.send(key.value(), asset, amount, recipient))
        .thenApply(WalletMethods::mined);
  }

  private CompletableFuture<JsonNode> claim(Params params) {
    Chain chain = node.chainOf(params);
    Address asset = node.assetOf(params, chain).token();
    Address owner = params.has("owner") ? params.address("owner") : self();
    Address recipient = params.has("recipient") ? Inputs.recipient(params, chain.config()) : owner;
    if (!recipient.equals(owner) && !owner.equals(self())) {
      throw params.invalid("recipient", "only its owner can send a credit to another address");
    }
    return node.keyOf(
            params, chain, "claim %s %s %s".formatted(asset, owner, recipient), Instant.EPOCH)
        .thenCompose(
            key ->
                key.submitted()
                    ? CompletableFuture.completedFuture(key)
                    : requireCredit(chain, asset, owner).thenApply(enough -> key))
        .thenCompose(key -> chain.claim(key.value(), asset, owner, recipient))
        .thenApply(WalletMethods::mined);
  }

  private static CompletableFuture<Void> requireCredit(Chain chain, Address asset, Address owner) {
    return chain
        .credit(asset, owner)
        .thenAccept(
            credit -> {
              if (credit.signum() == 0) {
                throw Reason.INSUFFICIENT_FUNDS.exception(
                    "the ledger keeps no credit in this asset for " + owner);
              }
            });
  }

  private Address self() {
    return node.services().local().signer().address();
  }

  private static JsonNode mined(Bytes32 transaction) {
    return Json.object().put("transactionHash", transaction.toString());
  }
}
