package io.sluice.protocol.tab;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.invoice.InvoiceKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/**
 * One tab, its buyer, up to three paywalls and their node, under a seed. Calls are lost, repeated
 * and late, anyone may crash, and every voucher may be replayed anywhere.
 */
class TabCrashTest {
  private static final int SEEDS = Boolean.getBoolean("sluice.soak") ? 20_000 : 600;
  private static final int STEPS = 600;
  private static final long TERM = TabRules.HOLD_TERM.toNanos();
  private static final Amount CAP = Amount.of(80);
  private static final Amount PRICE = Amount.of(5);
  private static final Asset ASSET = new Asset(new LedgerId(1, Address.ZERO), Address.ZERO);
  private static final Bytes32 ID =
      new TabIds(new InvoiceKey(Bytes32.ZERO)).issue(Duration.ofSeconds(20), Bytes32.ZERO);

  @Test
  void nothingIsChargedTwiceAndTheSellerLosesOnlyWhatAnEndedHoldHadNotReported() {
    long charged = 0;
    long lost = 0;
    long asked = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      World world = new World(seed);
      try {
        world.run();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("seed " + seed, e);
      }
      charged += units(world.tab.sums().charged());
      lost += world.lost();
      asked += world.grantedByNode;
    }
    assertThat(List.of(charged, lost, asked)).allMatch(reached -> reached > SEEDS);
  }

  private static long units(Amount amount) {
    return amount.units().longValueExact();
  }

  /** What one hold has charged, in order, and how much of that the node has stored. */
  private static final class Hold {
    final HoldAccount account = new HoldAccount();
    final List<long[]> charges = new ArrayList<>();
    long stored;
    long highestBalance;
    boolean endedBySilence;

    long total() {
      return charges.stream().mapToLong(charge -> charge[1]).sum();
    }
  }

  private static final class Request {
    final Hold hold;
    final long counter;
    long charged;

    Request(Hold hold, long counter) {
      this.hold = hold;
      this.counter = counter;
    }
  }

  private static final class Paywall {
    final String name;
    final List<Long> waiting = new ArrayList<>();
    final List<Request> open = new ArrayList<>();
    Hold hold;
    Call call;
    long sequence;

    Paywall(String name, Hold hold) {
      this.name = name;
      this.hold = hold;
    }
  }

  /** A heartbeat has no report. */
  private static final class Call {
    Paywall from;
    Hold hold;
    long sequence;
    long sentAt;
    HoldReport report;
    HoldReport.Reply reply;
    boolean isAnswered;
    boolean recalled;
  }

  private static final class World {
    final SplittableRandom random;
    final boolean hasFaults;
    final List<Paywall> paywalls = new ArrayList<>();
    final List<Hold> holds = new ArrayList<>();
    final List<Call> calls = new ArrayList<>();
    final Map<String, Long> heardAt = new HashMap<>();
    final Set<String> recalled = new HashSet<>();
    final Map<String, Amount> refunds = new HashMap<>();
    final Map<Long, List<Hold>> servedBy = new HashMap<>();
    final Map<Long, TabCount.Try> tries = new HashMap<>();
    final List<Long> vouchers = new ArrayList<>();
    TabState tab = TabRules.opened(ID, ASSET, new LockHash(Bytes32.ZERO), Instant.EPOCH);
    TabCount count = new TabCount(Amount.ZERO, Amount.ZERO);
    long now;
    long nodeStartedAt;
    long grantedByNode;

    World(int seed) {
      random = new SplittableRandom(seed);
      hasFaults = seed % 4 != 0;
      for (int i = 0; i <= seed % 3; i++) {
        paywalls.add(newPaywall());
      }
    }

    void run() {
      for (int step = 0; step < STEPS; step++) {
        now += 1_000_000;
        step(paywalls.get(random.nextInt(paywalls.size())), random.nextInt(hasFaults ? 100 : 90));
        assertThat(count.atRisk()).isLessThanOrEqualTo(CAP);
      }
      finish();
      check();
    }

    long lost() {
      return holds.stream().mapToLong(hold -> hold.total() - hold.stored).sum();
    }

    private void step(Paywall paywall, int choice) {
      if (choice < 15) {
        long counter = vouchers.size() + 1;
        vouchers.add(counter);
        tries.put(counter, count.begin(PRICE, PRICE));
        paywall.waiting.add(counter);
      } else if (choice < 22 && !vouchers.isEmpty()) {
        paywall.waiting.add(vouchers.get(Math.max(0, vouchers.size() - 1 - random.nextInt(6))));
      } else if (choice < 36) {
        admit(paywall);
      } else if (choice < 52 && !paywall.open.isEmpty()) {
        work(paywall, paywall.open.get(random.nextInt(paywall.open.size())), random.nextInt(3) > 0);
      } else if (choice < 63) {
        send(paywall, random.nextInt(5) == 0);
      } else if (choice < 75) {
        deliver(paywall.call);
      } else if (choice < 86) {
        receive(paywall);
      } else if (choice < 89) {
        topUp();
      } else if (choice < 90) {
        tab =
            random.nextInt(30) == 0
                ? TabRules.close(tab, this::isAlive)
                : TabRules.onDue(tab, this::isAlive, time());
        recalled.addAll(TabRules.holdersToRecall(tab));
        refund(hasFaults && random.nextBoolean());
      } else {
        fault(paywall, choice);
      }
    }

    private void fault(Paywall paywall, int choice) {
      if (choice < 93 && !calls.isEmpty()) {
        deliver(calls.get(Math.max(0, calls.size() - 1 - random.nextInt(12))));
      } else if (choice < 95 && paywall.call != null) {
        if (paywall.call.report != null) {
          paywall.hold.account.onNoReply();
        }
        paywall.call = null;
      } else if (choice < 97) {
        now += random.nextLong(random.nextInt(3) == 0 ? 2 * TERM : TERM / 4);
      } else if (choice == 97 && random.nextInt(3) == 0) {
        paywalls.set(paywalls.indexOf(paywall), newPaywall());
        now += random.nextLong(2 * TERM);
      } else if (choice == 98) {
        heardAt.clear();
        recalled.clear();
        nodeStartedAt = now;
      } else if (choice == 99 && paywall.open.isEmpty() && paywall.waiting.isEmpty()) {
        paywall.hold.account.release();
      } else if (choice == 99) {
        // The buyer starts again from its file.
        Amount resumed = Collections.max(List.of(count.spent(), tab.sums().charged()));
        count = new TabCount(count.paid(), resumed);
        count.onTold(count.mark(), resumed);
        tries.clear();
      }
    }

    private void topUp() {
      count.onTold(count.mark(), tab.sums().charged());
      Amount amount = count.roomBelow(CAP);
      count.pay(amount);
      tab = TabRules.credit(tab, amount, time());
    }

    private void admit(Paywall paywall) {
      for (Long counter : List.copyOf(paywall.waiting)) {
        decide(paywall, counter, paywall.hold.account.admit(counter, PRICE, now));
      }
    }

    private void decide(Paywall paywall, Long counter, Admission admission) {
      if (admission != Admission.WAIT) {
        paywall.waiting.remove(counter);
      }
      if (admission == Admission.GRANTED) {
        paywall.open.add(new Request(paywall.hold, counter));
        servedBy.computeIfAbsent(counter, first -> new ArrayList<>()).add(paywall.hold);
      }
    }

    private void work(Paywall paywall, Request request, boolean ends) {
      long more = random.nextLong(units(PRICE) - request.charged + 1);
      request.hold.account.charge(Amount.of(more));
      request.hold.charges.add(new long[] {request.counter, more});
      request.charged += more;
      if (ends) {
        paywall.open.remove(request);
        request.hold.account.end(PRICE.minus(Amount.of(request.charged)), true);
        TabCount.Try counted = tries.remove(request.counter);
        if (counted != null) {
          count.onTold(counted.sent(), request.hold.account.chargedInAll());
          count.end(counted, null);
        }
      }
    }

    private void send(Paywall paywall, boolean isHeartbeat) {
      if (paywall.call == null) {
        Call call = new Call();
        call.from = paywall;
        call.hold = paywall.hold;
        call.sequence = ++paywall.sequence;
        call.sentAt = now;
        HoldAccount account = paywall.hold.account;
        List<HoldReport.Ask> asks =
            paywall.waiting.stream().map(counter -> new HoldReport.Ask(counter, PRICE)).toList();
        call.report = isHeartbeat ? null : account.report(account.mayAsk() ? asks : List.of());
        paywall.call = call;
        calls.add(call);
      }
    }

    private void deliver(Call call) {
      if (call == null || (call.isAnswered && !hasFaults)) {
        return;
      }
      heardAt.put(call.from.name, now);
      if (call.report != null) {
        TabRules.Synced synced =
            TabRules.sync(tab, call.from.name, call.sequence, call.report, this::isAlive, time());
        call.hold.stored += units(synced.next().sums().charged().minus(tab.sums().charged()));
        tab = synced.next();
        recalled.addAll(synced.recalled());
        call.reply = synced.reply();
        if (call.reply.hold() != HoldReport.NO_HOLD) {
          call.hold.highestBalance =
              Math.max(call.hold.highestBalance, units(tab.sums().balance()));
        }
      }
      call.recalled = recalled.remove(call.from.name);
      call.isAnswered = true;
    }

    private void receive(Paywall paywall) {
      Call call = paywall.call;
      if (call == null || !call.isAnswered) {
        return;
      }
      paywall.call = null;
      HoldAccount account = paywall.hold.account;
      if (call.report == null) {
        account.onHeartbeat(call.sentAt, now);
      } else {
        account.onReply(call.report, call.reply, call.sentAt);
        for (int i = 0; i < call.report.asks().size(); i++) {
          decide(paywall, call.report.asks().get(i).counter(), call.reply.answers().get(i));
          grantedByNode += call.reply.answers().get(i) == Admission.GRANTED ? 1 : 0;
        }
      }
      if (account.hasEnded()) {
        paywall.hold = newHold();
      } else if (call.recalled) {
        account.recall();
      }
    }

    /** The node may crash between storing a refund and noting that it has. */
    private void refund(boolean crashes) {
      Amount due = tab.sums().returning();
      if (!due.isZero()) {
        String name = TabRules.refundNameOf(tab);
        assertThat(refunds.computeIfAbsent(name, first -> due)).isEqualTo(due);
        tab =
            crashes
                ? tab
                : TabRules.onRefundOrdered(TabRules.onRefundOrdered(tab, name, due), name, due);
      }
    }

    private void finish() {
      tab = TabRules.close(tab, this::isAlive);
      for (Paywall paywall : paywalls) {
        for (int round = 0; round < 4; round++) {
          deliver(paywall.call);
          receive(paywall);
          paywall.waiting.clear();
          List.copyOf(paywall.open).forEach(request -> work(paywall, request, true));
          send(paywall, false);
        }
      }
      if (!hasFaults) {
        assertThat(tab.status()).as("with no wait").isEqualTo(TabStatus.CLOSED);
      }
      now += 2 * TERM;
      tab = TabRules.onDue(tab, this::isAlive, time());
      refund(false);
      refund(false);
    }

    private void check() {
      Set<Long> chargedCounters = new HashSet<>();
      for (Hold hold : holds) {
        assertThat(hold.stored).isBetween(0L, hold.total());
        Set<Long> own = new HashSet<>();
        long sum = 0;
        for (long[] charge : hold.charges) {
          if (sum < hold.stored && charge[1] > 0) {
            own.add(charge[0]);
          }
          sum += charge[1];
        }
        assertThat(Collections.disjoint(own, chargedCounters)).as("charged once").isTrue();
        chargedCounters.addAll(own);
        assertThat(hold.total() - hold.stored)
            .as("one hold's loss")
            .isLessThanOrEqualTo(hold.endedBySilence ? hold.highestBalance : 0);
      }
      servedBy
          .values()
          .forEach(
              by ->
                  assertThat(hasFaults ? Set.copyOf(by).size() : 1)
                      .as("served once")
                      .isEqualTo(by.size()));
      TabState.Sums sums = tab.sums();
      assertThat(tab.status()).isEqualTo(TabStatus.CLOSED);
      assertThat(refunds.values().stream().reduce(Amount.ZERO, Amount::plus))
          .isEqualTo(sums.returned())
          .isEqualTo(count.paid().minus(sums.charged()));
    }

    private boolean isAlive(String name) {
      boolean isAlive = now - heardAt.getOrDefault(name, nodeStartedAt) <= TERM;
      if (!isAlive) {
        calls.stream()
            .filter(call -> call.from.name.equals(name))
            .forEach(call -> call.hold.endedBySilence = true);
      }
      return isAlive;
    }

    private Instant time() {
      return Instant.EPOCH.plusNanos(now);
    }

    private Paywall newPaywall() {
      return new Paywall("paywall " + holds.size(), newHold());
    }

    private Hold newHold() {
      holds.add(new Hold());
      return holds.get(holds.size() - 1);
    }
  }
}
