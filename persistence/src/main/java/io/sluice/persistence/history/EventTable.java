package io.sluice.persistence.history;

import io.sluice.persistence.journal.Fields;
import io.sluice.persistence.journal.proto.StoredHistory;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.value.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import net.jpountz.lz4.LZ4CompressorWithLength;
import net.jpountz.lz4.LZ4DecompressorWithLength;
import net.jpountz.lz4.LZ4Factory;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * What has happened at a node, in order. The events of one write share a compressed row. Each
 * position follows the one before, and one machine writes them all, so no event can appear behind
 * one that a reader has seen.
 */
public final class EventTable {
  private static final String SELECT =
      "SELECT position, occurred_at, encoded FROM event_batch WHERE ";
  private static final int EVENTS_A_ROW = 256;
  private static final int ROWS_A_QUERY = 16;
  private static final int MOST_PRUNED = 5_000;

  /** More than a node can write in a millisecond. */
  private static final long POSITIONS_PER_MILLISECOND = 1_000;

  private static final LZ4CompressorWithLength COMPRESSOR =
      new LZ4CompressorWithLength(LZ4Factory.safeInstance().fastCompressor());
  private static final LZ4DecompressorWithLength DECOMPRESSOR =
      new LZ4DecompressorWithLength(LZ4Factory.safeInstance().safeDecompressor());

  private EventTable() {}

  /** What an event says. */
  public sealed interface Content {}

  /** Its data is as the API gives it. */
  public record Json(String type, String data) implements Content {}

  /** That a payment has started or ended, or that its channel did not take it. */
  public record OfPayment(PaymentRecord payment, boolean refused) implements Content {}

  /**
   * That this payment has paid an invoice. Right after the payment's own event it takes 4 bytes.
   */
  public record InvoicePaid(PaymentRecord payment) implements Content {}

  /** One event. */
  public record Row(long position, Instant time, Content content) {}

  public static void append(Handle handle, Instant time, List<Content> events) {
    if (!events.isEmpty()) {
      insert(handle, newest(handle), time, events);
    }
  }

  /** For a restored database: it skips every position that the lost part may have given out. */
  public static void appendAfterLoss(Handle handle, Instant time, Content event) {
    insert(
        handle,
        Math.max(newest(handle), time.toEpochMilli() * POSITIONS_PER_MILLISECOND - 1),
        time,
        List.of(event));
  }

  /** 0 before the first event. */
  public static long newest(Handle handle) {
    return Sql.number(handle, "SELECT MAX(position) FROM event_batch");
  }

  /** Every event up to this position has been pruned. */
  public static long pruned(Handle handle) {
    return Sql.number(handle, "SELECT position FROM event_pruned");
  }

  /** Oldest first. */
  public static List<Row> after(Handle handle, long position, int limit) {
    List<Row> found = new ArrayList<>();
    for (long last = position, before = -1; found.size() < limit && last != before; ) {
      before = last;
      for (Batch batch :
          batches(handle, "position > ? ORDER BY position LIMIT " + ROWS_A_QUERY, last)) {
        if (found.size() < limit) {
          batch.events().stream().filter(row -> row.position() > position).forEach(found::add);
          last = batch.position();
        }
      }
    }
    return found.subList(0, Math.min(limit, found.size()));
  }

  /** Newest first. */
  public static List<Row> upTo(Handle handle, long position, int limit) {
    List<Row> found = new ArrayList<>();
    long holder =
        Sql.number(
            handle,
            "SELECT position FROM event_batch WHERE position >= ? ORDER BY position LIMIT 1",
            position);
    for (long next = Math.max(holder, position), before = -1;
        found.size() < limit && next != before; ) {
      before = next;
      for (Batch batch :
          batches(handle, "position <= ? ORDER BY position DESC LIMIT " + ROWS_A_QUERY, next)) {
        if (found.size() < limit) {
          List<Row> events = batch.events();
          Collections.reverse(events);
          events.stream().filter(row -> row.position() <= position).forEach(found::add);
          next = batch.position() - 1;
        }
      }
    }
    return found.subList(0, Math.min(limit, found.size()));
  }

  /** Whether {@link #prune} has work to do. */
  public static boolean hasOlderThan(Handle handle, Instant time) {
    return lastToPrune(handle, time, 1) > 0;
  }

  /**
   * Removes some of the oldest rows. The newest stays, since the next is numbered after it, and so
   * does what a webhook has not read.
   */
  public static int prune(Handle handle, Instant before) {
    long last = lastToPrune(handle, before, MOST_PRUNED);
    if (last == 0) {
      return 0;
    }
    handle.execute("DELETE FROM event_pruned");
    handle.execute("INSERT INTO event_pruned VALUES (?)", last);
    return handle.execute("DELETE FROM event_batch WHERE position <= ?", last);
  }

  private static long lastToPrune(Handle handle, Instant before, int rows) {
    return Sql.list(
            handle,
            "SELECT position, occurred_at FROM event_batch WHERE position < ? ORDER BY position LIMIT ?",
            row -> Map.entry(row.getLong(1), row.getLong(2)),
            Math.min(newest(handle), WebhookTable.firstUnread(handle)),
            rows)
        .stream()
        .takeWhile(row -> row.getValue() < before.toEpochMilli())
        .mapToLong(Map.Entry::getKey)
        .max()
        .orElse(0);
  }

  private static void insert(Handle handle, long newest, Instant time, List<Content> events) {
    List<Object[]> rows = new ArrayList<>();
    for (int first = 0; first < events.size(); first += EVENTS_A_ROW) {
      int end = Math.min(events.size(), first + EVENTS_A_ROW);
      StoredHistory.Events.Builder row = StoredHistory.Events.newBuilder();
      for (int i = first; i < end; i++) {
        row.addEvents(write(events.get(i), i == first ? null : events.get(i - 1)));
      }
      rows.add(
          new Object[] {
            newest + end, time.toEpochMilli(), COMPRESSOR.compress(row.build().toByteArray())
          });
    }
    Sql.forEach(handle, "INSERT INTO event_batch VALUES (?, ?, ?)", rows, row -> row);
  }

  private static List<Batch> batches(Handle handle, String which, long position) {
    return Sql.list(
        handle,
        SELECT + which,
        row -> new Batch(row.getLong(1), row.getLong(2), Bytes.of(row.getBytes(3))),
        position);
  }

  private static StoredHistory.Events.Event write(Content event, @Nullable Content before) {
    StoredHistory.Events.Event.Builder out = StoredHistory.Events.Event.newBuilder();
    if (event instanceof Json json) {
      out.getJsonBuilder().setType(json.type()).setData(json.data());
    } else if (event instanceof OfPayment news && news.refused()) {
      out.setRefused(PaymentCodec.write(news.payment()));
    } else if (event instanceof OfPayment news) {
      out.setPayment(PaymentCodec.write(news.payment()));
    } else if (event instanceof InvoicePaid paid) {
      if (before instanceof OfPayment news && news.payment().equals(paid.payment())) {
        out.setInvoicePaidByLast(Fields.NOTHING);
      } else {
        out.setInvoicePaid(PaymentCodec.write(paid.payment()));
      }
    } else {
      throw MissingCase.of(Content.class, event);
    }
    return out.build();
  }

  private static Content read(StoredHistory.Events.Event in, List<Row> before) {
    return switch (in.getKindCase()) {
      case JSON -> new Json(in.getJson().getType(), in.getJson().getData());
      case PAYMENT -> new OfPayment(PaymentCodec.read(in.getPayment()), false);
      case REFUSED -> new OfPayment(PaymentCodec.read(in.getRefused()), true);
      case INVOICE_PAID -> new InvoicePaid(PaymentCodec.read(in.getInvoicePaid()));
      case INVOICE_PAID_BY_LAST ->
          new InvoicePaid(((OfPayment) before.get(before.size() - 1).content()).payment());
      case KIND_NOT_SET -> throw Fields.unknown("event");
    };
  }

  /** A row, whose position and time are those of its last event. */
  private record Batch(long position, long millis, Bytes encoded) {
    List<Row> events() {
      try {
        var stored =
            StoredHistory.Events.parseFrom(DECOMPRESSOR.decompress(encoded.toBytes()))
                .getEventsList();
        List<Row> rows = new ArrayList<>();
        for (StoredHistory.Events.Event event : stored) {
          rows.add(
              new Row(
                  position - stored.size() + 1 + rows.size(),
                  Instant.ofEpochMilli(millis - event.getMillisBeforeLast()),
                  read(event, rows)));
        }
        return rows;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
