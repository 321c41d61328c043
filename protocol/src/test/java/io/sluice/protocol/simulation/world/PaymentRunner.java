package io.sluice.protocol.simulation.world;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.payment.OpenPayment;
import io.sluice.protocol.payment.PaymentEffect;
import io.sluice.protocol.payment.PaymentInput;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.PaymentId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Runs the effects of the payment rules for one life of a node, and feeds back what came of them.
 */
final class PaymentRunner {
  private static final int RECONNECT_MILLIS = 30_000;

  private final World world;
  private final Node node;
  private final Consumer<PaymentInput> history;
  private final long startedMillis;

  /** The tries whose channel has yet to answer a command or an inquiry. */
  private final Map<PaymentId, ChannelHost> unanswered = new LinkedHashMap<>();

  private int planning;

  PaymentRunner(World world, Node node, Consumer<PaymentInput> history) {
    this.world = world;
    this.node = node;
    this.history = history;
    this.startedMillis = world.steps.millis();
  }

  boolean isIdle() {
    return planning == 0;
  }

  void run(PaymentEffect effect) {
    if (effect instanceof PaymentEffect.Give give) {
      give(node.find(give.channel()).orElseThrow(), give.command());
    } else if (effect instanceof PaymentEffect.Inquire inquiry) {
      inquire(node.find(inquiry.channel()).orElseThrow(), inquiry.attempt());
    } else if (effect instanceof PaymentEffect.Plan plan) {
      planning++;
      planSoon(plan.payment());
    } else if (effect instanceof PaymentEffect.Release release) {
      if (!world.faults.disturbsMessage()) {
        node.find(release.channel()).orElseThrow().tell(release.answer());
      }
    } else if (!(effect instanceof PaymentEffect.Distrust
        || effect instanceof PaymentEffect.Suspect)) {
      // The planner remembers nothing of terms or links.
      throw MissingCase.of(PaymentEffect.class, effect);
    }
  }

  /** A command that may have been taken is never given again. */
  void inquireAfterFailure(ChannelHost host) {
    List.copyOf(unanswered.keySet()).stream()
        .filter(attempt -> unanswered.get(attempt) == host)
        .forEach(attempt -> inquire(host, attempt));
  }

  private void give(ChannelHost host, Input.Give command) {
    unanswered.put(command.payment(), host);
    host.ask(
        command,
        refusal -> {
          unanswered.remove(command.payment());
          if (refusal != null) {
            boolean shown = world.chance(0.3);
            history.accept(new PaymentInput.Refused(command.payment(), refusal, shown));
          }
        });
  }

  private void inquire(ChannelHost host, PaymentId attempt) {
    unanswered.put(attempt, host);
    host.ask(new Input.Inquire(attempt), refusal -> unanswered.remove(attempt));
  }

  /** A node that has just started first waits for its hub. */
  private void planSoon(OpenPayment open) {
    node.after(
        1 + world.random.nextInt(1500),
        () -> {
          Node hub = node.find(open.payment().channel()).orElseThrow().counterparty();
          if ((world.network.isConnected(node, hub) && node.watcher().view().fresh())
              || world.steps.millis() > startedMillis + RECONNECT_MILLIS) {
            planning--;
            history.accept(world.planner.nextTry(node, open));
          } else {
            planSoon(open);
          }
        });
  }
}
