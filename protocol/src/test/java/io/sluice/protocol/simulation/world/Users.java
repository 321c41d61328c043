package io.sluice.protocol.simulation.world;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.route.Hop;
import io.sluice.protocol.route.LockNote;
import io.sluice.protocol.route.LockPlan;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.audit.Order;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the users of the nodes can order. */
public final class Users {
  private final World world;
  private int orders;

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
      Duration life) {}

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

  public Payment send(Transfer transfer) {
    return send(transfer, plan(transfer));
  }

  public Payment send(Transfer transfer, LockPlan plan) {
    Node payer = transfer.path().get(0);
    Node next = transfer.path().get(1);
    List<Order.Share> shares = new ArrayList<>();
    Order.Share held = new Order.Share(next.address(), plan.amount().units());
    for (Hop hop : plan.route()) {
      shares.add(new Order.Share(held.party(), held.units().subtract(hop.amount().units())));
      held = new Order.Share(hop.node(), hop.amount().units());
    }
    shares.add(held);
    Order order =
        new Order(
            nextId(),
            payer.address(),
            transfer.asset(),
            transfer.hash(),
            transfer.purpose() == LockNote.Purpose.INVOICE,
            shares);
    LockNote note = new LockNote(transfer.purpose(), List.of(), Bytes.EMPTY, "");
    ChannelHost host =
        payer.bestFor(next.address(), transfer.asset()).orElseGet(() -> payer.with(next));
    return payer
        .application()
        .order(
            host,
            order,
            new Input.SendLock(order.id(), transfer.asset(), transfer.hash(), plan, note));
  }

  public Payment payDirectly(ChannelHost host, Address asset, Amount amount) {
    Order order =
        unlocked(
            host, asset, List.of(new Order.Share(host.counterparty().address(), amount.units())));
    return host.node()
        .application()
        .order(host, order, new Input.SendPayment(order.id(), asset, amount));
  }

  /** With a fee, the counterparty is to submit it. */
  public Payment withdraw(ChannelHost host, Address asset, Amount amount, @Nullable Amount fee) {
    Address recipient = new Address(1, 0, orders);
    world.auditor.name(recipient, "the recipient of a withdrawal by " + host.node());
    Order.Share feeShare =
        new Order.Share(host.counterparty().address(), fee == null ? BigInteger.ZERO : fee.units());
    Order order =
        unlocked(host, asset, List.of(feeShare, new Order.Share(recipient, amount.units())));
    return host.node()
        .application()
        .order(host, order, new Input.Withdraw(order.id(), asset, amount, recipient, fee));
  }

  private Order unlocked(ChannelHost host, Address asset, List<Order.Share> shares) {
    return new Order(nextId(), host.node().address(), asset, null, false, shares);
  }

  private PaymentId nextId() {
    return new PaymentId("payment-" + ++orders);
  }
}
