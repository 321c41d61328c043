package io.sluice.protocol.books;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the entries of one movement have in common.
 *
 * @param party the other end: a counterparty, a payee or a recipient
 * @param note a payment's id, what a transaction was for, or empty
 */
public record Occasion(
    Instant at,
    long chainId,
    Address token,
    @Nullable ChannelId channel,
    @Nullable Address party,
    @Nullable Bytes32 transaction,
    String note) {

  public static Occasion of(Instant at, long chainId, Address token) {
    return new Occasion(at, chainId, token, null, null, null, "");
  }

  public Occasion in(long otherChainId, Address otherToken) {
    return new Occasion(at, otherChainId, otherToken, channel, party, transaction, note);
  }

  /** Adds nothing for zero. A negative amount moves the other way. */
  public void book(
      List<BookEntry> entries,
      EntryKind kind,
      BookAccount from,
      BookAccount to,
      BigInteger amount) {
    if (amount.signum() > 0) {
      entries.add(new BookEntry(this, kind, from, to, amount));
    } else if (amount.signum() < 0) {
      entries.add(new BookEntry(this, kind, to, from, amount.negate()));
    }
  }
}
