package io.sluice.hub.cli.client;

import io.sluice.api.MovesFunds;
import io.sluice.api.Request;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.TimedIds;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.PaymentId;
import io.sluice.rpc.RpcException;
import java.util.function.Function;
import picocli.CommandLine.Option;

/** The idempotency key of a command that moves funds. One that is not given is made up. */
public final class IdOption {
  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "Your name for it. Repeating the command with it never moves funds twice.")
  private PaymentId id = TimedIds.next();

  /** A progress line that names the id, so that a user who interrupts the wait can repeat it. */
  public String waitingNote(String action) {
    return action + " (--id " + id + "), and waiting for the chain to confirm...";
  }

  /** Makes the call with the id. If its outcome is unknown, the error says how to repeat it. */
  public <R> R call(MovesFunds<R> request, Function<Request<R>, R> caller) {
    try {
      return caller.apply(request.withPaymentId(id));
    } catch (RefusedException e) {
      // After HISTORY_LOST the node does not know the id, so a repeat would not be safe.
      throw Errors.mayHaveHappened(e) && e.reason() != Reason.HISTORY_LOST
          ? inDoubt(e.getMessage() + " (" + e.reason() + ")")
          : e;
    } catch (RpcException | CommandFailure e) {
      throw Errors.mayHaveHappened(e) ? inDoubt(String.valueOf(e.getMessage())) : e;
    }
  }

  private CommandFailure inDoubt(String problem) {
    return new CommandFailure(
        problem + ". It may have happened all the same: repeat the command only with --id " + id);
  }
}
