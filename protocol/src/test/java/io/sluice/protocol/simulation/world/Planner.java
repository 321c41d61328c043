package io.sluice.protocol.simulation.world;

import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.payment.InvoiceOrder;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.payment.PaymentPlan;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.payment.Remainder;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.audit.Order;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Turns what a user asks for into a payment and its next try, and says what each try should pay.
 */
final class Planner {
  final PartPlanner parts;
  private final World world;
  private final Map<Input.Give, Order> orders = new IdentityHashMap<>();
  private final Map<LockHash, Users.Bill> bills = new HashMap<>();

  Planner(World world) {
    this.world = world;
    this.parts = new PartPlanner(world, this);
  }

  Order orderOf(Input.Give command) {
    return orders.get(command);
  }

  /** Invoices and direct payments are the only ones that get another try. */
  PaymentInput nextTry(Node payer, OpenPayment open) {
    PaymentRecord payment = open.payment();
    if (payment.kind() == PaymentRecord.Kind.DIRECT) {
      ChannelHost host = payer.find(payment.channel()).orElseThrow();
      return new PaymentInput.Planned(
          direct(open.id(), open.nextAttempt(), host, payment.asset(), payment.amount()));
    }
    if (parts.plans(open.id())) {
      return parts.next(open);
    }
    // The world has one path between two nodes. Half of the time it stands in for a detour.
    if (!Remainder.of(open).avoidedOrShort().isEmpty() && world.chance(0.5)) {
      return new PaymentInput.NoRoute(
          open.id(), open.nextAttempt(), Reason.NO_ROUTE.because("every path has failed"));
    }
    Users.Bill bill = bills.get(payment.invoice().orElseThrow());
    Users.Transfer transfer = bill.transfer();
    ChannelHost host =
        open.requiredChannel().flatMap(payer::find).orElseGet(() -> bestFor(transfer));
    return new PaymentInput.Planned(
        lock(
            open.id(),
            open.nextAttempt(),
            host,
            transfer,
            world.users.plan(transfer),
            open.order()));
  }

  PaymentPlan invoice(PaymentId id, Users.Bill bill, LockPlan plan) {
    bills.put(bill.transfer().hash(), bill);
    return lock(id, id, bestFor(bill.transfer()), bill.transfer(), plan, orderFor(bill));
  }

  PaymentPlan transfer(PaymentId id, Users.Transfer transfer, LockPlan plan) {
    return lock(id, id, bestFor(transfer), transfer, plan, null);
  }

  PaymentPlan withoutRoute(PaymentId id, Users.Bill bill) {
    Users.Transfer transfer = bill.transfer();
    bills.put(transfer.hash(), bill);
    LockPlan unknown = LockPlan.direct(transfer.amount(), bill.invoice().terms().expiry());
    return new PaymentPlan(
        pendingLock(id, PaymentRecord.Kind.INVOICE, bestFor(transfer), transfer, unknown),
        orderFor(bill),
        null,
        List.of());
  }

  PaymentPlan lock(
      PaymentId id,
      PaymentId attempt,
      ChannelHost host,
      Users.Transfer transfer,
      LockPlan plan,
      @Nullable InvoiceOrder order) {
    List<Node> path = transfer.path();
    List<Order.Share> shares = new ArrayList<>();
    Order.Share held = new Order.Share(path.get(1).address(), plan.amount().units());
    for (Hop hop : plan.route()) {
      shares.add(new Order.Share(held.party(), held.units().subtract(hop.amount().units())));
      held = new Order.Share(hop.node(), hop.amount().units());
    }
    shares.add(held);
    LockNote note = new LockNote(transfer.purpose(), List.of(), Bytes.EMPTY, transfer.meta());
    Input.Give command = new Input.SendLock(attempt, transfer.asset(), transfer.hash(), plan, note);
    orders.put(
        command,
        new Order(
            attempt,
            id,
            path.get(0).address(),
            transfer.asset(),
            transfer.hash(),
            transfer.purpose() == LockNote.Purpose.INVOICE,
            order != null,
            shares,
            order == null || transfer.meta().isEmpty()
                ? null
                : new Order.Whole(
                    order.terms().amount().units(), order.limits().maxFee().units())));
    PaymentRecord.Kind kind =
        order == null ? PaymentRecord.Kind.TRANSFER : PaymentRecord.Kind.INVOICE;
    Asset asset = new Asset(Settings.LEDGER, transfer.asset());
    return new PaymentPlan(
        pendingLock(id, kind, host, transfer, plan),
        order,
        command,
        path.stream().skip(1).map(node -> new Stop(node.address(), asset)).toList());
  }

  PaymentPlan direct(
      PaymentId id, PaymentId attempt, ChannelHost host, Address asset, Amount amount) {
    Address payee = host.counterparty().address();
    return withoutLock(
        pending(id, PaymentRecord.Kind.DIRECT, host, payee, asset, amount, Amount.ZERO, null),
        host,
        new Input.SendPayment(attempt, asset, amount),
        List.of(new Order.Share(payee, amount.units())));
  }

  PaymentPlan withdrawal(ChannelHost host, Input.Withdraw command) {
    Amount fee = Objects.requireNonNullElse(command.fee(), Amount.ZERO);
    return withoutLock(
        pending(
            command.payment(),
            PaymentRecord.Kind.WITHDRAWAL,
            host,
            command.recipient(),
            command.asset(),
            command.amount(),
            fee,
            null),
        host,
        command,
        List.of(
            new Order.Share(host.counterparty().address(), fee.units()),
            new Order.Share(command.recipient(), command.amount().units())));
  }

  private PaymentPlan withoutLock(
      PaymentRecord payment, ChannelHost host, Input.Give command, List<Order.Share> shares) {
    orders.put(
        command,
        new Order(
            command.payment(),
            payment.id(),
            host.node().address(),
            payment.asset(),
            null,
            false,
            false,
            shares));
    return PaymentPlan.withoutLock(payment, command);
  }

  PaymentRecord pendingLock(
      PaymentId id,
      PaymentRecord.Kind kind,
      ChannelHost host,
      Users.Transfer transfer,
      LockPlan plan) {
    List<Node> path = transfer.path();
    return pending(
        id,
        kind,
        host,
        path.get(path.size() - 1).address(),
        transfer.asset(),
        transfer.amount(),
        Amount.clamped(plan.amount().units().subtract(transfer.amount().units())),
        new PaymentRecord.LockTerms(transfer.hash(), plan.expiry(), "", null));
  }

  private PaymentRecord pending(
      PaymentId id,
      PaymentRecord.Kind kind,
      ChannelHost host,
      Address payee,
      Address asset,
      Amount amount,
      Amount fee,
      PaymentRecord.@Nullable LockTerms lock) {
    return new PaymentRecord(
        id,
        PaymentRecord.Direction.SENT,
        kind,
        world.steps.now(),
        Settings.LEDGER.chainId(),
        host.id(),
        payee,
        asset,
        amount,
        fee,
        "",
        lock,
        null,
        PaymentRecord.Result.PENDING);
  }

  private static ChannelHost bestFor(Users.Transfer transfer) {
    Node payer = transfer.path().get(0);
    Node next = transfer.path().get(1);
    return payer.bestFor(next.address(), transfer.asset()).orElseGet(() -> payer.with(next));
  }

  private static InvoiceOrder orderFor(Users.Bill bill) {
    return new InvoiceOrder(
        bill.invoice(), new PayLimits(bill.invoice().terms().asset(), null, null));
  }
}
