package io.sluice.protocol.simulation.world;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.PaymentPlan;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.Remainder;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.route.Leg;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.route.Splitter;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Plans the payments that may go in parts. The production splitter divides them. */
final class PartPlanner {
  private static final Duration WAIT = Duration.ofSeconds(20);
  private static final HopTerms TERMS =
      new HopTerms(Settings.FEE, Settings.TIMING.hopGap(), Settings.DISPUTE_TIMEOUT);

  private final World world;
  private final Planner locks;
  private final Map<PaymentId, Ways> payments = new HashMap<>();
  private final Map<LockHash, PartTag> tags = new HashMap<>();

  /** How an invoice may be paid. */
  record Ways(Users.Bill bill, List<List<Node>> paths, Amount mostInAChannel, Amount maxFee) {
    InvoiceOrder order() {
      return new InvoiceOrder(
          bill.invoice(), new PayLimits(bill.invoice().terms().asset(), maxFee, null));
    }

    Node payer() {
      return paths.get(0).get(0);
    }
  }

  PartPlanner(World world, Planner locks) {
    this.world = world;
    this.locks = locks;
  }

  boolean plans(PaymentId id) {
    return payments.containsKey(id);
  }

  Optional<PartTag> tagOf(LockHash hash) {
    return Optional.ofNullable(tags.get(hash));
  }

  PaymentPlan first(PaymentId id, Ways ways) {
    payments.put(id, ways);
    return plan(id, id, ways, Remainder.allOf(ways.order(), null))
        .orElseGet(() -> new PaymentPlan(pending(id, ways), ways.order(), null, List.of()));
  }

  PaymentInput next(OpenPayment open) {
    return plan(open.id(), open.nextAttempt(), payments.get(open.id()), Remainder.of(open))
        .<PaymentInput>map(PaymentInput.Planned::new)
        .orElseGet(
            () ->
                new PaymentInput.NoRoute(
                    open.id(),
                    open.nextAttempt(),
                    Reason.NO_ROUTE.because("the paths cannot carry it")));
  }

  /** Parts that cost too much are planned all the same, for the rules to refuse. */
  private Optional<PaymentPlan> plan(PaymentId id, PaymentId attempt, Ways ways, Remainder rest) {
    Users.Transfer whole = ways.bill().transfer();
    Map<Splitter.Candidate, List<Node>> candidates = candidates(ways, rest);
    List<Splitter.Portion> portions =
        Splitter.split(
            rest.toSplit(ways.bill().invoice().terms()), List.copyOf(candidates.keySet()));
    if (portions.isEmpty()) {
      return Optional.empty();
    }
    PartTag tag =
        Objects.requireNonNullElseGet(
            rest.tag(),
            () ->
                new PartTag(
                    Bytes32.random(world.random), whole.amount(), world.steps.now().plus(WAIT)));
    tags.put(whole.hash(), tag);
    List<PaymentPlan.PlannedPart> parts = new ArrayList<>();
    for (Splitter.Portion portion : portions) {
      ChannelHost host = ways.payer().find(portion.route().channel()).orElseThrow();
      List<Node> path = candidates.get(portion.route());
      if (portion.amount().equals(whole.amount())) {
        Users.Transfer alone =
            new Users.Transfer(
                path, whole.asset(), whole.amount(), whole.hash(), whole.purpose(), whole.life());
        return Optional.of(
            locks.lock(id, attempt, host, alone, world.users.plan(alone), ways.order()));
      }
      Users.Transfer part = whole.part(path, portion.amount(), tag);
      PaymentId name = OpenPayment.attempt(id, rest.tries() + parts.size() + 1);
      PaymentPlan one = locks.lock(id, name, host, part, world.users.plan(part), ways.order());
      parts.add(new PaymentPlan.PlannedPart(host.id(), (Input.SendLock) one.command(), one.path()));
    }
    return Optional.of(PaymentPlan.inParts(pending(id, ways), ways.order(), parts));
  }

  private static Map<Splitter.Candidate, List<Node>> candidates(Ways ways, Remainder rest) {
    Asset asset = ways.bill().invoice().terms().asset();
    Map<Splitter.Candidate, List<Node>> found = new LinkedHashMap<>();
    for (List<Node> path : ways.paths()) {
      List<Stop> stops =
          path.stream().skip(1).map(node -> new Stop(node.address(), asset)).toList();
      List<Leg> legs = stops.stream().skip(1).map(stop -> new Leg(stop, TERMS)).toList();
      for (ChannelHost host : ways.payer().hosts()) {
        if (host.counterparty() == path.get(1)
            && host.state().status() == ChannelStatus.OPEN
            && (rest.channel() == null || rest.channel().equals(host.id()))
            && rest.avoided().stream().noneMatch(edge -> edge.isOn(stops))) {
          Amount available =
              Collections.min(
                  List.of(host.state().available(asset.token()), ways.mostInAChannel()));
          found.put(new Splitter.Candidate(host.id(), available, stops, legs), path);
        }
      }
    }
    return found;
  }

  private PaymentRecord pending(PaymentId id, Ways ways) {
    Users.Transfer whole = ways.bill().transfer();
    return locks.pendingLock(
        id,
        PaymentRecord.Kind.INVOICE,
        ways.payer().with(ways.paths().get(0).get(1)),
        whole,
        LockPlan.direct(whole.amount(), ways.bill().invoice().terms().expiry()));
  }
}
