package io.sluice.protocol.simulation.audit;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.math.BigInteger;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Checks that the contract paid each honest party at least what it is owed. */
final class BalanceCheck {
  private final Observations run;
  private final Findings findings;
  private final Set<List<Object>> receipts = new HashSet<>();
  private final Balances receivedDirectly = new Balances();
  private final Balances excused = new Balances();
  private final Balances gains = new Balances();

  BalanceCheck(Observations run, Findings findings) {
    this.run = run;
    this.findings = findings;
  }

  void excuse(Address node, Address asset, BigInteger units) {
    excused.add(node, asset, units.negate());
  }

  void received(Address node, List<Object> receipt, Address asset, Amount amount) {
    if (receipts.add(receipt)) {
      receivedDirectly.add(node, asset, amount.units());
    }
  }

  void transferred(Address party, Address asset, BigInteger units) {
    gains.add(party, asset, units);
  }

  BigInteger gainOf(Address party, Address asset) {
    return gains.of(new Holding(party, asset));
  }

  BigInteger gainOfAll(Predicate<Address> parties) {
    return sum(gains, parties);
  }

  /** The losses that the protocol allows, as a negative sum. */
  BigInteger excusedInAll() {
    return sum(excused, party -> true);
  }

  void check() {
    Balances dues = new Balances();
    dues.addAll(excused);
    run.earned.forEach(
        offered ->
            dues.add(
                offered.to().party(), offered.lock().asset(), offered.lock().amount().units()));
    Balances paidDirectly = new Balances();
    run.outcomes.all().stream()
        .filter(order -> !run.cheaters.contains(order.payer()))
        .forEach(order -> enter(order, dues, paidDirectly));
    Set<Holding> holdings = new LinkedHashSet<>(gains.holdings());
    holdings.addAll(dues.holdings());
    holdings.addAll(paidDirectly.holdings());
    holdings.addAll(receivedDirectly.holdings());
    for (Holding holding : holdings) {
      // A direct payment is owed on the word of either end.
      BigInteger due =
          dues.of(holding).add(paidDirectly.of(holding).max(receivedDirectly.of(holding)));
      if (gains.of(holding).compareTo(due) < 0) {
        findings.blame(
            holding.party(),
            "is short by "
                + due.subtract(gains.of(holding))
                + " "
                + findings.nameOf(holding.asset()));
      }
    }
  }

  private void enter(Order order, Balances dues, Balances paidDirectly) {
    Outcomes.Verdict verdict = run.outcomes.of(order);
    if (verdict != Outcomes.Verdict.FAILED) {
      dues.add(order.payer(), order.asset(), order.cost().negate());
    }
    if (verdict != Outcomes.Verdict.PAID) {
      return;
    }
    if (order.hash() == null && order.shares().size() == 1) {
      paidDirectly.add(order.payee().party(), order.asset(), order.payee().units());
    } else if (order.hash() == null) {
      order.shares().forEach(share -> dues.add(share.party(), order.asset(), share.units()));
    } else if (wentAsOrdered(order)) {
      order
          .shares()
          .subList(0, order.shares().size() - 1)
          .forEach(fee -> dues.add(fee.party(), order.asset(), fee.units()));
      if (run.earned.stream().noneMatch(offered -> offered.lock().hash().equals(order.hash()))) {
        dues.add(order.payee().party(), order.asset(), order.payee().units());
      }
    }
  }

  /** Whether success at the payer means that every hop was paid. */
  private boolean wentAsOrdered(Order order) {
    return order.shares().stream().noneMatch(share -> run.cheaters.contains(share.party()))
        && run.outcomes.withHash(order.hash()) == 1
        && (run.earned.stream().anyMatch(offered -> offered.lock().hash().equals(order.hash()))
            ? !isInterrupted(order) || order.shares().size() == 1 || isPaidAllTheWay(order)
            : !mayHaveStoppedShort(order));
  }

  private boolean isInterrupted(Order order) {
    return run.anyDispute
        || run.restored.contains(order.payer())
        || order.shares().stream().anyMatch(share -> run.restored.contains(share.party()));
  }

  /** A settlement that its payee has lost does not reach the dispute. */
  private boolean isPaidAllTheWay(Order order) {
    boolean mayBeLost =
        run.anyDispute
            && order.shares().stream().anyMatch(share -> run.restored.contains(share.party()));
    return run.onChain.contains(order.hash())
        || (run.progress.isSettledAtEveryHop(order) && !mayBeLost);
  }

  /**
   * A payment that no hub has fronted stops where a channel on its way ends or loses its data. If
   * it is settled too late, the hub that can no longer pass it on pays it back.
   */
  private boolean mayHaveStoppedShort(Order order) {
    return isInterrupted(order) || run.progress.isRightlyPaidBack(order);
  }

  private static BigInteger sum(Balances dues, Predicate<Address> parties) {
    return dues.holdings().stream()
        .filter(holding -> parties.test(holding.party()))
        .map(dues::of)
        .reduce(BigInteger.ZERO, BigInteger::add);
  }
}
