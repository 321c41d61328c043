package io.sluice.it.bench;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.GetChannel;
import io.sluice.api.channel.GetChannels;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.function.Supplier;

/** Checks what one real peer has paid another against their channels, and measures their files. */
final class PeerAudit {
  private final Run run;
  private final Address token;
  private final ApiClient hub;
  private final Path hubHome;
  private final Party payer;
  private final Party payee;
  private final State atStart;

  /** A peer, and how to read its only channel. */
  record Party(Address address, Path home, Supplier<Holding> holding) {
    static Party of(Address address, Path home, Address token, Supplier<ChannelInfo> channel) {
      return new Party(address, home, () -> Holding.in(channel.get(), address, token));
    }
  }

  /** What a peer can spend in a channel. */
  record Holding(ChannelId channel, BigInteger spendable) {
    static Holding in(ChannelInfo channel, Address peer, Address token) {
      return new Holding(channel.channelAddress(), channel.spendable(peer, token).units());
    }
  }

  private record State(
      BigInteger payerBalance,
      BigInteger payeeBalance,
      long hubBytes,
      long payerBytes,
      long payeeBytes) {}

  /** Make it before the first payment. */
  PeerAudit(Run run, Address token, ApiClient hub, Path hubHome, Party payer, Party payee)
      throws IOException {
    this.run = run;
    this.token = token;
    this.hub = hub;
    this.hubHome = hubHome;
    this.payer = payer;
    this.payee = payee;
    this.atStart = state();
  }

  /** For Alice's payments to Bob. */
  static PeerAudit of(Run run, Description devnet) throws IOException {
    return of(run, devnet, partyOf(devnet, Devnet.ALICE));
  }

  /** For a peer's payments to Bob. */
  static PeerAudit of(Run run, Description devnet, Party payer) throws IOException {
    Description.Member hub = devnet.node(Devnet.HUB);
    return new PeerAudit(
        run, devnet.chain().token(), hub.client(), hub.home(), payer, partyOf(devnet, Devnet.BOB));
  }

  /** Also adds the figures that all scenarios have. */
  void check(PaymentCounter.Totals totals, long amountEach, long fees) throws IOException {
    check(totals, amountEach, fees, 0);
  }

  /** {@code withPayee} is the part of the fees that the payee has kept. */
  void check(PaymentCounter.Totals totals, long amountEach, long fees, long withPayee)
      throws IOException {
    long payments = totals.succeeded();
    run.note("Auditing the balances after " + payments + " payments");
    BigInteger paid = BigInteger.valueOf(amountEach * payments);
    BigInteger spent = paid.add(BigInteger.valueOf(fees));
    Load.require(
        () ->
            holds(payee, atStart.payeeBalance().add(paid).add(BigInteger.valueOf(withPayee)))
                && holds(payer, atStart.payerBalance().subtract(spent)),
        "the balances are not what the counted payments add up to");

    State atEnd = state();
    run.figures()
        .count("payments", payments)
        .count("failed", totals.unpaid())
        .count("bytesPerPayment", (double) (atEnd.hubBytes() - atStart.hubBytes()) / payments);
    new Figures(run.figures().json().putObject("peerBytesPerPayment"))
        .count("payer", (double) (atEnd.payerBytes() - atStart.payerBytes()) / payments)
        .count("payee", (double) (atEnd.payeeBytes() - atStart.payeeBytes()) / payments);
  }

  private static Party partyOf(Description devnet, String name) {
    Description.Member peer = devnet.node(name);
    ApiClient client = peer.client();
    return Party.of(
        peer.address(),
        peer.home(),
        devnet.chain().token(),
        () -> client.call(new GetChannels()).get(0));
  }

  private State state() throws IOException {
    return new State(
        payer.holding().get().spendable(),
        payee.holding().get().spendable(),
        run.database().bytes(hubHome),
        HubDatabase.embeddedBytes(payer.home()),
        HubDatabase.embeddedBytes(payee.home()));
  }

  /** Whether the peer and the hub both say that the peer can spend exactly this. */
  private boolean holds(Party peer, BigInteger expected) {
    Holding own = peer.holding().get();
    return own.spendable().equals(expected)
        && own.equals(Holding.in(hub.call(new GetChannel(own.channel())), peer.address(), token));
  }
}
