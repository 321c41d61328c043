package io.sluice.protocol.simulation.cheat;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.message.Operation;
import io.sluice.protocol.message.Outcome;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.World;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.List;

/** Signs and sends, with one party's key, what its rules never would. */
public final class Forger {
  private final World world;
  private final ChannelHost host;
  private long lastVersion;

  public Forger(World world, ChannelHost host) {
    this.world = world;
    this.host = host;
  }

  /** Sends an update of its own half, above every version that it has signed. */
  public ChannelMessage.Update offer(List<? extends Operation> operations) {
    Half base = host.state().outgoing().base().half();
    lastVersion = Math.max(lastVersion + 1, host.state().outgoing().nextVersion());
    List<Operation> batch = List.copyOf(operations);
    Signature signature = sign(Operation.applyAll(base, batch, lastVersion));
    ChannelMessage.Update update =
        new ChannelMessage.Update(host.id(), base.version(), lastVersion, batch, signature);
    host.send(update);
    return update;
  }

  /** Completes the other party's update with a signature that it does not send. */
  public SignedHalf coSignInSecret(ChannelMessage.Update update) {
    Half half =
        Operation.applyAll(
            host.state().incoming().half().half(), update.operations(), update.version());
    return new SignedHalf(half, update.signature(), sign(half));
  }

  public void reject(ChannelMessage.Update update, int operation, boolean retryable) {
    host.send(
        new ChannelMessage.Reject(
            host.id(),
            update.version(),
            operation,
            Reason.INSUFFICIENT_FUNDS.because("so it says"),
            retryable));
  }

  public void resolve(long lockId, Outcome outcome) {
    host.send(
        new ChannelMessage.Resolve(
            host.id(), List.of(new ChannelMessage.Resolution(lockId, outcome))));
  }

  public void dispute(SignedHalf own, SignedHalf other) {
    ChannelParams params = host.state().params();
    boolean alice = params.isAlice(host.node().address());
    world.chain.mineNext(
        host.node(),
        new LedgerCall.Dispute(params, alice ? own : other, alice ? other : own, null));
  }

  public void revealJustBefore(Instant time, Secret secret) {
    world.chain.mineJustBefore(time, host.node(), new LedgerCall.RevealSecrets(List.of(secret)));
  }

  public Signature sign(Half half) {
    return host.node().key().sign(host.state().params().digestOf(half));
  }
}
