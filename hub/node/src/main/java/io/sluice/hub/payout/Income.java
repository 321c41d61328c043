package io.sluice.hub.payout;

import io.sluice.hub.channel.Channels;
import io.sluice.hub.time.Futures;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.history.IncomeTable;
import io.sluice.persistence.history.SettlementTable;
import io.sluice.persistence.history.SlicedReads;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What the node has earned through each hub, and what it has taken out. */
public record Income(Database database, SlicedReads slices, Channels channels) {
  /** Through one counterparty, in one asset. */
  public record Total(
      Address hub, long chainId, Address token, BigInteger lifetime, BigInteger unsettled) {
    private Total plus(Total more) {
      return new Total(
          hub, chainId, token, lifetime.add(more.lifetime), unsettled.add(more.unsettled));
    }
  }

  /** For so many counterparties, in the order of their addresses. */
  public CompletableFuture<List<Total>> totals(@Nullable Address after, int limit) {
    return database
        .read(handle -> IncomeTable.page(handle, after, limit))
        .thenCompose(rows -> Futures.all(rows.stream().map(this::totalOf).toList()))
        .thenApply(
            each -> {
              Map<List<Object>, Total> sums = new LinkedHashMap<>();
              each.forEach(
                  one ->
                      sums.merge(List.of(one.hub(), one.chainId(), one.token()), one, Total::plus));
              return List.copyOf(sums.values());
            });
  }

  /** A settlement, and whether the ledger kept it as a credit because it was refused. */
  public record Listed(SettlementTable.Row row, boolean credited) {}

  public CompletableFuture<List<Listed>> settlements(
      SettlementTable.Filter filter, long below, int limit) {
    return slices.first(
        limit,
        below,
        (handle, position) ->
            SettlementTable.slice(handle, filter, position, limit)
                .map(row -> new Listed(row, CreditTable.has(handle, row.settlement().transfer()))));
  }

  public CompletableFuture<Boolean> isCredited(CreditTable.Transfer transfer) {
    return database.read(handle -> CreditTable.has(handle, transfer));
  }

  /** What the node spends comes out of its deposits first, and then out of its earnings. */
  private CompletableFuture<Total> totalOf(IncomeTable.Row row) {
    ChannelRow channel = channels.directory().get(row.channel()).row();
    CompletableFuture<Amount> held =
        channel.closed() || row.unsettled().isZero()
            ? CompletableFuture.completedFuture(Amount.ZERO)
            : channels.state(row.channel()).thenApply(state -> heldIn(state, row.token()));
    return held.thenApply(
        most ->
            new Total(
                channel.counterparty(),
                channel.chainId(),
                row.token(),
                row.lifetime(),
                row.unsettled().units().min(most.units())));
  }

  /** A withdrawal's funds count until the chain has confirmed it. */
  private static Amount heldIn(ChannelState channel, Address token) {
    return Amount.clamped(
        channel
            .received(channel.self(), token)
            .subtract(channel.outgoing().base().half().total(token).paid().units())
            .subtract(channel.onChain().withdrawn(channel.self(), token).units()));
  }
}
