package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.contract.LedgerCode;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.web3j.protocol.core.methods.response.TransactionReceipt;

/** Measures each call. The rows are those of the table in docs/internals/contract.md. */
class GasIT extends OnAnvil {
  private static final Pattern ROW =
      Pattern.compile("^\\| (.+) \\| ([0-9,]+) \\|$", Pattern.MULTILINE);
  private static final Percentage TOLERANCE = Percentage.withPercentage(1);

  private static final long DEPOSIT = 1_000_000;

  private final Map<String, Long> measured = new LinkedHashMap<>();

  @Test
  void theDocumentedTableIsCurrentAndWithinItsBudgets() throws IOException {
    measure("Deploy", new Call(chain, null, LedgerCode.CREATION));
    // The first deposit ever made in a ledger also pays for storage that all later ones share.
    fund(token, 1, 1);
    approve(0).succeeds();
    measure("The token's `approve`", approve(DEPOSIT));
    long depositAndClose = measureLife("ERC-20", token);
    approve(DEPOSIT).succeeds();
    measureLife("native coin", ETH);
    measureWithdrawalAndClaim();
    measureDispute();
    measureFullestChannel();
    assertDocumented("## Gas", measured);
    assertThat(depositAndClose).isLessThan(259_226);
  }

  /** Prints the rows, and holds them against the table under this heading. */
  static void assertDocumented(String heading, Map<String, Long> measured) throws IOException {
    measured.forEach((call, gas) -> System.out.printf(Locale.ROOT, "| %s | %,d |%n", call, gas));
    Map<String, Long> documented = documented(heading);
    assertThat(documented.keySet()).containsExactlyElementsOf(measured.keySet());
    measured.forEach(
        (call, gas) -> assertThat(documented.get(call)).as(call).isCloseTo(gas, TOLERANCE));
  }

  private long measureLife(String name, Address asset) {
    useChannelOfHolders();
    long deposit =
        measure(
            "`deposit`, " + name + ", a channel's first", channel.deposit(alice, asset, DEPOSIT));
    Call close =
        channel.close(
            half(alice, 900, paid(asset, 500_000)), half(bob, 800, paid(asset, 100_000)), asset);
    long total = deposit + measure("`close`, " + name + ", paying both parties", close);
    measured.put("The two together, " + name, total);
    return total;
  }

  private void measureWithdrawalAndClaim() {
    useChannelOfHolders();
    channel.deposit(alice, token, 1_000).succeeds();
    measure("`deposit`, ERC-20, a later one", channel.deposit(bob, token, 1_000));
    Withdrawal order = order(alice, token, 0, 500, channel.alicePayout(), 5);
    measure(
        "`withdraw`, ERC-20, a channel's first, with a fee",
        channel.withdraw(half(alice, 1, total(token, 0, 500)), order));

    Odd.Recipient recipient = Odd.Recipient.deploy(chain, Odd.Manner.REVERTS);
    useChannelPaying(recipient.address(), newAddress());
    fund(ETH, 100, 50);
    channel.close(channel.aliceEmpty(), channel.bobEmpty(), ETH).succeeds();
    recipient.become(Odd.Manner.ACCEPTS);
    measure("`claim`, native coin", ledger.claim(recipient.address(), ETH, recipient.address()));
  }

  private void measureDispute() {
    measure("`reveal`, 1 secret", ledger.reveal(newSecrets(1)));
    measure("`reveal`, 100 secrets", ledger.reveal(newSecrets(100)));
    useChannelOfHolders();
    fund(token, 1_000, 1_000);
    Half aliceHalf = half(alice, 2, paid(token, 20));
    Half bobHalf = half(bob, 2, paid(token, 10));
    measure(
        "`dispute`, starting one, no locks",
        channel.dispute(half(alice, 1, paid(token, 1)), half(bob, 1, paid(token, 1))));
    measure("`dispute`, two newer halves, no locks", channel.dispute(aliceHalf, bobHalf));
    measure(
        "`settle`, ERC-20, no locks",
        channel.settle(aliceHalf, bobHalf, token).at(channel.deadline()));
  }

  /**
   * The dearest case: every lock pays, in the asset that is found last, and every transfer burns
   * all its gas. Each call is mined under {@link Call#GAS_BUDGET}.
   */
  private void measureFullestChannel() {
    useNewChannel();
    List<Odd.Token> tokens =
        Stream.generate(() -> Odd.Token.deploy(ledger, Odd.Quirk.NONE))
            .limit(Half.MAX_ASSETS)
            .toList();
    Address[] assets = tokens.stream().map(Odd.Token::address).toArray(Address[]::new);
    Stream.of(assets).forEach(asset -> fund(asset, 1_000, 1_000));
    Half aliceHalf = fullHalf(alice, assets);
    Half bobHalf = fullHalf(bob, assets);
    measure("`dispute`, 512 locks and 16 assets in each half", channel.dispute(aliceHalf, bobHalf));

    Instant deadline = channel.deadline();
    Object beforeSettling = chain.rpc("evm_snapshot");
    measure("`settle`, the same", channel.settle(aliceHalf, bobHalf, assets).at(deadline));
    Stream.of(assets).forEach(asset -> assertReceived(asset, 1_000, 1_000));

    chain.rpc("evm_revert", beforeSettling);
    tokens.forEach(odd -> odd.become(Odd.Quirk.BURNS_ALL_GAS));
    TransactionReceipt burnt = channel.settle(aliceHalf, bobHalf, assets).at(deadline).succeeds();
    assertThat(Ledger.getCreditedEvents(burnt)).hasSize(2 * Half.MAX_ASSETS);
    measured.put(
        "`settle`, the same, when all 32 transfers burn their gas",
        burnt.getGasUsed().longValueExact());
  }

  private Half fullHalf(Signer payer, Address[] assets) {
    Secret[] secrets = newSecrets(Half.MAX_LOCKS);
    ledger.reveal(secrets).succeeds();
    Lock[] locks = new Lock[secrets.length];
    Instant expiry = BlockTimes.ofSeconds((1L << 40) - 1);
    // No zero bytes in an id or an amount, since those are cheaper to send.
    Arrays.setAll(
        locks,
        i ->
            new Lock(
                Long.MAX_VALUE - i,
                assets[assets.length - 1],
                Amount.MAX,
                secrets[i].hash(),
                expiry));
    Total[] totals =
        Stream.of(assets)
            .map(asset -> new Total(asset, Amount.MAX, Amount.MAX))
            .toArray(Total[]::new);
    return withLocks(half(payer, 1, totals), locks);
  }

  /** Parties who already hold both assets, as those who fund channels do. */
  private void useChannelOfHolders() {
    useNewChannel();
    for (Address payout : List.of(channel.alicePayout(), channel.bobPayout())) {
      chain.giveGas(payout);
      chain
          .call(token, chain.load(TestToken::load, token).mint(payout.toString(), BigInteger.ONE))
          .succeeds();
    }
  }

  /** A node allows the ledger exactly what it is about to deposit. */
  private Call approve(long amount) {
    TestToken wrapper = chain.load(TestToken::load, token);
    return chain.call(
        token, wrapper.approve(ledger.address().toString(), BigInteger.valueOf(amount)));
  }

  private Secret[] newSecrets(int count) {
    return Stream.generate(this::newSecret).limit(count).toArray(Secret[]::new);
  }

  private long measure(String name, Call call) {
    long gas = call.succeeds().getGasUsed().longValueExact();
    measured.put(name, gas);
    return gas;
  }

  private static Map<String, Long> documented(String heading) throws IOException {
    String page =
        Files.readString(
            Path.of(System.getProperty("sluice.checkout"), "docs/internals/contract.md"));
    Map<String, Long> rows = new LinkedHashMap<>();
    int start = page.indexOf("\n" + heading + "\n");
    Matcher row = ROW.matcher(page.substring(start, page.indexOf("\n#", start + 1)));
    while (row.find()) {
      rows.put(row.group(1), Long.parseLong(row.group(2).replace(",", "")));
    }
    return rows;
  }
}
