package io.sluice.persistence.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.TableTest;
import io.sluice.persistence.history.TicketTable.Holder;
import io.sluice.persistence.node.SealingKeyTable;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.SealingKey;
import io.sluice.protocol.crypto.SealingKeyPair;
import io.sluice.protocol.crypto.SignedSealingKey;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.stream.Agreement;
import io.sluice.protocol.stream.Bill;
import io.sluice.protocol.stream.CloseReason;
import io.sluice.protocol.stream.ConsumerCount;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.stream.Prices;
import io.sluice.protocol.stream.SpendLimits;
import io.sluice.protocol.stream.StreamId;
import io.sluice.protocol.stream.StreamOffer;
import io.sluice.protocol.stream.StreamState;
import io.sluice.protocol.stream.Usage;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.Test;

class ServiceTablesTest extends TableTest {
  private static final Instant NOW = Instant.ofEpochSecond(1_800_000_000);

  private final PrivateKey key = PrivateKey.random(new Random(1));
  private final Asset asset = samples.of(Asset.class);
  private final StreamOffer offer =
      StreamOffer.sign(
          new OfferTerms(
              key.address(),
              asset,
              new Prices(Amount.of(1), Amount.of(2)),
              Amount.MAX,
              Duration.ofSeconds(5),
              NOW,
              List.of(),
              "it's \0"),
          key);

  @Test
  void aTicketIsWithOneRequestAtATime() {
    LockHash hash = samples.of(LockHash.class);
    inTransaction(
        handle -> {
          Holder first = new Holder("first", false, 1);
          assertThat(TicketTable.take(handle, hash, "first", NOW, null)).isEqualTo(first);
          assertThat(TicketTable.take(handle, hash, "first", NOW, null)).isEqualTo(first);
          assertThat(TicketTable.giveBack(handle, hash, "other", false)).isFalse();
          assertThat(TicketTable.take(handle, hash, "second", NOW, null)).isEqualTo(first);
          assertThat(TicketTable.giveBack(handle, hash, "first", false)).isTrue();
          assertThat(TicketTable.take(handle, hash, "first", NOW, null).request()).isNull();
          assertThat(TicketTable.take(handle, hash, "second", NOW, null).uses()).isEqualTo(2);
          assertThat(TicketTable.giveBack(handle, hash, "second", true)).isTrue();
          assertThat(TicketTable.take(handle, hash, "third", NOW, null).uses()).isEqualTo(2);
        });
  }

  @Test
  void aLentTicketComesBackUnlessItIsRenewedOrConfirmed() {
    LockHash hash = samples.of(LockHash.class);
    inTransaction(
        handle -> {
          Holder first = new Holder("first", true, 1);
          assertThat(lend(handle, hash, "first", 0)).isEqualTo(first);
          assertThat(lend(handle, hash, "first", 9)).isEqualTo(first);
          assertThat(lend(handle, hash, "second", 18)).isEqualTo(first);
          assertThat(lend(handle, hash, "second", 19)).isEqualTo(new Holder("second", true, 2));
          assertThat(TicketTable.confirm(handle, hash, "first")).isFalse();
          assertThat(TicketTable.confirm(handle, hash, "second")).isTrue();
          Holder spent = new Holder("second", false, 2);
          assertThat(lend(handle, hash, "second", 20)).as("a late renewal").isEqualTo(spent);
          assertThat(lend(handle, hash, "third", 99)).isEqualTo(spent);
        });
  }

  @Test
  void aLentTicketComesBackTenTimes() {
    LockHash hash = samples.of(LockHash.class);
    inTransaction(
        handle -> {
          for (int use = 1; use <= 11; use++) {
            assertThat(lend(handle, hash, "r" + use, 10L * use).uses()).isEqualTo(use);
          }
          assertThat(lend(handle, hash, "r12", 120)).isEqualTo(new Holder("r11", false, 11));
        });
  }

  /** For ten seconds. */
  private static Holder lend(Handle handle, LockHash hash, String request, long second) {
    return TicketTable.take(
        handle, hash, request, NOW.plusSeconds(second), NOW.plusSeconds(second + 10));
  }

  @Test
  void aStreamComesBackWholeOnEitherSide() {
    StreamState provided = stream(null);
    StreamState consumed = stream(new SpendLimits(Amount.MAX, Amount.of(3), 7, "token"));
    SignedInvoice invoice =
        SignedInvoice.sign(
            new InvoiceTerms(
                key.address(),
                asset,
                Amount.of(9),
                samples.of(LockHash.class),
                NOW,
                Duration.ZERO,
                List.of(),
                "",
                Bytes.EMPTY),
            key);
    Bill bill = new Bill(new Usage(1, 2), Amount.of(9), invoice, true);
    StreamState closed =
        consumed
            .withCounted(new Usage(3, Usage.MAX))
            .withBill(bill)
            .closedFor(CloseReason.LATE, NOW);
    inTransaction(
        handle -> {
          StreamTable.insert(handle, provided);
          StreamTable.insert(handle, consumed);
          StreamTable.update(handle, closed);
          assertThat(StreamTable.unsettled(handle)).containsExactlyInAnyOrder(provided, closed);
          assertThat(
                  StreamTable.slice(handle, new StreamTable.Filter(false, false), Long.MAX_VALUE, 9)
                      .rows())
              .containsExactly(closed);
          long position = StreamTable.positionOf(handle, closed.id());
          assertThat(
                  StreamTable.slice(handle, new StreamTable.Filter(null, null), position, 9).rows())
              .containsExactly(provided);
          assertThat(StreamTable.neverPaid(handle, offer.terms(), NOW)).isEqualTo(1);
          assertThat(StreamTable.neverPaid(handle, offer.terms(), NOW.plusSeconds(1))).isZero();

          StreamTable.update(
              handle,
              provided
                  .withBill(bill)
                  .afterPayment(Amount.ZERO)
                  .settledFor(CloseReason.PROVIDER, NOW));
          assertThat(StreamTable.unsettled(handle)).containsExactly(closed);
          assertThat(StreamTable.neverPaid(handle, offer.terms(), NOW)).isZero();
        });
  }

  @Test
  void aWithdrawalSettlesNoMoreThanWasEarnedByThen() {
    ChannelId channel = samples.of(ChannelId.class);
    ChannelId other = samples.of(ChannelId.class);
    Address high = new Address(-1, 0, 0);
    inTransaction(
        handle -> {
          IncomeTable.add(handle, channel, high, Address.ZERO, BigInteger.TEN);
          IncomeTable.settle(handle, channel, Address.ZERO, Amount.MAX);
          IncomeTable.add(handle, channel, high, Address.ZERO, BigInteger.TWO);
          IncomeTable.add(handle, other, Address.ZERO, Address.ZERO, BigInteger.ONE);
          assertThat(IncomeTable.page(handle, null, 1))
              .map(IncomeTable.Row::channel)
              .containsExactly(other);
          assertThat(IncomeTable.page(handle, Address.ZERO, 1))
              .containsExactly(
                  new IncomeTable.Row(
                      channel, Address.ZERO, BigInteger.valueOf(12), BigInteger.TEN));
          assertThat(IncomeTable.unsettledChannels(handle)).hasSize(2);

          IncomeTable.settleAll(handle);
          assertThat(IncomeTable.unsettledChannels(handle)).isEmpty();
        });
  }

  @Test
  void aSettlementIsFoundByEveryFilter() {
    Settlement one = samples.of(Settlement.class);
    inTransaction(
        handle -> {
          SettlementTable.insert(handle, one);
          SettlementTable.insert(handle, samples.of(Settlement.class));
          assertThat(
                  SettlementTable.slice(
                          handle,
                          new SettlementTable.Filter(
                              one.type(),
                              one.counterparty(),
                              one.channel(),
                              one.chainId(),
                              one.token(),
                              one.confirmedAt(),
                              one.confirmedAt().plusMillis(1)),
                          Long.MAX_VALUE,
                          9)
                      .rows())
              .map(SettlementTable.Row::settlement)
              .containsExactly(one);
        });
  }

  @Test
  void aPeersNewSealingKeyReplacesItsOld() {
    PrivateKey peer = PrivateKey.random(new Random(1));
    SignedSealingKey next = SignedSealingKey.sign(new SealingKeyPair(peer).key(), peer);
    inTransaction(
        handle -> {
          SealingKeyTable.save(
              handle, SignedSealingKey.sign(new SealingKey(peer.publicKey()), peer));
          SealingKeyTable.save(handle, next);
          assertThat(SealingKeyTable.all(handle)).containsExactly(next);
        });
  }

  private StreamState stream(SpendLimits limits) {
    return StreamState.opened(
            new Agreement(
                samples.of(StreamId.class),
                offer,
                samples.of(Contact.class),
                limits == null ? null : new SealingKeyPair(PrivateKey.random(new Random(1))).key(),
                NOW,
                limits),
            Amount.of(11))
        .withConsumer(new ConsumerCount(12, 13));
  }
}
