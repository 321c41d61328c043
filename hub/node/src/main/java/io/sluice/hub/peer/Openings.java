package io.sluice.hub.peer;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.chain.Recipients;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.settings.Settings;
import io.sluice.hub.time.Faults;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.message.OpeningMessage;
import io.sluice.protocol.message.OpeningMessage.Proposal;
import io.sluice.protocol.message.OpeningMessage.ProposalAccepted;
import io.sluice.protocol.message.OpeningMessage.ProposalRejected;
import io.sluice.protocol.opening.ProposalPolicy;
import io.sluice.protocol.opening.Proposals;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Proposes channels, and answers proposals. A channel is stored before anyone is told of it. */
public final class Openings {

  private final LocalNode local;
  private final Chains chains;
  private final Settings settings;
  private final Channels channels;
  private final SealingKeys keys;
  private final ProposalPolicy policy;
  private final Address defaultPayout;
  private final Address self;
  private final PendingRequests<Bytes32, OpeningMessage> questions;
  private final UnfundedLimit unfunded;
  private final SecureRandom random = new SecureRandom();

  /** The latest, so that a proposer who missed its answer gets no second channel. */
  private final LRUMap<Proposal, ProposalAccepted> answers = new LRUMap<>(0, 1_000);

  public Openings(
      LocalNode local,
      Chains chains,
      Settings settings,
      Channels channels,
      SealingKeys keys,
      ProposalPolicy policy,
      Address defaultPayout) {
    this.local = local;
    this.chains = chains;
    this.settings = settings;
    this.channels = channels;
    this.keys = keys;
    this.policy = policy;
    this.defaultPayout = defaultPayout;
    this.self = local.address();
    this.questions = new PendingRequests<>(local);
    this.unfunded = new UnfundedLimit(channels.directory(), UnfundedLimit.IN_ALL);
  }

  /** What is null is as the configuration says. */
  public CompletableFuture<ChannelState> propose(
      Address peer,
      ChainConfig chain,
      @Nullable Duration disputeTimeout,
      @Nullable Address payout) {
    return propose(peer, chain, disputeTimeout, payout, Bytes32.random(random));
  }

  /**
   * For a proposal that may be repeated. The nonce must not be used again once its channel is
   * stored, since the other party could then choose the same id.
   */
  public CompletableFuture<ChannelState> propose(Address peer, ChainConfig chain, Bytes32 nonce) {
    return propose(peer, chain, null, null, nonce);
  }

  private CompletableFuture<ChannelState> propose(
      Address peer,
      ChainConfig chain,
      @Nullable Duration disputeTimeout,
      @Nullable Address payout,
      Bytes32 nonce) {
    Proposal proposal =
        new Proposal(
            nonce,
            chain.ledger(),
            local.signer().publicKey(),
            Objects.requireNonNullElse(payout, defaultPayout),
            Objects.requireNonNullElse(disputeTimeout, chain.disputeTimeout()),
            tokensOf(chain).limit(Half.MAX_ASSETS).toList());
    Proposals.faultOf(proposal, self, peer, chain.timing()).ifPresent(Failure::raise);
    if (settings.now().refuses(peer)) {
      throw Reason.COUNTERPARTY_REFUSED.exception("this node has banned or denied " + peer);
    }
    if (!local.isConnected(peer)) {
      throw Reason.UNKNOWN_PEER.exception(
          peer + " is not connected: connect to it first, as 0xADDRESS@host:port");
    }
    return requirePayable(proposal.payout(), chain)
        .thenCompose(payable -> questions.ask(peer, proposal.nonce(), proposal))
        .thenCompose(
            answer -> {
              if (answer instanceof ProposalRejected rejected) {
                throw rejected
                    .failure()
                    .reason()
                    .exception(peer + " refused the channel: " + rejected.failure().detail());
              }
              ProposalAccepted accepted = (ProposalAccepted) answer;
              Proposals.faultOf(proposal, accepted, peer).ifPresent(Failure::raise);
              return channels.open(Proposals.channelOf(proposal, accepted), accepted.key());
            })
        .thenApply(
            opened -> {
              keys.onChannelOpened(peer);
              return opened;
            });
  }

  /**
   * A payout address cannot be changed, and a contract may have no way to claim what it refused.
   */
  private CompletableFuture<Void> requirePayable(Address payout, ChainConfig chain) {
    return Recipients.faultOf(
            payout, chains.get(chain.ledger()), payout.equals(self) ? List.of() : chain.assets())
        .thenAccept(
            fault ->
                fault
                    .map(why -> Reason.INVALID_PROPOSAL.because("the payout address " + why))
                    .ifPresent(Failure::raise));
  }

  void onMessage(Address sender, OpeningMessage message) {
    if (message instanceof ProposalAccepted accepted) {
      questions.answer(sender, accepted.proposalNonce(), accepted);
    } else if (message instanceof ProposalRejected rejected) {
      questions.answer(sender, rejected.proposalNonce(), rejected);
    } else if (message instanceof Proposal proposal) {
      CompletableFuture.completedFuture(proposal)
          .thenCompose(asked -> accept(sender, asked))
          .exceptionally(
              error -> {
                reply(
                    sender,
                    new ProposalRejected(
                        proposal.nonce(),
                        Faults.forPeer(error, "the node could not open the channel")));
                return null;
              });
    } else {
      throw MissingCase.of(OpeningMessage.class, message);
    }
  }

  void forget(Address peer) {
    questions.forget(peer);
  }

  private CompletableFuture<Void> accept(Address proposer, Proposal proposal) {
    ChainConfig chain = chains.get(proposal.ledger()).config();
    ProposalAccepted accepted =
        new ProposalAccepted(
            proposal.nonce(), Bytes32.random(random), local.signer().publicKey(), defaultPayout);
    Proposals.faultOf(proposal, proposer, self, chain.timing())
        .or(
            () ->
                ProposalPolicy.assets(tokensOf(chain).collect(Collectors.toSet()))
                    .and(policy)
                    .refusalOf(proposal))
        .ifPresent(Failure::raise);
    ProposalAccepted earlier = answers.get(proposal);
    if (earlier != null && isUnused(Proposals.channelOf(proposal, earlier))) {
      reply(proposer, earlier);
      return CompletableFuture.completedFuture(null);
    }
    ChannelParams params = Proposals.channelOf(proposal, accepted);
    unfunded.admit(params, proposer, local.now()).ifPresent(Failure::raise);
    answers.put(proposal, accepted);
    return channels.open(params, proposal.key()).thenRun(() -> reply(proposer, accepted));
  }

  private boolean isUnused(ChannelParams channel) {
    return channels
        .directory()
        .find(channel.id())
        .filter(entry -> entry.mayBeOpen() && !entry.row().funded())
        .isPresent();
  }

  private void reply(Address peer, OpeningMessage message) {
    local.send(peer, message);
  }

  private static Stream<Address> tokensOf(ChainConfig chain) {
    return chain.assets().stream().map(AssetConfig::token);
  }
}
