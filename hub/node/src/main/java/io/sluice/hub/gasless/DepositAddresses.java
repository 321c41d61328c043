package io.sluice.hub.gasless;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.peer.GaslessQuestions;
import io.sluice.hub.time.Futures;
import io.sluice.persistence.chain.DepositAddressTable;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.gasless.PeerFees;
import io.sluice.protocol.gasless.RecoveryCode;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The node's own deposit addresses. */
public final class DepositAddresses {
  /** Finding a lost address tries some thousand fees for each channel and token. */
  private static final int MOST_CHANNELS_SEARCHED = 16;

  private final LocalNode local;
  private final Chains chains;
  private final Channels channels;
  private final Database database;
  private final GaslessQuestions questions;
  private final HubFees fees;
  private final Map<Address, DepositAddressTable.Row> own = new ConcurrentHashMap<>();

  /** It blocks. */
  public DepositAddresses(
      LocalNode local,
      Chains chains,
      Channels channels,
      Database database,
      GaslessQuestions questions,
      HubFees fees) {
    this.local = local;
    this.chains = chains;
    this.channels = channels;
    this.database = database;
    this.questions = questions;
    this.fees = fees;
    database.read(DepositAddressTable::own).join().forEach(row -> own.put(row.address(), row));
    questions.whenConnected(this::remind);
  }

  /**
   * The terms of an address that the hub watches. By then the factory's code is checked, and both
   * nodes have stored the address.
   *
   * @param fee null for the hub's
   */
  public CompletableFuture<DepositTerms> get(
      ChannelState channel, Address token, @Nullable Amount fee) {
    if (channel.status() != ChannelStatus.OPEN) {
      throw Reason.CHANNEL_NOT_OPEN.exception("the channel is " + channel.status());
    }
    Chain chain = chains.get(channel.params().ledger());
    return chain
        .forCaller(() -> chain.deposits().requireFactory())
        .thenCompose(present -> chain.requireBacked(token))
        .thenCompose(backed -> fee == null ? usualFee(channel, token) : completedFuture(fee))
        .thenCompose(
            chosen ->
                questions
                    .ask(
                        channel.counterparty(),
                        new GaslessMessage.DepositRequest(channel.id(), token, chosen, null))
                    .thenApply(
                        watched ->
                            new DepositTerms(channel.params(), channel.self(), token, chosen)))
        .thenCompose(terms -> store(chain, terms));
  }

  /**
   * The terms of one of the node's addresses. One that it has no record of, as after a loss of its
   * data, is found by trying its channels, its tokens and every fee that a hub can name.
   *
   * @param channel narrows that search
   * @param fee the address's, if it was not the hub's
   */
  public CompletableFuture<DepositTerms> find(
      Address address, @Nullable ChannelId channel, @Nullable Amount fee) {
    DepositAddressTable.Row row = own.get(address);
    if (row != null) {
      return channels
          .state(row.channel())
          .thenApply(
              state -> new DepositTerms(state.params(), state.self(), row.token(), row.fee()));
    }
    Stream<ChannelId> candidates =
        channel != null
            ? Stream.of(channel)
            : channels.directory().all().stream()
                .limit(MOST_CHANNELS_SEARCHED)
                .map(entry -> entry.row().id());
    return Futures.all(candidates.map(channels::state).toList())
        .thenApplyAsync(
            states ->
                states.stream()
                    .flatMap(state -> search(state, address, fee))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            Reason.UNKNOWN_CHANNEL.exception(
                                "the node knows no deposit address %s: give its recovery code, or name its channel, and its fee if you chose that"
                                    .formatted(address))),
            local.scheduler().blocking());
  }

  /** The terms of an address whose channel may be unknown both to the node and to the chain. */
  public DepositTerms recover(Address address, String recoveryCode) {
    DepositTerms terms = RecoveryCode.parse(recoveryCode, local.address());
    if (!chains.get(terms.channel().ledger()).deposits().addressOf(terms).equals(address)) {
      throw new IllegalArgumentException("it is mistyped, or for another deposit address");
    }
    return terms;
  }

  private Stream<DepositTerms> search(ChannelState channel, Address address, @Nullable Amount fee) {
    Chain chain = chains.get(channel.params().ledger());
    return chain.config().assets().stream()
        .map(AssetConfig::token)
        .filter(token -> !token.isZero())
        .flatMap(
            token ->
                (fee == null ? PeerFees.roundFees() : Stream.of(fee))
                        .map(
                            tried ->
                                new DepositTerms(channel.params(), channel.self(), token, tried))
                        .filter(terms -> chain.deposits().addressOf(terms).equals(address))
                        .findFirst()
                        .stream());
  }

  private CompletableFuture<Amount> usualFee(ChannelState channel, Address token) {
    List<Amount> earlier =
        own.values().stream()
            .filter(row -> row.channel().equals(channel.id()) && row.token().equals(token))
            .map(DepositAddressTable.Row::fee)
            .toList();
    return fees.ask(channel, token, GaslessMessage.Service.DEPOSIT, false)
        .thenApply(today -> PeerFees.forAddress(today, earlier));
  }

  private CompletableFuture<DepositTerms> store(Chain chain, DepositTerms terms) {
    DepositAddressTable.Row row =
        new DepositAddressTable.Row(
            chain.deposits().addressOf(terms),
            chain.config().ledger().chainId(),
            terms.channel().id(),
            terms.token(),
            terms.fee(),
            true,
            local.now());
    return database
        .write(handle -> DepositAddressTable.add(handle, row))
        .thenApply(
            added -> {
              own.put(row.address(), row);
              return terms;
            });
  }

  /** A hub that was restored from a backup may have forgotten an address. */
  private void remind(Address hub) {
    for (DepositAddressTable.Row row : own.values()) {
      if (channels
          .directory()
          .find(row.channel())
          .filter(entry -> entry.row().counterparty().equals(hub) && entry.mayBeOpen())
          .isPresent()) {
        local
            .scheduler()
            .execute(
                () ->
                    local.send(
                        hub,
                        new GaslessMessage.DepositRequest(
                            row.channel(), row.token(), row.fee(), null)));
      }
    }
  }
}
