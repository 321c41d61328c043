package io.sluice.hub.methods;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.json.Json;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;

/** A channel as the API shows it. Every pair is Alice's figure, then Bob's. */
final class ChannelJson {
  private ChannelJson() {}

  static ObjectNode of(ChannelState state, Chain chain) {
    ChannelParams params = state.params();
    List<Address> assets = chain.config().assets().stream().map(AssetConfig::token).toList();
    List<Address> signers = List.of(params.alice().signer(), params.bob().signer());
    List<Address> payees = List.of(params.alice().payout(), params.bob().payout());
    ChannelStatus status = state.status();
    boolean closed = status == ChannelStatus.CLOSED;
    ObjectNode json =
        Json.object()
            .put("channelAddress", state.id().toString())
            .put("chainId", params.ledger().chainId())
            .put("alice", params.alice().signer().toString())
            .put("bob", params.bob().signer().toString())
            .put("timeout", Long.toString(params.disputeTimeout().toSeconds()))
            .put("status", status.toString())
            .put("inDispute", status == ChannelStatus.DISPUTED);
    json.set("assetIds", Json.texts(assets));
    ArrayNode balances = json.putArray("balances");
    ArrayNode locked = json.putArray("locked");
    ArrayNode unconfirmed = json.putArray("unconfirmedDeposits");
    for (Address asset : assets) {
      balances.add(
          pair(
              payees,
              signers.stream()
                  .map(party -> closed ? Amount.ZERO : state.spendable(party, asset))
                  .toList()));
      BigInteger inLocks =
          state
              .aliceHalf()
              .half()
              .locked(asset)
              .units()
              .add(state.bobHalf().half().locked(asset).units());
      locked.add(closed ? "0" : inLocks.toString());
      unconfirmed.add(
          Json.texts(
              signers.stream()
                  .map(
                      party ->
                          chain
                              .unconfirmedDeposits(state.id(), party, state.onChain())
                              .getOrDefault(asset, Amount.ZERO))
                  .toList()));
    }
    json.set("payouts", payouts(params, state.onChain()));
    Optional.ofNullable(state.onChain().dispute())
        .ifPresent(
            dispute ->
                json.put("disputeDeadline", Long.toString(dispute.deadline().getEpochSecond())));
    return json;
  }

  static ObjectNode listed(ChannelDirectory.Entry entry) {
    ChannelRow row = entry.row();
    return Json.object()
        .put("channelAddress", row.id().toString())
        .put("chainId", row.chainId())
        .put("counterparty", row.counterparty().toString())
        .put("status", entry.status().toString())
        .put("hasLocks", entry.hasLocks())
        .put("openedAt", row.openedAt().toString());
  }

  static ArrayNode payouts(ChannelParams params, OnChain view) {
    List<Address> payees = List.of(params.alice().payout(), params.bob().payout());
    return Json.array(
        new TreeMap<>(view.payouts())
            .values().stream()
                .map(
                    paid ->
                        pair(payees, List.of(paid.toAlice(), paid.toBob()))
                            .put("assetId", paid.asset().toString())));
  }

  /** The two transfers of each payout, in the order in which they are shown. */
  static List<List<CreditTable.Transfer>> transfers(ChannelState state) {
    Address alice = state.params().alice().payout();
    Address bob = state.params().bob().payout();
    return new TreeMap<>(state.onChain().payouts())
        .values().stream()
            .map(
                paid ->
                    List.of(
                        new CreditTable.Transfer(
                            paid.transaction(), alice, paid.asset(), paid.toAlice()),
                        new CreditTable.Transfer(
                            paid.transaction(), bob, paid.asset(), paid.toBob())))
            .toList();
  }

  private static ObjectNode pair(List<Address> payees, List<Amount> amounts) {
    ObjectNode pair = Json.object();
    pair.set("to", Json.texts(payees));
    pair.set("amount", Json.texts(amounts));
    return pair;
  }
}
