package io.sluice.hub.channel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluice.hub.channel.ChannelDirectory.Entry;
import io.sluice.hub.channel.ChannelIndex.Filter;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ChannelIndexTest {
  private final Random random = new Random(1);
  private final Map<ChannelId, Entry> entries = new LinkedHashMap<>();
  private final ChannelIndex index = new ChannelIndex(entries::get);
  private final List<Address> peers =
      Stream.generate(() -> new Address(random.nextLong(), 0, 1)).limit(30).toList();

  @Test
  void afterEachChangeEveryQueryAgreesWithAWalkOfAllChannels() {
    for (int step = 0; step < 300; step++) {
      List<Entry> before = List.copyOf(entries.values());
      ChannelRow row = change(step < 5 || random.nextBoolean() ? newRow(step) : any(before).row());
      List<Entry> all = List.copyOf(entries.values());

      List<Address> hubs = index.hubsOn(row.chainId());
      assertThat(hubs.stream().distinct().toList()).isEqualTo(hubsIn(all, row.chainId()));
      for (Address hub : hubs.size() < InvoiceTerms.MAX_HUBS ? hubs : List.<Address>of()) {
        long funded =
            index.openOn(row.chainId()).stream()
                .filter(open -> open.funded() && open.counterparty().equals(hub))
                .count();
        assertThat(Collections.frequency(hubs, hub)).isEqualTo(Math.max(1, funded));
      }
      List<ChannelRow> unclosed = all.stream().map(Entry::row).filter(r -> !r.closed()).toList();
      assertThat(index.unclosedCount()).isEqualTo(unclosed.size());
      assertThat(index.counterparties(20))
          .isEqualTo(
              unclosed.stream()
                  .map(ChannelRow::counterparty)
                  .distinct()
                  .sorted()
                  .limit(20)
                  .toList());
      String id = digitsOf(row.id());
      String peer = digitsOf(row.counterparty());
      checkPage(
          all,
          new Filter(
              any(Arrays.asList(null, null, ChannelStatus.OPEN, ChannelStatus.CLOSED)),
              any(Arrays.asList(null, 1L, 2L)),
              any(
                  List.of(
                      "", "", id, id.substring(0, 1), id + "0", peer, peer.substring(0, 3), "x"))));
    }
  }

  @Test
  void aPageAfterAnUnknownChannelIsRefused() {
    assertThatThrownBy(() -> index.page(Filter.ALL, new ChannelId(Bytes32.ZERO), 1))
        .hasMessageContaining("has no channel");
  }

  @Test
  void aLossOfDataCountsEveryOpenChannelAsFrozenAndTakesItsHubOffInvoices() {
    ChannelRow row = newRow(0);
    ChannelDirectory directory = new ChannelDirectory(null, null, null, List.of(row));
    assertThat(directory.hubsOn(row.chainId())).containsExactly(row.counterparty());

    directory.freezeAll();

    assertThat(directory.hubsOn(row.chainId())).isEmpty();
    assertThat(directory.index().count(ChannelStatus.FROZEN)).isOne();
  }

  private void checkPage(List<Entry> all, Filter filter) {
    int start = random.nextInt(all.size() + 1);
    ChannelId after = start == 0 ? null : all.get(start - 1).row().id();

    assertThat(index.page(filter, after, 7))
        .isEqualTo(
            new ChannelIndex.Page(
                matching(all.subList(start, all.size()), filter).limit(7).toList(),
                matching(all, filter).count()));
  }

  private static Stream<ChannelId> matching(List<Entry> all, Filter filter) {
    return all.stream()
        .filter(entry -> filter.status() == null || filter.status() == entry.status())
        .map(Entry::row)
        .filter(row -> filter.chainId() == null || filter.chainId() == row.chainId())
        .filter(
            row ->
                digitsOf(row.id()).startsWith(filter.digits())
                    || digitsOf(row.counterparty()).startsWith(filter.digits()))
        .map(ChannelRow::id);
  }

  private static List<Address> hubsIn(List<Entry> all, long chainId) {
    return all.stream()
        .filter(entry -> entry.mayBeOpen() && entry.row().chainId() == chainId)
        .map(Entry::row)
        .sorted(
            Comparator.comparing((ChannelRow row) -> !row.funded())
                .thenComparing(ChannelRow::openedAt))
        .map(ChannelRow::counterparty)
        .distinct()
        .limit(InvoiceTerms.MAX_HUBS)
        .toList();
  }

  private ChannelRow newRow(int second) {
    return new ChannelRow(
        new ChannelId(Bytes32.random(random)),
        1 + random.nextInt(2),
        any(peers),
        Instant.ofEpochSecond(second),
        false,
        false,
        false);
  }

  private ChannelRow change(ChannelRow old) {
    int phase = random.nextInt(3);
    ChannelRow row =
        new ChannelRow(
            old.id(),
            old.chainId(),
            old.counterparty(),
            old.openedAt(),
            random.nextBoolean(),
            phase == 1,
            phase == 2);
    entries.put(row.id(), new Entry(row, null));
    index.refresh(row.id());
    return row;
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String digitsOf(Object value) {
    return value.toString().substring(2).toLowerCase(Locale.ROOT);
  }
}
