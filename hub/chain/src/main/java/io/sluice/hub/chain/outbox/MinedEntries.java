package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.Receipt;
import io.sluice.persistence.chain.OutboxCall;
import io.sluice.protocol.books.BookAccount;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.books.EntryKind;
import io.sluice.protocol.books.Occasion;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one of the node's own transactions is in the books. The ledger logs its own moves. */
final class MinedEntries {
  /** Where a token's transfer has its recipient: after the selector and the word's padding. */
  private static final int RECIPIENT_OFFSET = 4 + Bytes32.LENGTH - Address.LENGTH;

  private MinedEntries() {}

  /** The call is null if it has ended under another nonce, or the outbox sent this by itself. */
  static List<BookEntry> of(
      long chainId,
      Address owner,
      Instant at,
      PendingNonce.Attempt attempt,
      Receipt receipt,
      @Nullable OutboxCall call) {
    List<BookEntry> entries = new ArrayList<>();
    String note = purposeOf(attempt, call) + (receipt.succeeded() ? "" : " (failed)");
    new Occasion(at, chainId, Address.ZERO, null, null, attempt.hash(), note)
        .book(entries, EntryKind.GAS, BookAccount.WALLET, BookAccount.GAS, receipt.cost());
    if (call != null
        && call.purpose() == OutboxCall.Purpose.SEND
        && !call.amount().isZero()
        && attempt.carriesCall()
        && receipt.succeeded()) {
      Address recipient =
          call.asset().isZero()
              ? call.target()
              : Address.readFrom(
                  ByteBuffer.wrap(call.data().toBytes(), RECIPIENT_OFFSET, Address.LENGTH));
      new Occasion(at, chainId, call.asset(), null, recipient, attempt.hash(), "")
          .book(
              entries,
              call.key().startsWith("sweep:") ? EntryKind.SWEEP : EntryKind.SEND,
              BookAccount.WALLET,
              recipient.equals(owner) ? BookAccount.WALLET : BookAccount.OUTSIDE,
              call.amount().units());
    }
    return entries;
  }

  private static String purposeOf(PendingNonce.Attempt attempt, @Nullable OutboxCall call) {
    String key = attempt.stored().callKey();
    if (key == null) {
      return attempt.transaction().call().data().length() == 0 ? "cancellation" : "approval";
    }
    if (call != null && call.spends()) {
      return call.purpose().name().toLowerCase(Locale.ROOT);
    }
    // The node's own keys start with what they are for. A caller's can only be for a credit.
    String start = key.split(":", 2)[0];
    return Set.of("id", "call", "credit").contains(start) ? "claim" : start;
  }
}
