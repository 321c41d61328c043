package io.sluice.hub.gasless;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.chain.DepositContracts;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.hub.channel.Channels;
import io.sluice.hub.channel.LocalNode;
import io.sluice.hub.peer.GaslessQuestions;
import io.sluice.hub.settings.Setting;
import io.sluice.hub.settings.Settings;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.ChannelRow;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.gasless.DepositAdmission;
import io.sluice.protocol.gasless.DepositJob;
import io.sluice.protocol.gasless.HubPrices;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.message.GaslessMessage;
import io.sluice.protocol.rules.Restriction;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Denomination;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A hub's answers to peers that have no gas. A node that is no hub refuses them all. */
public final class GaslessService implements GaslessQuestions.Answerer, AutoCloseable {
  private final LocalNode local;
  private final Chains chains;
  private final Settings settings;
  private final Channels channels;
  private final Map<Long, DepositSubmitter> submitters = new HashMap<>();

  /** It blocks. */
  public GaslessService(
      LocalNode local, Chains chains, Settings settings, Channels channels, Database database) {
    this.local = local;
    this.chains = chains;
    this.settings = settings;
    this.channels = channels;
    if (local.hub()) {
      for (Chain chain : chains.all()) {
        submitters.put(
            chain.config().ledger().chainId(),
            new DepositSubmitter(local, chain, channels, database, token -> prices(chain, token)));
      }
    }
  }

  @Override
  public CompletableFuture<Amount> answer(Address peer, GaslessMessage.Question question) {
    ChannelRow row =
        channels
            .directory()
            .find(question.channel())
            .map(ChannelDirectory.Entry::row)
            .filter(found -> found.counterparty().equals(peer))
            .orElseThrow(
                () -> Reason.UNKNOWN_CHANNEL.exception("the hub has no such channel with you"));
    DepositSubmitter submitter = submitters.get(row.chainId());
    if (submitter == null) {
      throw Reason.NO_GAS.exception("the other party is no hub, and submits nothing for a fee");
    }
    Chain chain = chains.get(row.chainId());
    Denomination unit =
        chain
            .config()
            .asset(question.asset())
            .orElseThrow(() -> Reason.NO_GAS.exception("the hub does not carry this asset"))
            .denomination();
    if (!chain.view().fresh()) {
      throw Reason.CHAIN_STALE.exception("the hub's view of the chain is not current");
    }
    if (!chain.view().hasGas()) {
      // Not NO_GAS, on which a peer would close without the fee that the hub will want later.
      throw Reason.BUSY.exception("the hub is short of gas itself: try again later");
    }
    HubPrices prices =
        prices(chain, question.asset())
            .orElseThrow(() -> Reason.NO_GAS.exception("the hub does not carry this asset"));
    boolean deposits =
        !(question instanceof GaslessMessage.FeeRequest asked)
            || asked.service() == GaslessMessage.Service.DEPOSIT;
    if (deposits
        && settings.now().restrictionOf(peer, row.chainId(), question.asset(), row.id())
            != Restriction.NONE) {
      throw Reason.COUNTERPARTY_REFUSED.exception(
          "the hub takes no new funds in this channel at present");
    }
    if (question instanceof GaslessMessage.FeeRequest request) {
      return completedFuture(
          prices
              .feeFor(request.service())
              .orElseThrow(
                  () ->
                      new RefusedException(DepositAdmission.notOffered(request.service(), unit))));
    } else if (question instanceof GaslessMessage.DepositRequest request) {
      return channels
          .state(row.id())
          .thenCompose(channel -> admit(chain, channel, request))
          .thenCompose(
              job -> submitter.add(job, DepositAdmission.faultOfFee(prices, job.fee(), unit)))
          .thenApply(added -> request.fee());
    }
    throw MissingCase.of(GaslessMessage.Question.class, question);
  }

  public List<String> alarms() {
    return submitters.values().stream().flatMap(submitter -> submitter.alarm().stream()).toList();
  }

  @Override
  public void close() {
    submitters.values().forEach(DepositSubmitter::close);
  }

  private CompletableFuture<DepositJob> admit(
      Chain chain, ChannelState channel, GaslessMessage.DepositRequest request) {
    if (channel.status() != ChannelStatus.OPEN) {
      throw Reason.CHANNEL_NOT_OPEN.exception("at the hub the channel is " + channel.status());
    }
    if (chain.view().unbacked().contains(request.asset())) {
      throw Reason.ASSET_UNBACKED.exception("the ledger holds less of this token than it owes");
    }
    DepositContracts contracts = chain.deposits();
    DepositTerms terms =
        new DepositTerms(channel.params(), channel.counterparty(), request.asset(), request.fee());
    Authorization signed = request.authorization();
    DepositJob job =
        new DepositJob(
            channel.id(), terms.token(), terms.fee(), contracts.addressOf(terms), signed);
    if (signed == null) {
      return contracts.requireFactory().thenApply(present -> job);
    }
    Instant minedBy = chain.view().headTime().plus(chain.config().timing().inclusion());
    return contracts
        .requireFactory()
        .thenCompose(present -> contracts.domainOf(terms.token()))
        .thenApplyAsync(
            domain -> {
              DepositAdmission.faultOf(signed, terms, job.address(), domain, minedBy)
                  .ifPresent(Failure::raise);
              return job;
            },
            local.scheduler());
  }

  private Optional<HubPrices> prices(Chain chain, Address token) {
    SettingTable.Scope scope = Settings.scopeOf(new Asset(chain.config().ledger(), token), null);
    return chain
        .config()
        .asset(token)
        .map(
            asset ->
                new HubPrices(
                    asset.rules(),
                    chain.view().gas(),
                    settings.get(Setting.ANY_DEPOSIT_FEE, scope)));
  }
}
