package io.sluice.hub.paywall;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.protocol.value.Amount;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Charges a stream by the totals that its service reports. Nothing after a report is passed on
 * before that report is paid for. One part is under way at a time.
 */
final class StreamMeter {
  static final String PRICE_REACHED = "price_reached";
  static final String UNPAID = "unpaid";

  private final ReportScanner scanner;
  private final Reservation reservation;
  private final PriceList.Route route;
  private final ChargeHeader charges;
  private volatile @Nullable Amount total;
  private volatile boolean passedData;
  private volatile boolean stopped;

  /** What goes to the buyer. */
  record Part(ByteBuffer bytes, boolean last) {}

  StreamMeter(
      ReportScanner scanner, Reservation reservation, PriceList.Route route, ChargeHeader charges) {
    this.scanner = scanner;
    this.reservation = reservation;
    this.route = route;
    this.charges = charges;
  }

  /** The highest report that is paid for. Null before the first report. */
  @Nullable Amount total() {
    return total;
  }

  boolean hasPassedData() {
    return passedData;
  }

  /** The buyer has stopped paying, so the stream ends with the next part after which it can. */
  void stop() {
    stopped = true;
  }

  CompletableFuture<Part> pass(ByteBuffer in, boolean last) {
    return pass(in, last, new ByteArrayOutputStream(in.remaining()));
  }

  private CompletableFuture<Part> pass(ByteBuffer in, boolean last, ByteArrayOutputStream out) {
    for (String report = scanner.scan(in, out); report != null; report = scanner.scan(in, out)) {
      Amount reported = charges.totalIn(report, route);
      if (reported != null && (total == null || reported.exceeds(total))) {
        if (reported.exceeds(route.price())) {
          return endAtPrice(out);
        }
        CompletableFuture<Boolean> paid =
            stopped ? completedFuture(false) : reservation.extendTo(reported);
        // A loop for the usual case, since one part can hold hundreds of reports.
        if (!paid.getNow(false)) {
          return paid.thenCompose(
              goesOn -> {
                if (!goesOn) {
                  return completedFuture(end(UNPAID, out));
                }
                total = reported;
                scanner.release(out);
                return pass(in, last, out);
              });
        }
        total = reported;
      }
      scanner.release(out);
    }
    if (last) {
      scanner.release(out);
    } else if (stopped && scanner.canEnd()) {
      return completedFuture(end(UNPAID, out));
    }
    passedData = scanner.hasPassedData();
    return completedFuture(new Part(ByteBuffer.wrap(out.toByteArray()), last));
  }

  /**
   * A service may report after the data, even once at the end. The buyer has then had more than the
   * price's worth, so the price is charged.
   */
  private CompletableFuture<Part> endAtPrice(ByteArrayOutputStream out) {
    if (stopped || !scanner.hasPassedData() || route.price().equals(total)) {
      return completedFuture(end(PRICE_REACHED, out));
    }
    return reservation
        .extendTo(route.price())
        .thenApply(
            paid -> {
              if (paid) {
                total = route.price();
              }
              return end(PRICE_REACHED, out);
            });
  }

  private Part end(String why, ByteArrayOutputStream out) {
    if (total == null && !scanner.hasPassedData()) {
      total = Amount.ZERO;
    }
    passedData = scanner.hasPassedData();
    scanner.writeEnd(why, out);
    return new Part(ByteBuffer.wrap(out.toByteArray()), true);
  }
}
