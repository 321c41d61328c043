package io.sluice.hub.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.rpc.Params;
import io.sluice.hub.rpc.RpcMethod;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The node's own funds on chain. */
record WalletMethods(Api.Backend node) {
  List<RpcMethod> all() {
    return List.of(
        new RpcMethod("wallet_get", this::wallet),
        new RpcMethod("wallet_send", this::send),
        new RpcMethod("wallet_claim", this::claim));
  }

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
    return chain
        .send(
            "send:" + Inputs.randomId(),
            node.assetOf(params, chain).token(),
            Inputs.positive(params, "amount"),
            Inputs.recipient(params, chain.config().ledger()))
        .thenApply(WalletMethods::mined);
  }

  private CompletableFuture<JsonNode> claim(Params params) {
    Chain chain = node.chainOf(params);
    Address asset = node.assetOf(params, chain).token();
    Address owner = params.has("owner") ? params.address("owner") : self();
    Address recipient =
        params.has("recipient") ? Inputs.recipient(params, chain.config().ledger()) : owner;
    if (!recipient.equals(owner) && !owner.equals(self())) {
      throw params.invalid("recipient", "only its owner can send a credit to another address");
    }
    return chain
        .credit(asset, owner)
        .thenCompose(
            credit -> {
              if (credit.signum() == 0) {
                throw Reason.INSUFFICIENT_FUNDS.exception(
                    "the ledger keeps no credit in this asset for " + owner);
              }
              return chain.claim("claim:" + Inputs.randomId(), asset, owner, recipient);
            })
        .thenApply(WalletMethods::mined);
  }

  private Address self() {
    return node.services().signer().address();
  }

  private static JsonNode mined(Bytes32 transaction) {
    return Json.object().put("transactionHash", transaction.toString());
  }
}
