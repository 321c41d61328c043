package io.sluice.it.bench;

import io.sluice.api.books.BookBalance;
import io.sluice.api.books.GetBooks;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.DepositToChannel;
import io.sluice.api.invoice.CreateInvoice;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.SendPayment;
import io.sluice.hub.json.Errors;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.io.IOException;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A week of a hub with no operator, whose budget is a twentieth of the volume. */
final class Week {
  private static final long DOLLAR = WeekNetwork.DOLLAR;
  private static final int CUSTOMERS = 200;
  private static final int MERCHANTS = 10;
  private static final int PAYMENTS = 3_000;
  private static final int STEPS = 336;
  private static final Duration LENGTH = Duration.ofDays(7);
  private static final int TURNOVER = 20;

  /** One customer in so many leaves for good, without closing. */
  private static final int LEAVING = 10;

  private static final long PAYOUT_THRESHOLD = 300 * DOLLAR;

  private final Run run;
  private final WeekNetwork network;
  private final Random random = new Random(1);
  private final long[] amounts;
  private final long budget;
  private final List<WeekNode> merchants;
  private final List<WeekNode> customers;
  private final FreeKeys group;
  private final Address beneficiary = PrivateKey.random(new SecureRandom()).address();
  private final List<CompletableFuture<PaymentInfo>> payments = new ArrayList<>();
  private long mostLent;
  private long mostHeldByGroup;

  private Week(Run run, WeekNetwork network) {
    this.run = run;
    this.network = network;
    // From 2 to 50 dollars, the small ones more often.
    amounts =
        random
            .doubles(run.sized(PAYMENTS))
            .mapToLong(power -> (long) (2 * DOLLAR * Math.pow(25, power)))
            .toArray();
    // Only a shrunk week needs the floor, as room for its largest payments.
    budget = Math.max(LongStream.of(amounts).sum() / TURNOVER, 1_000 * DOLLAR);
    merchants = network.join(run.sized(MERCHANTS), true);
    customers = network.join(run.sized(CUSTOMERS), true);
    group = new FreeKeys(run, network, budget);
  }

  static void measure(Run run) throws IOException {
    run.note("Starting a chain, a hub and its peers");
    try (WeekNetwork network = new WeekNetwork(run)) {
      Week week = new Week(run, network);
      week.fund();
      BigInteger coins = network.balance(Address.ZERO, network.hub.address);
      week.play();
      week.finish();
      BigInteger gasWei = coins.subtract(network.balance(Address.ZERO, network.hub.address));
      week.report(gasWei);
      week.auditBooks(gasWei);
    }
  }

  private void fund() {
    network.mint(budget, List.of(network.hub));
    network.hub.set(network.token, Map.of("liquidityBudget", budget));
    for (WeekNode merchant : merchants) {
      merchant.set(
          network.token, Map.of("beneficiary", beneficiary, "payoutThreshold", PAYOUT_THRESHOLD));
    }
    deposit(1_000 * DOLLAR, customers);
    deposit(budget / 3, group.payers());
  }

  private void deposit(long amount, List<WeekNode> peers) {
    for (int first = 0; first < peers.size(); first += 10) {
      List<WeekNode> some = peers.subList(first, Math.min(peers.size(), first + 10));
      network.moveTo(network.now());
      network.mint(amount, some);
      network.wake(some);
      List<CompletableFuture<ChannelInfo>> deposits =
          some.stream()
              .map(
                  peer ->
                      peer.callAsync(
                          new DepositToChannel(peer.channel(), network.token)
                              .withAmount(Amount.of(amount))))
              .toList();
      network.settle(deposits, node -> true);
      deposits.forEach(CompletableFuture::join);
    }
  }

  private void play() {
    int steps = Math.max(14, run.sized(STEPS));
    int[] stepOfPayment = random.ints(amounts.length, 0, steps).sorted().toArray();
    int leavers = customers.size() / LEAVING;
    Instant start = network.now();
    for (int step = 0; step < steps; step++) {
      network.moveTo(start.plus(LENGTH.multipliedBy(step).dividedBy(steps)));
      // The group comes first, before any merchant has a history.
      if (step < 4 || step % 3 == 0) {
        group.takeTurn();
      }
      int now = step;
      pay((int) IntStream.of(stepOfPayment).filter(due -> due == now).count());
      if ((step + 1) * leavers / steps > step * leavers / steps) {
        customers.remove(random.nextInt(customers.size())).stop();
      }
      mostLent =
          Math.max(mostLent, network.hub.chain().assets().get(1).liquidityLent().longValueExact());
      if ((step + 1) % (steps / 14) == 0) {
        mostHeldByGroup = Math.max(mostHeldByGroup, group.held());
        run.note(
            "%.1f days: %d of %d payments have succeeded"
                .formatted(7.0 * (step + 1) / steps, succeeded().size(), payments.size()));
      }
    }
  }

  /** The first merchant gets a third of the payments, and the last a twentieth. */
  private void pay(int count) {
    List<WeekNode> payers =
        random.ints(count, 0, customers.size()).mapToObj(customers::get).toList();
    List<WeekNode> payees =
        random
            .doubles(count)
            .mapToObj(point -> merchants.get((int) (point * point * merchants.size())))
            .toList();
    network.wake(Stream.concat(payers.stream(), payees.stream()).toList());
    for (int i = 0; i < count; i++) {
      WeekNode payer = payers.get(i);
      payments.add(
          payees
              .get(i)
              .callAsync(new CreateInvoice(Amount.of(amounts[payments.size()]), network.token))
              .thenCompose(
                  invoice ->
                      payer.callAsync(
                          new SendPayment(invoice.invoice())
                              .withWaitSeconds(Duration.ofMinutes(10)))));
    }
    network.settle(
        payments.subList(payments.size() - count, payments.size()), node -> !group.includes(node));
  }

  /** Lets the merchants' last payouts end. */
  private void finish() {
    network.moveTo(network.now().plus(Duration.ofMinutes(10)));
    network.wake(merchants);
    for (int rounds = 0; rounds < 3; rounds++) {
      network.settle(List.of(), node -> !group.includes(node));
    }
  }

  /** Sets the books against the chain, and against what the payers say that they paid. */
  private void auditBooks(BigInteger gasWei) {
    long volume = sum(PaymentInfo::amount);
    BookBalance hub = booksOf(network.hub, network.token);
    List<BookBalance> shops = merchants.stream().map(shop -> booksOf(shop, network.token)).toList();
    BigInteger atShops =
        shops.stream()
            .map(Week::holdings)
            .reduce(network.balance(network.token, beneficiary), BigInteger::add);
    Map<String, BigInteger> differences =
        Map.of(
            "hubEntries", hub.difference(),
            "hubWallet", hub.wallet().subtract(network.balance(network.token, network.hub.address)),
            "hubHoldings",
                holdings(hub).subtract(BigInteger.valueOf(budget + sum(PaymentInfo::fee))),
            "hubFees", hub.fees().subtract(BigInteger.valueOf(sum(PaymentInfo::fee))),
            "hubGas", booksOf(network.hub, Address.ZERO).gas().subtract(gasWei),
            "merchantEntries",
                shops.stream()
                    .map(shop -> shop.difference().abs())
                    .reduce(BigInteger.ZERO, BigInteger::add),
            "merchantHoldings", atShops.subtract(BigInteger.valueOf(volume)));
    differences.forEach(
        (what, units) -> {
          if (units.signum() != 0) {
            run.note("The books are off by " + units + " in " + what);
          }
        });
    run.figures()
        .json()
        .put("booksBalance", differences.values().stream().allMatch(units -> units.signum() == 0));
  }

  private BookBalance booksOf(WeekNode node, Address asset) {
    return node.call(new GetBooks()).balances().stream()
        .filter(one -> one.assetId().equals(asset))
        .findFirst()
        .orElseThrow();
  }

  private static BigInteger holdings(BookBalance books) {
    return books.wallet().add(books.channels()).add(books.inTransit());
  }

  private long sum(Function<PaymentInfo, Amount> part) {
    return succeeded().stream()
        .mapToLong(payment -> part.apply(payment).units().longValueExact())
        .sum();
  }

  private List<PaymentInfo> succeeded() {
    return payments.stream()
        .filter(payment -> !payment.isCompletedExceptionally())
        .map(CompletableFuture::join)
        .filter(payment -> payment.status() == PaymentInfo.Status.SUCCEEDED)
        .toList();
  }

  private void report(BigInteger gasWei) {
    List<PaymentInfo> paid = succeeded();
    long volume = sum(PaymentInfo::amount);
    long fees = sum(PaymentInfo::fee);
    payments.stream()
        .map(
            payment ->
                payment
                    .handle(
                        (ended, error) ->
                            error != null ? Errors.of(error).getMessage() : ended.failure())
                    .join())
        .filter(Objects::nonNull)
        .limit(20)
        .forEach(why -> run.note("A payment failed: " + why));
    run.figures()
        .count("payments", (long) payments.size())
        .put("succeededPercent", 100.0 * paid.size() / payments.size())
        .put("turnover", (double) volume / budget)
        .put("volumeDollars", (double) volume / DOLLAR)
        .put("budgetDollars", (double) budget / DOLLAR)
        .put("feesDollars", (double) fees / DOLLAR)
        .put("gasDollars", gasWei.doubleValue() / 1e18 * WeekNetwork.DOLLARS_A_COIN)
        .put("paidOutDollars", network.balance(network.token, beneficiary).doubleValue() / DOLLAR)
        .put("mostLentPercent", 100.0 * mostLent / budget)
        .put("mostHeldByGroupPercent", 100.0 * mostHeldByGroup / budget);
  }
}
