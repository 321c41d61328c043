package io.sluice.protocol.tab;

import io.sluice.protocol.invoice.InvoiceKey;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Names tabs without storing them. An id is 12 random bytes, the idle time in 4, and a MAC of those
 * in 16. It and the tab's key follow from the invoice key, so a loss of data voids every tab.
 */
public record TabIds(InvoiceKey key) {
  private static final String MEMO_START = "Tab 0x";
  private static final Pattern MEMO = Pattern.compile(MEMO_START + "[0-9a-f]{64}");
  private static final long LOW_HALF = 0xffff_ffffL;

  public Bytes32 issue(Duration idleTime, Bytes32 random) {
    return completed(random.first(), (random.second() & ~LOW_HALF) | idleTime.toSeconds());
  }

  public boolean isOurs(Bytes32 id) {
    return TabKey.isSame(id, completed(id.first(), id.second()));
  }

  public TabKey keyOf(Bytes32 id) {
    return new TabKey(id, key.ticketFor(new LockHash(id), "tab key"));
  }

  public static Duration idleTimeOf(Bytes32 id) {
    return Duration.ofSeconds(id.second() & LOW_HALF);
  }

  /** The memo of an invoice that pays into a tab. No other derived invoice may have such a memo. */
  public static String memoOf(Bytes32 id) {
    return "Tab " + id;
  }

  public static Optional<Bytes32> idIn(String memo) {
    return memo.startsWith(MEMO_START) && MEMO.matcher(memo).matches()
        ? Optional.of(Bytes32.parse(memo.substring(memo.indexOf(' ') + 1)))
        : Optional.empty();
  }

  private Bytes32 completed(long first, long second) {
    Bytes32 mac = key.ticketFor(new LockHash(new Bytes32(first, second, 0, 0)), "tab id");
    return new Bytes32(first, second, mac.first(), mac.second());
  }
}
