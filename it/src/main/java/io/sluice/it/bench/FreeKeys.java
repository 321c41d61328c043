package io.sluice.it.bench;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.GetChannel;
import io.sluice.api.channel.RequestCapacity;
import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.payment.SendPayment;
import io.sluice.protocol.value.Amount;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;

/**
 * A group that tries to tie up the hub's budget. Its keys have no funds. They ask for capacity, get
 * loans for payments that they then fail, and sign no withdrawal. Every other one leaves for good.
 */
final class FreeKeys {
  private static final int KEYS = 100;
  private static final int PAYERS = 4;

  private final WeekNetwork network;
  private final long budget;
  private final Random random = new Random(2);
  private final List<WeekNode> keys;
  private final List<WeekNode> payers;
  private int turns;

  FreeKeys(Run run, WeekNetwork network, long budget) {
    this.network = network;
    this.budget = budget;
    keys = network.join(run.sized(KEYS), false);
    payers = network.join(run.sized(PAYERS), true);
  }

  /** The few of them that hold funds, which they lock and never pay. */
  List<WeekNode> payers() {
    return payers;
  }

  boolean includes(WeekNode node) {
    return keys.contains(node) || payers.contains(node);
  }

  /** Each key has one turn. */
  void takeTurn() {
    if (turns == keys.size()) {
      return;
    }
    WeekNode key = keys.get(turns);
    WeekNode payer = payers.get(turns++ % payers.size());
    network.wake(List.of(key, payer));
    long gift = budget / (25 + random.nextInt(100));
    List<CompletableFuture<?>> calls = new ArrayList<>();
    calls.add(key.callAsync(new RequestCapacity(key.channel(), network.token, Amount.of(gift))));
    // The invoices are made while the key would take them, and it then takes nothing.
    key.set(network.token, Map.of("maxUnsecured", budget));
    List<String> invoices =
        LongStream.of(5, 20, 80)
            .mapToObj(
                share ->
                    key.call(new CreateInvoice(Amount.of(budget / share), network.token)).invoice())
            .toList();
    key.set(network.token, Map.of("maxUnsecured", 0));
    invoices.forEach(invoice -> calls.add(payer.callAsync(new SendPayment(invoice))));
    network.settle(calls, node -> !includes(node));
    if (turns % 2 == 0) {
      key.stop();
    }
    network.moveTo(network.now());
  }

  /** The hub's funds in the keys' channels. */
  long held() {
    return keys.stream()
        .map(key -> network.hub.call(new GetChannel(key.channel())))
        .filter(channel -> channel.status() != ChannelInfo.Status.CLOSED)
        .mapToLong(
            channel ->
                channel.spendable(network.hub.address, network.token).units().longValueExact())
        .sum();
  }
}
