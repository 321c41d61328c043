package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.chain.ledger.DepositFactoryCalls;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Plays random calls against deposit addresses and against a model of docs/internals/contract.md,
 * while tokens turn bad and channels end. {@code -Dsluice.seed=N} replays one sequence.
 */
class DepositModelIT extends OnAnvil {
  private static final int CHANNELS = 8;
  private static final int STEPS_IN_A_CHANNEL = 25;
  private static final List<Odd.Quirk> FAILING =
      List.of(Odd.Quirk.RETURNS_FALSE, Odd.Quirk.MOVES_THEN_RETURNS_FALSE, Odd.Quirk.BURNS_ALL_GAS);

  private DepositFactoryCalls calls;

  static LongStream seeds() {
    Long chosen = Long.getLong("sluice.seed");
    return chosen != null
        ? LongStream.of(chosen)
        : LongStream.rangeClosed(1, Boolean.getBoolean("sluice.soak") ? 30 : 1);
  }

  @BeforeAll
  void deployFactory() {
    calls = TestDepositAddress.deployFactory(ledger);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theContractAgreesWithTheModel(long seed) {
    Random dice = new Random(seed);
    Odd.Token odd = Odd.Token.deploy(ledger, Odd.Quirk.NONE);
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < CHANNELS; i++) {
      useNewChannel();
      Model model = new Model(dice, odd, seen);
      for (int step = 0; step < STEPS_IN_A_CHANNEL; step++) {
        model.step();
      }
      model.empty();
    }
    assertThat(seen).as("deposits and refunds that were made, and that were refused").hasSize(4);
  }

  /** One address of one party, and all that its calls may change. */
  private final class Model {
    private final Random dice;
    private final Odd.Token odd;
    private final Set<String> seen;
    private final boolean ofAlice;
    private final TestDepositAddress address;
    private final Address payout;
    private final Address feeRecipient;
    private final Address elsewhere = newAddress();
    private final long fee;
    private final Map<List<Address>, Long> balances = new HashMap<>();
    private final Set<Address> blocked = new HashSet<>();
    private Odd.Quirk quirk = Odd.Quirk.NONE;
    private long deposited;
    private boolean ended;

    Model(Random dice, Odd.Token odd, Set<String> seen) {
      this.dice = dice;
      this.odd = odd;
      this.seen = seen;
      ofAlice = dice.nextBoolean();
      fee = oneOf(List.of(0L, 1L, 300L, 300L));
      Address party = (ofAlice ? alice : bob).address();
      address =
          new TestDepositAddress(
              chain,
              calls,
              new DepositTerms(channel.params(), party, odd.address(), Amount.of(fee)));
      payout = ofAlice ? channel.alicePayout() : channel.bobPayout();
      feeRecipient = ofAlice ? channel.bobPayout() : channel.alicePayout();
    }

    void step() {
      int roll = dice.nextInt(100);
      if (roll < 32) {
        Address asset = anyAsset();
        long amount = oneOf(List.of(1L, fee, fee + 1, 1L + dice.nextInt(5_000)));
        address.receive(asset, amount);
        add(address.address(), asset, amount);
      } else if (roll < 57) {
        deposit();
      } else if (roll < 80) {
        Address caller =
            oneOf(List.of(TestChain.STRANGER, address.terms().party(), payout, feeRecipient));
        refund(caller, anyAsset(), oneOf(List.of(payout, payout, payout, elsewhere, Address.ZERO)));
      } else if (roll < 91) {
        quirk = oneOf(List.of(Odd.Quirk.values()));
        odd.become(quirk);
      } else if (roll < 97) {
        Address who = oneOf(List.of(payout, feeRecipient, ledger.address()));
        setBlocked(who, !blocked.contains(who));
      } else if (!ended) {
        ended = true;
        (dice.nextBoolean()
                ? channel.dispute(channel.aliceEmpty(), channel.bobEmpty())
                : channel.close(channel.aliceEmpty(), channel.bobEmpty()))
            .succeeds();
      }
    }

    /** Whatever has happened, the party can get out all that is left. */
    void empty() {
      quirk = Odd.Quirk.NONE;
      odd.become(quirk);
      List.copyOf(blocked).forEach(who -> setBlocked(who, false));
      for (Address asset : List.of(odd.address(), token, ETH)) {
        refund(address.terms().party(), asset, payout);
        assertThat(chain.balance(address.address(), asset)).isZero();
      }
    }

    private void deposit() {
      long held = balance(address.address(), odd.address());
      boolean works =
          !ended
              && held > fee
              && (fee == 0 || canPay(odd.address(), feeRecipient))
              && canPay(odd.address(), ledger.address());
      expect("deposit", address.deposit(), works);
      if (works) {
        add(address.address(), odd.address(), -held);
        add(feeRecipient, odd.address(), arriving(odd.address(), fee));
        deposited += arriving(odd.address(), held - fee);
      }
      compare(odd.address());
    }

    private void refund(Address caller, Address asset, Address recipient) {
      long held = balance(address.address(), asset);
      boolean due = ended || !asset.equals(odd.address()) || caller.equals(address.terms().party());
      boolean allowed = caller.equals(payout) || (due && recipient.equals(payout));
      boolean works = allowed && held > 0 && !recipient.isZero() && canPay(asset, recipient);
      // Gas is free in these blocks, and the caller is not given any, so its coins stay exact.
      chain.rpc("anvil_setNextBlockBaseFeePerGas", "0x0");
      expect("refund", address.refund(asset, recipient).forFreeFrom(caller), works);
      if (works) {
        add(address.address(), asset, -held);
        add(recipient, asset, arriving(asset, held));
      }
      compare(asset);
    }

    private void expect(String name, Call call, boolean works) {
      assertThat(call.gas(1_000_000).mine().isStatusOK())
          .as("%s with %s, blocked %s, ended %s", name, quirk, blocked, ended)
          .isEqualTo(works);
      seen.add(name + works);
    }

    private void compare(Address asset) {
      for (Address owner : List.of(address.address(), payout, feeRecipient, elsewhere)) {
        assertThat(chain.balance(owner, asset)).isEqualTo(balance(owner, asset));
      }
      Ledger.Account account = channel.account(odd.address());
      assertThat(ofAlice ? account.aliceDeposited : account.bobDeposited).isEqualTo(deposited);
      assertThat(ofAlice ? account.bobDeposited : account.aliceDeposited).isZero();
    }

    private boolean canPay(Address asset, Address recipient) {
      return !asset.equals(odd.address())
          || !(FAILING.contains(quirk) || blocked.contains(recipient));
    }

    private long arriving(Address asset, long sent) {
      return asset.equals(odd.address()) && quirk == Odd.Quirk.TAKES_ONE_PERCENT
          ? sent - sent / 100
          : sent;
    }

    private void setBlocked(Address who, boolean now) {
      odd.block(who, now);
      if (now) {
        blocked.add(who);
      } else {
        blocked.remove(who);
      }
    }

    private long balance(Address owner, Address asset) {
      return balances.getOrDefault(List.of(owner, asset), 0L);
    }

    private void add(Address owner, Address asset, long amount) {
      balances.merge(List.of(owner, asset), amount, Long::sum);
    }

    private Address anyAsset() {
      return oneOf(List.of(odd.address(), odd.address(), odd.address(), odd.address(), token, ETH));
    }

    private <T> T oneOf(List<T> choices) {
      return choices.get(dice.nextInt(choices.size()));
    }
  }
}
