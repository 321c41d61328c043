package io.sluice.hub.liquidity;

import io.sluice.hub.channel.Funder;
import io.sluice.protocol.liquidity.Funds;
import io.sluice.protocol.liquidity.Need;
import io.sluice.protocol.relay.RelayMessage;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The forwards that have asked for a deposit, until {@link Liquidity} has an answer. */
public final class WaitingForwards implements Funder {
  /** One that does not fit asks again in a moment. */
  private static final int MOST = 4_096;

  /** A forward repeats its request every second or two for as long as it waits. */
  private static final int KEPT_FOR_ROUNDS = 6;

  private final Map<List<ChannelId>, Waiting> byChannels = new ConcurrentHashMap<>();
  private final AtomicLong round = new AtomicLong();

  /** The channel is the outgoing one. */
  record Waiting(ChannelState channel, RelayMessage.Forward forward, Need need, long round) {}

  @Override
  public void fund(ChannelState channel, RelayMessage.Forward forward, Amount missing) {
    ChannelId payer = forward.id().incoming();
    BigInteger supplied = Funds.of(channel, forward.hop().asset().token()).supplied();
    Need need = new Need(channel.id(), payer, supplied.add(missing.units()));
    if (byChannels.size() < MOST) {
      byChannels.put(
          List.of(payer, channel.id()), new Waiting(channel, forward, need, round.get()));
    }
  }

  List<Waiting> nextRound() {
    long oldest = round.incrementAndGet() - KEPT_FOR_ROUNDS;
    byChannels.values().removeIf(waiting -> waiting.round() < oldest);
    return List.copyOf(byChannels.values());
  }

  void forget(Need need) {
    byChannels.remove(List.of(need.payer(), need.channel()));
  }
}
