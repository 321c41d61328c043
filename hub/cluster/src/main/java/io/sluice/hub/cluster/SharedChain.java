package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.each;
import static io.sluice.persistence.journal.Fields.secret;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.ChainBooks;
import io.sluice.hub.chain.ChainStatus;
import io.sluice.hub.chain.DepositContracts;
import io.sluice.hub.chain.watcher.ChainListener;
import io.sluice.hub.chain.watcher.Reorg;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.config.ChainConfig;
import io.sluice.persistence.chain.CreditTable;
import io.sluice.persistence.journal.Fields;
import io.sluice.protocol.books.LedgerMove;
import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Expectation;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.chain.Submission;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.state.OnChain;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A chain as any machine has it. Only the lead runs its watcher and its outbox. */
public final class SharedChain implements Chain {
  private static final int SECRETS_KEPT = 65_536;
  private static final Duration READ_PATIENCE = Duration.ofSeconds(30);

  private final ClusterLinks links;
  private final Clock clock;
  private final LRUMap<LockHash, Secret> secrets = new LRUMap<>(0, SECRETS_KEPT);
  private volatile Sent.LeadStatus.View heard = Sent.LeadStatus.View.getDefaultInstance();
  private volatile ChainConfig config;
  private volatile @Nullable Chain own;
  private long gasSetAside;

  public SharedChain(ChainConfig config, ClusterLinks links, Clock clock) {
    this.config = config;
    this.links = links;
    this.clock = clock;
  }

  /** From now until it is closed, this machine serves the chain. */
  public synchronized void lead(Chain running) {
    running.setGasAside(gasSetAside);
    running.reconfigure(config);
    own = running;
  }

  @Override
  public synchronized void setGasAside(long gas) {
    gasSetAside = gas;
    Optional.ofNullable(own).ifPresent(running -> running.setGasAside(gas));
  }

  @Override
  public ChainConfig config() {
    return config;
  }

  @Override
  public synchronized void reconfigure(ChainConfig next) {
    Optional.ofNullable(own).ifPresent(running -> running.reconfigure(next));
    config = next;
  }

  @Override
  public CompletableFuture<Denomination> denominationOf(Address token) {
    return own().denominationOf(token);
  }

  @Override
  public CompletableFuture<List<ChainEvent.Deposited>> depositsOf(
      Address token, Predicate<ChannelId> wanted) {
    return own().depositsOf(token, wanted);
  }

  /** The view that the lead last sent, which goes stale by itself when the lead falls silent. */
  @Override
  public ChainView view() {
    Sent.LeadStatus.View view = heard;
    return new ChainView(
        Instant.ofEpochSecond(view.getHeadTime()),
        Instant.ofEpochSecond(view.getConfirmedTime()),
        !clock.instant().isAfter(Instant.ofEpochSecond(view.getFreshUntil())),
        GasCodec.read(view),
        view.getUnbackedTokensCount() == 0
            ? Set.of()
            : Set.copyOf(each(view.getUnbackedTokensList(), Fields::address)));
  }

  @Override
  public Optional<Instant> freshUntil() {
    return Optional.of(Instant.ofEpochSecond(heard.getFreshUntil()));
  }

  @Override
  public void expect(Expectation expectation) {
    Chain running = own;
    if (running != null) {
      running.expect(expectation);
    } else if (!config().pollPace().isSteady()) {
      Sent.Packet.Builder packet = MachineMessenger.packet();
      packet
          .getExpectationBuilder()
          .setChainId(chainId())
          .setKind(expectation.kind().name())
          .setSince(expectation.since().getEpochSecond());
      links.tellLead(packet);
    }
  }

  @Override
  public CompletableFuture<Void> lookNow() {
    Chain running = own;
    return running == null ? CompletableFuture.completedFuture(null) : running.lookNow();
  }

  @Override
  public void watch(ChainListener listener) {
    own()
        .watch(
            new ChainListener() {
              @Override
              public CompletableFuture<?> deliver(List<ChainEvent> events) {
                return listener.deliver(events);
              }

              @Override
              public boolean follows(ChannelId channel) {
                return listener.follows(channel);
              }

              @Override
              public boolean wants(ChannelParams channel) {
                return listener.wants(channel);
              }

              @Override
              public CompletableFuture<?> opened(List<ChannelParams> channels) {
                return listener.opened(channels);
              }

              @Override
              public CompletableFuture<?> credited(List<CreditTable.Transfer> transfers) {
                return listener.credited(transfers);
              }

              @Override
              public boolean owns(Address wallet) {
                return listener.owns(wallet);
              }

              @Override
              public CompletableFuture<?> moved(List<LedgerMove> moves, List<ChainEvent> events) {
                return listener.moved(moves, events);
              }

              @Override
              public CompletableFuture<?> reorganised(Reorg reorg) {
                return listener.reorganised(reorg);
              }

              @Override
              public void revealed(Secret secret) {
                learn(secret);
                Sent.Fact.Revealed revealed =
                    Sent.Fact.Revealed.newBuilder()
                        .setChainId(chainId())
                        .setSecret(bytes(secret))
                        .build();
                links.facts.pass(revealed, Sent.Fact.newBuilder().setRevealed(revealed).build());
              }
            });
  }

  @Override
  public void checkBacking() {
    own().checkBacking();
  }

  @Override
  public CompletableFuture<Void> requireBacked(Address asset) {
    return own().requireBacked(asset);
  }

  @Override
  public CompletableFuture<Boolean> isRefused(Address asset, Amount amount, Address recipient) {
    return own().isRefused(asset, amount, recipient);
  }

  /** Away from the lead it is only passed on: a channel learns the outcome from the chain. */
  @Override
  public CompletableFuture<Bytes32> submit(
      String key, LedgerCall call, @Nullable Instant deadline) {
    Chain running = own;
    if (running != null) {
      return running.submit(key, call, deadline);
    }
    if (!(call instanceof LedgerCall.Deposit)) {
      links.tellLead(
          MachineMessenger.packet()
              .setSubmission(
                  SubmissionCodec.write(chainId(), new Submission(key, call, deadline))));
    }
    return CompletableFuture.failedFuture(ClusterLinks.noLead());
  }

  @Override
  public CompletableFuture<Bytes32> send(
      String key, Address asset, Amount amount, Address recipient) {
    return own().send(key, asset, amount, recipient);
  }

  @Override
  public CompletableFuture<Bytes32> claim(
      String key, Address asset, Address owner, Address recipient, @Nullable Long mostGas) {
    return own().claim(key, asset, owner, recipient, mostGas);
  }

  @Override
  public <T> CompletableFuture<T> forCaller(Supplier<CompletableFuture<T>> read) {
    return own().forCaller(read);
  }

  @Override
  public CompletableFuture<BigInteger> credit(Address asset, Address owner) {
    return own().credit(asset, owner);
  }

  @Override
  public CompletableFuture<BigInteger> balance(Address asset, Address owner) {
    return own().balance(asset, owner);
  }

  @Override
  public CompletableFuture<RevealRecord> readReveals(Set<LockHash> hashes) {
    Sent.Packet.Builder packet = MachineMessenger.packet();
    packet
        .getReadRevealsBuilder()
        .setChainId(chainId())
        .addAllHashes(each(hashes, hash -> bytes(hash.value())));
    return links
        .askLead(packet, READ_PATIENCE)
        .thenApply(answer -> ValueCodec.read(answer.getReveals()));
  }

  @Override
  public Optional<Secret> revealedSecret(LockHash hash) {
    return Optional.ofNullable(secrets.get(hash));
  }

  @Override
  public CompletableFuture<List<ChannelParams>> channelsOf(Address party) {
    return own().channelsOf(party);
  }

  @Override
  public CompletableFuture<List<ChainEvent>> readChannel(
      ChannelParams params, Predicate<ChainEvent.Withdrawn> known) {
    return own().readChannel(params, known);
  }

  @Override
  public Map<Address, Amount> unconfirmedDeposits(
      ChannelId channel, Address party, OnChain counted) {
    return own().unconfirmedDeposits(channel, party, counted);
  }

  @Override
  public DepositContracts deposits() {
    return own().deposits();
  }

  @Override
  public ChainBooks books() {
    return own().books();
  }

  @Override
  public ChainStatus status() {
    return own().status();
  }

  @Override
  public void close() {
    Chain running = own;
    own = null;
    if (running != null) {
      running.close();
    }
  }

  long chainId() {
    return config.ledger().chainId();
  }

  Chain own() {
    return Optional.ofNullable(own).orElseThrow(ClusterLinks::noLead);
  }

  void learn(Secret secret) {
    secrets.put(secret.hash(), secret);
  }

  /** Time goes on even while a new watcher is behind, so that secrets are revealed when due. */
  Optional<Sent.LeadStatus.View> report() {
    return Optional.ofNullable(own)
        .map(
            running -> {
              Optional<Instant> freshUntil = running.freshUntil();
              ChainView view = running.view();
              Sent.LeadStatus.View.Builder out =
                  Sent.LeadStatus.View.newBuilder()
                      .setChainId(chainId())
                      .setHeadTime(view.headTime().getEpochSecond())
                      .setConfirmedTime(view.confirmedTime().getEpochSecond());
              freshUntil.ifPresent(
                  until ->
                      GasCodec.write(view.gas(), out)
                          .setFreshUntil(until.getEpochSecond())
                          .addAllUnbackedTokens(each(view.unbacked(), token -> bytes(token))));
              return out.build();
            });
  }

  void hear(Sent.LeadStatus.View view) {
    Sent.LeadStatus.View last = heard;
    heard =
        (view.hasFreshUntil() ? view : last)
            .toBuilder()
                .setHeadTime(Math.max(last.getHeadTime(), view.getHeadTime()))
                .setConfirmedTime(Math.max(last.getConfirmedTime(), view.getConfirmedTime()))
                .build();
  }
}
