package io.sluice.protocol.rules;

import io.sluice.protocol.chain.ChainView;
import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.risk.ChannelRisks;
import io.sluice.protocol.risk.Duty;
import io.sluice.protocol.risk.Risk;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a stored channel adds to its node's totals. */
public final class Risks {
  private final ChannelState state;
  private final LedgerId ledger;
  private final Worth worth;
  private final Instant soon;
  private final Map<Risk, BigInteger> sums = new HashMap<>();
  private final List<Duty> duties = new ArrayList<>();
  private int forwardsAcross;

  private int optionalReveals;

  private Risks(ChannelState state, Worth worth, Instant soon) {
    this.soon = soon;
    this.state = state;
    this.ledger = state.params().ledger();
    this.worth = worth;
  }

  public static ChannelRisks of(
      ChannelState state, Map<Address, AssetRules> assets, Timing timing, ChainView chain) {
    Risks risks =
        new Risks(state, new Worth(assets, chain.gas()), chain.headTime().plus(timing.hopGap()));
    state.incoming().locks().values().forEach(risks::count);
    state.incoming().unpaid().forEach(risks::addUnsecured);
    AmountsAtStake.answer(state, chain, risks.worth).ifPresent(risks::add);
    return new ChannelRisks(risks.sums, risks.duties);
  }

  /** Whether this incoming lock has had its secret or a failure, or is gone. */
  public static boolean isAnswered(ChannelState state, long lockId) {
    IncomingLock incoming = state.incoming().locks().get(lockId);
    return incoming == null
        ? lockId <= state.incoming().half().half().lastLockId()
        : !(incoming.handling() instanceof Handling.Waiting);
  }

  private void count(IncomingLock incoming) {
    Lock lock = incoming.lock();
    Hop hop = incoming.nextHop();
    boolean needsReveal = incoming.needsReveal();
    if (hop == null) {
      if (Securing.restsOnTrust(incoming) && !worth.isDust(lock)) {
        addUnsecured(lock.asset(), lock.amount());
      }
    } else if (!incoming.isDecidedForGood() && Fronting.crossesLedgers(ledger, incoming)) {
      add(new Risk.AcrossLedgers(hop.asset()), hop.amount().units());
      // Further forwards are withheld until a slot is free.
      needsReveal |= ++forwardsAcross <= RevealAllowance.MOST_SECRETS;
    } else if (needsReveal) {
      add(new Risk.Fronted(new Asset(ledger, lock.asset())), lock.amount().units());
    }
    if (needsReveal) {
      add(new Duty(ledger, worth.use().reveal(1), worth.inGas(lock)));
    } else if (mayBeRevealedSoon(incoming)
        && (hop == null || ++optionalReveals <= RevealAllowance.MOST_SECRETS)) {
      duties.add(new Duty(ledger, worth.use().reveal(1), Duty.OPTIONAL));
    }
  }

  private boolean mayBeRevealedSoon(IncomingLock incoming) {
    return incoming.handling() instanceof Handling.Asked
        && (state.isLeftToChain() || soon.isAfter(Revealing.deadlineIfNotFronted(incoming)))
        && !worth.isDust(incoming.lock());
  }

  private void addUnsecured(Address asset, Amount amount) {
    add(new Risk.Unsecured(new Asset(ledger, asset), state.counterparty()), amount.units());
  }

  private void add(Duty duty) {
    duties.add(duty);
    add(new Risk.GasSetAside(ledger), BigInteger.valueOf(duty.gas()));
  }

  private void add(Risk risk, BigInteger amount) {
    sums.merge(risk, amount, BigInteger::add);
  }
}
