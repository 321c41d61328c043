package io.sluice.protocol.liquidity;

import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;

/** What a channel has earned, and the history may not show yet. */
public final class FreshEarnings {
  private FreshEarnings() {}

  /** The channel keeps a report for a moment after the history has counted it. */
  public static BigInteger in(ChannelState channel, Address token, long lastCounted) {
    return Units.sum(channel.incoming().collected().values(), lock -> feeOf(lock, token))
        .add(
            Units.sum(
                channel.reports().waiting().tailMap(lastCounted, false).values(),
                report -> earnedBy(report, token)));
  }

  private static BigInteger feeOf(IncomingLock collected, Address token) {
    Hop hop = collected.nextHop();
    return hop != null
            && collected.lock().asset().equals(token)
            && hop.asset().token().equals(token)
        ? Units.less(collected.lock().amount().units(), hop.amount().units())
        : BigInteger.ZERO;
  }

  private static BigInteger earnedBy(Report report, Address token) {
    if (report instanceof Report.Forwarded sum
        && sum.asset().equals(token)
        && sum.forwardedAsset().token().equals(token)) {
      return Units.less(sum.received().units(), sum.forwarded().units());
    }
    if (report instanceof Report.PaymentReceived direct && direct.asset().equals(token)) {
      return direct.amount().units();
    }
    return report instanceof Report.LockEnded ended
            && ended.failure() == null
            && ended.lock().asset().equals(token)
        ? ended.lock().amount().units()
        : BigInteger.ZERO;
  }
}
