package io.sluice.protocol.route;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Marks a lock as one part of a payment. It travels as the first word of the lock's metadata, which
 * every hub passes on. Anyone can write one, so nothing but the grouping of parts rests on it.
 *
 * @param id random, so that a stranger's parts form a group of their own
 * @param total the invoice's amount
 * @param deadline the block time at which the parts fail, unless all have arrived
 */
public record PartTag(Bytes32 id, Amount total, Instant deadline) {
  /** How long a payer lets its parts wait. It is less than a caller usually waits. */
  public static final Duration USUAL_WAIT = Duration.ofSeconds(45);

  /** The longest that a payee lets them wait, beyond the time that its head may be behind. */
  public static final Duration LONGEST_WAIT = Duration.ofMinutes(2);

  public static final int MAX_PARTS = 16;

  private static final Pattern FORM =
      Pattern.compile("part:(0x[0-9a-f]{64}):([0-9]{1,39}):([0-9]{1,12})(?: [!-~]+)?");

  public PartTag {
    deadline = deadline.truncatedTo(ChronoUnit.SECONDS);
  }

  /** Empty for a lock that is meant to pay its invoice alone. */
  public static Optional<PartTag> in(String meta) {
    if (meta.isEmpty()) {
      return Optional.empty();
    }
    Matcher parts = FORM.matcher(meta);
    return parts.matches() && Amount.fits(new BigInteger(parts.group(2)))
        ? Optional.of(
            new PartTag(
                Bytes32.parse(parts.group(1)),
                Amount.parse(parts.group(2)),
                Instant.ofEpochSecond(Long.parseLong(parts.group(3)))))
        : Optional.empty();
  }

  public String asMeta() {
    return "part:" + id + ":" + total + ":" + deadline.getEpochSecond();
  }
}
