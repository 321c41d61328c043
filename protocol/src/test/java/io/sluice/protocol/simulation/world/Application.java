package io.sluice.protocol.simulation.world;

import io.sluice.protocol.invoice.HoldTime;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.payment.InvoiceInput;
import io.sluice.protocol.payment.InvoiceState;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.state.Handling;
import io.sluice.protocol.state.IncomingLock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a node's user does beside paying: it issues invoices and a token, and answers bare
 * transfers.
 */
public final class Application {
  private static final Duration INVOICE_LIFE = Duration.ofHours(1);

  private final World world;
  private final Node node;
  private final Map<LockHash, SignedInvoice> issued = new HashMap<>();
  private final Map<LockHash, Secret> secrets = new HashMap<>();
  private final Map<LockHash, Optional<Secret>> transferAnswers = new HashMap<>();

  Application(World world, Node node) {
    this.world = world;
    this.node = node;
  }

  /** Issues an invoice, and returns its secret. */
  public Secret invoice(Address asset, Amount amount) {
    return invoice(asset, amount, Duration.ZERO);
  }

  /** The same, with a hold unless that is zero. */
  public Secret invoice(Address asset, Amount amount, Duration hold) {
    Secret secret = world.newSecret();
    InvoiceTerms terms =
        new InvoiceTerms(
            node.address(),
            new Asset(Settings.LEDGER, asset),
            amount,
            secret.hash(),
            world.steps.now().plus(INVOICE_LIFE),
            HoldTime.marginFor(hold, Settings.TIMING),
            List.of(),
            "",
            HoldTime.asPayeeData(world.steps.now(), hold));
    SignedInvoice invoice = SignedInvoice.sign(terms, node.key());
    issued.put(secret.hash(), invoice);
    node.disk().invoices.put(secret.hash(), InvoiceState.open(invoice, secret));
    learn(secret);
    return secret;
  }

  /** Like a call of the API, it is lost on a node that is down or has a stale head. */
  public void settle(LockHash hash) {
    if (node.isUp() && node.watcher().view().fresh()) {
      node.history().change(hash, new InvoiceInput.Settle(node.watcher().view().headTime()));
    }
  }

  public void cancel(LockHash hash) {
    if (node.isUp()) {
      node.history().change(hash, new InvoiceInput.Cancel());
    }
  }

  public InvoiceState.Stage stageOf(LockHash hash) {
    return node.disk().invoices.get(hash).stage();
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

  /** Lets the node's token spend this much. */
  public void grant(Address asset, Amount limit) {
    node.disk().payments.grant(asset, limit);
    world.auditor.granted(node.address(), asset, limit);
  }

  public void revoke() {
    node.disk().payments.revoke();
    world.auditor.revoked(node.address());
  }

  SignedInvoice issued(LockHash hash) {
    return issued.get(hash);
  }

  void answerTransfers(ChannelHost host) {
    for (IncomingLock incoming : host.state().incoming().locks().values()) {
      Optional<Secret> answer = transferAnswers.get(incoming.lock().hash());
      if (answer != null && incoming.handling() instanceof Handling.Waiting) {
        host.tell(new Input.ResolveTransfer(incoming.id(), answer.orElse(null)));
      }
    }
  }
}
