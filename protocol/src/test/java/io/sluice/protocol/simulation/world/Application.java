package io.sluice.protocol.simulation.world;

import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.simulation.audit.Order;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import io.sluice.protocol.value.TransferId;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A node's invoices and payments, and the application that answers its bare transfers. */
public final class Application {
  private static final Duration INVOICE_LIFE = Duration.ofHours(1);

  private final World world;
  private final Node node;
  private final Map<PaymentId, Payment> payments = new HashMap<>();
  private final Map<LockHash, Secret> secrets = new HashMap<>();
  private final Map<LockHash, Optional<Secret>> transferAnswers = new HashMap<>();

  Application(World world, Node node) {
    this.world = world;
    this.node = node;
  }

  /** Issues an invoice, and returns its secret. */
  public Secret invoice(Address asset, Amount amount) {
    Secret secret = world.newSecret();
    InvoiceTerms terms =
        new InvoiceTerms(
            node.address(),
            new Asset(Settings.LEDGER, asset),
            amount,
            secret.hash(),
            world.steps.now().plus(INVOICE_LIFE),
            Settings.TIMING.margin(),
            List.of(),
            "",
            Bytes.EMPTY);
    node.disk()
        .invoices
        .put(secret.hash(), new Disk.Issued(SignedInvoice.sign(terms, node.key()), secret, null));
    learn(secret);
    return secret;
  }

  /** From now on, resolves every bare transfer that this secret opens. */
  public void resolveTransfers(Secret secret) {
    transferAnswers.put(secret.hash(), Optional.of(secret));
    learn(secret);
  }

  public void cancelTransfers(LockHash hash) {
    transferAnswers.put(hash, Optional.empty());
  }

  public void learn(Secret secret) {
    secrets.put(secret.hash(), secret);
  }

  public Optional<Secret> secretOf(LockHash hash) {
    return Optional.ofNullable(secrets.get(hash));
  }

  Payment order(ChannelHost host, Order order, Input.Give command) {
    Payment payment = new Payment(order);
    payments.put(order.id(), payment);
    world.auditor.ordered(order);
    node.disk().pendingPayments.put(order.id(), host.id());
    host.ask(
        command,
        refusal -> {
          if (refusal != null) {
            end(order.id(), refusal.reason(), null);
          }
        });
    return payment;
  }

  void inquire(ChannelHost host) {
    node.disk()
        .pendingPayments
        .forEach(
            (payment, channel) -> {
              if (channel.equals(host.id())) {
                host.tell(new Input.Inquire(payment));
              }
            });
  }

  void answerTransfers(ChannelHost host) {
    for (IncomingLock incoming : host.state().incoming().locks().values()) {
      Optional<Secret> answer = transferAnswers.get(incoming.lock().hash());
      if (answer != null && incoming.handling() instanceof Handling.Waiting) {
        host.tell(new Input.ResolveTransfer(incoming.id(), answer.orElse(null)));
      }
    }
  }

  void claimInvoice(ChannelHost host, Lock lock, Consumer<Input> answer) {
    TransferId claimant = TransferId.of(host.id(), host.counterparty().address(), lock.id());
    AtomicReference<Outcome> outcome = new AtomicReference<>();
    node.write(
        () -> outcome.set(claim(claimant, lock)),
        () -> answer.accept(new Input.InvoiceChecked(lock.id(), outcome.get())));
  }

  void record(ChannelHost host, SortedMap<Long, Report> reports, Consumer<Input> answer) {
    node.write(
        () -> reports.values().forEach(report -> record(host, report)),
        () -> answer.accept(new Input.ReportsRecorded(reports.firstKey(), reports.lastKey())));
  }

  private Outcome claim(TransferId claimant, Lock lock) {
    Disk.Issued issued = node.disk().invoices.get(lock.hash());
    if (issued == null) {
      return new Outcome.Failed(Reason.UNKNOWN_INVOICE.because("no such invoice"));
    }
    if (issued.takenBy() != null && !issued.takenBy().equals(claimant)) {
      return new Outcome.Failed(Reason.INVOICE_ALREADY_PAID.because("another lock has it"));
    }
    Optional<Failure> fault = issued.invoice().faultOf(Settings.LEDGER, lock, world.steps.now());
    if (fault.isPresent()) {
      return new Outcome.Failed(fault.get());
    }
    node.disk()
        .invoices
        .put(lock.hash(), new Disk.Issued(issued.invoice(), issued.secret(), claimant));
    return new Outcome.Revealed(issued.secret());
  }

  private void record(ChannelHost host, Report report) {
    if (report instanceof Report.Succeeded paid) {
      end(paid.payment(), null, paid.secret());
    } else if (report instanceof Report.Failed failed) {
      end(failed.payment(), failed.failure().reason(), null);
    } else if (report instanceof Report.PaymentReceived direct) {
      world.auditor.received(
          node.address(),
          List.of(host.id(), node.address(), direct.version(), direct.operation()),
          direct.asset(),
          direct.amount());
    } else if (report instanceof Report.LockEnded ended && ended.failure() == null) {
      world.auditor.earned(node.address(), host.id(), ended.lock().id(), ended.lock().hash());
    }
  }

  private void end(PaymentId id, @Nullable Reason failure, @Nullable Secret secret) {
    world.trace(node, () -> "records " + id + " as " + (failure == null ? "paid" : failure));
    world.auditor.told(id, failure, secret);
    Payment payment = payments.get(id);
    if (node.disk().pendingPayments.remove(id) != null) {
      payment.end(failure);
      if (failure != null) {
        world.pathCounts.count(failure);
      } else if (payment.order.shares().size() > 2) {
        world.pathCounts.count(RarePath.PAID_THROUGH_TWO_HUBS);
      }
    }
  }
}
