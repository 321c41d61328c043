package io.sluice.hub.paywall;

import io.sluice.protocol.value.Amount;
import io.sluice.wire.limit.BoundedLog;
import java.math.BigInteger;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Reads the costs that a service names, and logs its mistakes. */
final class ChargeHeader {
  static final String NAME = "Sluice-Charge";

  private static final Pattern WHOLE_NUMBER = Pattern.compile("[0-9]{1,60}");

  private final BoundedLog log = new BoundedLog(LoggerFactory.getLogger(Paywall.class), Level.WARN);

  /** The cost that a header or trailer names, at most the price. The price if it names none. */
  Amount costIn(List<String> values, PriceList.Route route) {
    if (values.isEmpty()) {
      warn(route, "is missing", "so the whole price is charged");
      return route.price();
    }
    Amount cost = values.stream().distinct().count() == 1 ? parse(values.get(0)) : null;
    if (cost == null) {
      warn(route, "is not one whole number of base units", "so the whole price is charged");
      return route.price();
    }
    if (cost.exceeds(route.price())) {
      warn(route, "is above the price", "so only the price is charged");
      return route.price();
    }
    return cost;
  }

  /** The total that a stream reports, which may be above the price. Null if it is malformed. */
  @Nullable Amount totalIn(String report, PriceList.Route route) {
    Amount total = parse(report);
    if (total == null) {
      warn(route, "in a stream is no whole number of base units", "so it is ignored");
    }
    return total;
  }

  private static @Nullable Amount parse(String text) {
    String digits = text.strip();
    return WHOLE_NUMBER.matcher(digits).matches() ? Amount.clamped(new BigInteger(digits)) : null;
  }

  /** It names the route, and quotes nothing that a buyer could have chosen. */
  private void warn(PriceList.Route route, String problem, String outcome) {
    log.write(problem, "On the metered route", route.path(), NAME + " " + problem + ", " + outcome);
  }
}
