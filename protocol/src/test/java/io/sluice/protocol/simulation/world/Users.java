package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.PaymentPlan;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.PartTag;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the users of the nodes can order. */
public final class Users {
  private final World world;
  private final Map<PaymentId, Payment> payments = new HashMap<>();

  /**
   * A payment by lock, yet to be sent.
   *
   * @param path the payer, the hubs and the payee
   * @param amount what reaches the payee
   * @param life how long the payee's lock lasts
   */
  public record Transfer(
      List<Node> path,
      Address asset,
      Amount amount,
      LockHash hash,
      LockNote.Purpose purpose,
      Duration life,
      String meta) {
    public Transfer(
        List<Node> path,
        Address asset,
        Amount amount,
        LockHash hash,
        LockNote.Purpose purpose,
        Duration life) {
      this(path, asset, amount, hash, purpose, life, "");
    }

    /** A part of it, by this path. */
    public Transfer part(List<Node> by, Amount share, PartTag tag) {
      return new Transfer(by, asset, share, hash, purpose, life, tag.asMeta());
    }
  }

  /**
   * An invoice in its payer's hands.
   *
   * @param losses how often the payer had lost data when it was issued
   */
  public record Bill(Transfer transfer, SignedInvoice invoice, long losses) {}

  /** What the payer knows of an invoice's route when it is ordered. */
  public enum FirstRoute {
    KNOWN,
    NONE_YET,
    FEE_OUTDATED
  }

  Users(World world) {
    this.world = world;
  }

  public void deposit(ChannelHost host, Address asset, Amount amount) {
    world.chain.mineInTime(
        host.node(),
        new LedgerCall.Deposit(host.state().params(), host.node().address(), asset, amount),
        () -> {});
  }

  /** The first lock of a transfer, with each hub's fee and gap added. */
  public LockPlan plan(Transfer transfer) {
    List<Node> path = transfer.path();
    Amount amount = transfer.amount();
    Instant expiry = path.get(0).watcher().view().headTime().plus(transfer.life());
    List<Hop> route = new ArrayList<>();
    for (int i = path.size() - 1; i > 1; i--) {
      route.add(
          0,
          new Hop(
              path.get(i).address(), new Asset(Settings.LEDGER, transfer.asset()), amount, expiry));
      amount = Settings.FEE.gross(amount).orElseThrow();
      expiry = expiry.plus(Settings.TIMING.hopGap());
    }
    return new LockPlan(amount, expiry, route);
  }

  /** For a transfer whose payee has issued the invoice. */
  public Bill bill(Transfer transfer) {
    List<Node> path = transfer.path();
    return new Bill(
        transfer,
        path.get(path.size() - 1).application().issued(transfer.hash()),
        path.get(0).disk().restores);
  }

  /** Pays an invoice under a new id, with as many tries as the rules allow. */
  public Payment pay(Bill bill, FirstRoute route, boolean byToken) {
    PaymentId id = nextId();
    Supplier<PaymentPlan> first =
        () -> {
          LockPlan plan = plan(bill.transfer());
          return switch (route) {
            case KNOWN -> world.planner.invoice(id, bill, plan);
            case NONE_YET -> world.planner.withoutRoute(id, bill);
            case FEE_OUTDATED ->
                world.planner.invoice(
                    id, bill, new LockPlan(bill.transfer().amount(), plan.expiry(), plan.route()));
          };
        };
    String spender = byToken ? PaymentTables.TOKEN : null;
    return order(id, new Payment(bill.transfer().path().get(0), spender, bill.losses(), first));
  }

  /**
   * Pays an invoice by any of these paths, in parts where need be.
   *
   * @param mostInAChannel what the payer takes each of its channels to hold, at most
   */
  public Payment payInParts(
      Bill bill, List<List<Node>> paths, Amount mostInAChannel, Amount maxFee, boolean byToken) {
    PaymentId id = nextId();
    PartPlanner.Ways ways = new PartPlanner.Ways(bill, paths, mostInAChannel, maxFee);
    String spender = byToken ? PaymentTables.TOKEN : null;
    return order(
        id,
        new Payment(
            paths.get(0).get(0),
            spender,
            bill.losses(),
            () -> world.planner.parts.first(id, ways)));
  }

  /** The tag that the hubs have last seen on an invoice's parts. */
  public Optional<PartTag> tagOf(LockHash hash) {
    return world.planner.parts.tagOf(hash);
  }

  /**
   * Sends one lock. The payer's node takes it for a bare transfer whatever its purpose, so it makes
   * no other try, and lets the same invoice be sent twice.
   */
  public Payment send(Transfer transfer) {
    return send(transfer, plan(transfer));
  }

  public Payment send(Transfer transfer, LockPlan plan) {
    PaymentId id = nextId();
    return order(id, transfer.path().get(0), () -> world.planner.transfer(id, transfer, plan));
  }

  public Payment payDirectly(ChannelHost host, Address asset, Amount amount) {
    PaymentId id = nextId();
    return order(id, host.node(), () -> world.planner.direct(id, id, host, asset, amount));
  }

  /** With a fee, the counterparty is to submit it. */
  public Payment withdraw(ChannelHost host, Address asset, Amount amount, @Nullable Amount fee) {
    Address recipient = new Address(1, 0, payments.size());
    world.auditor.name(recipient, "the recipient of a withdrawal by " + host.node());
    Input.Withdraw command = new Input.Withdraw(nextId(), asset, amount, recipient, fee);
    return order(command.payment(), host.node(), () -> world.planner.withdrawal(host, command));
  }

  /** Gives an order again, with the same id. */
  public void repeat(Payment payment) {
    submit(payment);
  }

  Payment find(PaymentId id) {
    return payments.get(id);
  }

  private Payment order(PaymentId id, Node payer, Supplier<PaymentPlan> plan) {
    return order(id, new Payment(payer, null, payer.disk().restores, plan));
  }

  private Payment order(PaymentId id, Payment payment) {
    payments.put(id, payment);
    submit(payment);
    return payment;
  }

  private void submit(Payment payment) {
    Node payer = payment.payer;
    if (!payer.isUp()) {
      return;
    }
    PaymentPlan plan = payment.plan.get();
    // A node refuses what it may have paid in its lost time, before it asks the rules.
    if (payment.losses != payer.disk().restores
        && !payer.disk().payments.has(plan.payment().id())) {
      payment.end(Reason.HISTORY_LOST);
    } else {
      payer.history().order(new PaymentInput.Start(plan, payment.spender), payment);
    }
  }

  private PaymentId nextId() {
    return new PaymentId("payment-" + (payments.size() + 1));
  }
}
