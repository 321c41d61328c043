package io.sluice.hub.channel;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.protocol.risk.ChannelRisks;
import io.sluice.protocol.risk.NodeRisks;
import io.sluice.protocol.risk.Risk;
import io.sluice.protocol.risk.RiskTotals;
import io.sluice.protocol.rules.Risks;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;

/** What the node has at risk over all its channels, on whichever machine they run. */
public final class Exposure implements NodeRisks {
  private final Chains chains;
  private final ChannelDirectory directory;
  private final OtherMachines machines;
  private final RiskTotals totals;

  /** Whoever uses the totals must hold their lock. */
  public Exposure(
      Chains chains, ChannelDirectory directory, OtherMachines machines, RiskTotals totals) {
    this.totals = totals;
    this.chains = chains;
    this.directory = directory;
    this.machines = machines;
    directory.observe(this::count);
  }

  @Override
  public BigInteger total(Risk risk) {
    synchronized (totals) {
      return totals.total(risk);
    }
  }

  @Override
  public boolean reserve(ChannelId channel, Risk risk, BigInteger amount, BigInteger limit) {
    // A channel is counted only once it has loaded.
    synchronized (totals) {
      return !directory.loadQueue().isLong()
          && isWithinOwnShare(risk, amount, limit)
          && totals.reserve(channel, risk, amount, limit);
    }
  }

  @Override
  public long gasAhead(ChannelId channel, LedgerId ledger, long worth) {
    synchronized (totals) {
      return totals.gasAhead(channel, ledger, worth);
    }
  }

  private void count(ChannelState state) {
    LedgerId ledger = state.params().ledger();
    Chain chain = chains.get(ledger);
    ChannelRisks risks =
        Risks.of(state, chain.config().assetRules(), chain.config().timing(), chain.view());
    synchronized (totals) {
      totals.count(state.id(), risks);
      totals.dropPromises(state.id(), lockId -> Risks.isAnswered(state, lockId));
      chain.setGasAside(totals.total(new Risk.GasSetAside(ledger)).longValue());
    }
  }

  /** A machine hears late of what the others risk, so each keeps to an equal share of the limit. */
  private boolean isWithinOwnShare(Risk risk, BigInteger amount, BigInteger limit) {
    int count = machines.count();
    return count <= 1
        || totals
                .part(risk, machines::isHere)
                .add(amount)
                .multiply(BigInteger.valueOf(count))
                .compareTo(limit)
            <= 0;
  }
}
