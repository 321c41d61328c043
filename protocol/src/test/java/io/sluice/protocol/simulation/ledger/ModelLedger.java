package io.sluice.protocol.simulation.ledger;

import static io.sluice.protocol.simulation.ledger.Reverted.require;

import io.sluice.protocol.chain.ChainEvent;
import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Reveal;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.simulation.audit.Auditor;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Ledger.sol, call for call, with well-behaved tokens. It checks real signatures. */
public final class ModelLedger {
  private static final int DEPOSIT_BITS = 120;

  private final Auditor auditor;
  private final Map<ChannelId, State> states = new HashMap<>();
  private final Map<LockHash, Reveal> reveals = new HashMap<>();

  private static final class State {
    final Map<Address, Account> accounts = new HashMap<>();
    @Nullable Instant deadline;
    boolean concluded;
    @Nullable Half alice;
    @Nullable Half bob;

    boolean isOpen() {
      return deadline == null && !concluded;
    }

    boolean isPaidOut() {
      return accounts.values().stream().allMatch(account -> account.paidOut);
    }
  }

  public ModelLedger(Auditor auditor) {
    this.auditor = auditor;
  }

  public Optional<Reveal> revealOf(LockHash hash) {
    return Optional.ofNullable(reveals.get(hash));
  }

  public boolean holdsNothingOf(ChannelParams params) {
    return stateOf(params).isPaidOut();
  }

  /** Runs a call in a block, and returns the error if it reverts. */
  public Optional<String> execute(Address sender, LedgerCall call, Block block) {
    try {
      if (call instanceof LedgerCall.Deposit deposit) {
        deposit(deposit, block);
      } else if (call instanceof LedgerCall.Withdraw withdraw) {
        withdraw(withdraw, block);
      } else if (call instanceof LedgerCall.RevealSecrets reveal) {
        reveal.secrets().forEach(secret -> reveal(sender, secret, block));
      } else if (call instanceof LedgerCall.Dispute dispute) {
        dispute(sender, dispute, block);
      } else if (call instanceof LedgerCall.Settle settle) {
        settle(settle, block);
      } else {
        close((LedgerCall.Close) call, block);
      }
      return Optional.empty();
    } catch (Reverted reverted) {
      return Optional.of(reverted.getMessage());
    }
  }

  private void reveal(Address sender, Secret secret, Block block) {
    reveals.putIfAbsent(secret.hash(), new Reveal(secret, block.time()));
    auditor.revealed(sender, secret.hash());
  }

  private void deposit(LedgerCall.Deposit call, Block block) {
    State state = stateOf(call.params());
    int side = sideOf(call.params(), call.party());
    require(state.isOpen(), "NotOpen");
    require(!call.amount().isZero(), "NothingArrived");
    Account account = state.accounts.getOrDefault(call.asset(), new Account());
    BigInteger total = account.deposited[side].add(call.amount().units());
    require(total.bitLength() <= DEPOSIT_BITS, "DepositTooLarge");
    account.deposited[side] = total;
    state.accounts.put(call.asset(), account);
    auditor.transferred(call.party(), call.asset(), call.amount().units().negate());
    block
        .events()
        .add(
            new ChainEvent.Deposited(
                call.params().id(), call.party(), call.asset(), new Amount(total)));
  }

  private void withdraw(LedgerCall.Withdraw call, Block block) {
    ChannelParams params = call.params();
    Withdrawal order = call.withdrawal();
    require(stateOf(params).isOpen(), "NotOpen");
    int side = sideOf(params, order.payer());
    requireCoSigned(params, call.half(), order.payer());
    requireBy(call.signature(), order.payer(), params.digestOf(order));
    BigInteger amount = order.toTotal().units().subtract(order.fromTotal().units());
    require(
        amount.signum() > 0
            && !order.toTotal().exceeds(call.half().half().total(order.asset()).withdrawn()),
        "BadWithdrawal");
    require(order.fee().units().compareTo(amount) <= 0, "BadWithdrawal");
    require(
        !order.recipient().isZero() && !order.recipient().equals(params.ledger().contract()),
        "BadRecipient");
    Account account = stateOf(params).accounts.getOrDefault(order.asset(), new Account());
    require(account.withdrawn[side].equals(order.fromTotal().units()), "WithdrawalOutOfOrder");
    require(amount.compareTo(account.holdings()) <= 0, "ExceedsHoldings");
    account.withdrawn[side] = order.toTotal().units();
    block
        .events()
        .add(
            new ChainEvent.Withdrawn(
                params.id(), order.payer(), order.asset(), order.toTotal(), transactionIn(block)));
    auditor.transferred(order.recipient(), order.asset(), amount.subtract(order.fee().units()));
    auditor.transferred(
        (side == 0 ? params.bob() : params.alice()).payout(), order.asset(), order.fee().units());
  }

  private void dispute(Address sender, LedgerCall.Dispute call, Block block) {
    ChannelParams params = call.params();
    State state = stateOf(params);
    boolean starts = state.isOpen();
    if (starts) {
      // Nobody here acts for another, so no call carries a signed request.
      sideOf(params, sender);
    } else {
      require(!state.concluded && block.time().isBefore(state.deadline), "DisputeOver");
    }
    boolean takesAlice = starts || call.aliceHalf().version() > state.alice.version();
    boolean takesBob = starts || call.bobHalf().version() > state.bob.version();
    require(takesAlice || takesBob, "NothingNewer");
    Half alice =
        takesAlice
            ? requireCoSigned(params, call.aliceHalf(), params.alice().signer())
            : state.alice;
    Half bob =
        takesBob ? requireCoSigned(params, call.bobHalf(), params.bob().signer()) : state.bob;
    state.alice = alice;
    state.bob = bob;
    if (starts) {
      state.deadline = block.time().plus(params.disputeTimeout());
    }
    auditor.disputed();
    block.events().add(new ChainEvent.Disputed(params.id(), state.deadline, alice, bob));
  }

  private void settle(LedgerCall.Settle call, Block block) {
    State state = stateOf(call.params());
    require(!state.isOpen(), "NotDisputed");
    require(state.concluded || !block.time().isBefore(state.deadline), "DisputeNotOver");
    requireHeld(state, call.aliceHalf(), call.bobHalf());
    conclude(call.params(), call.aliceHalf(), call.bobHalf(), call.assets(), block);
  }

  private void close(LedgerCall.Close call, Block block) {
    ChannelParams params = call.params();
    require(
        call.aliceHalf().locks().isEmpty() && call.bobHalf().locks().isEmpty(), "CloseWithLocks");
    requireWellFormed(call.aliceHalf(), params.alice().signer());
    requireWellFormed(call.bobHalf(), params.bob().signer());
    Bytes32 digest = params.closeDigest(call.aliceHalf(), call.bobHalf());
    requireBy(call.aliceSignature(), params.alice().signer(), digest);
    requireBy(call.bobSignature(), params.bob().signer(), digest);
    State state = stateOf(params);
    if (state.concluded) {
      requireHeld(state, call.aliceHalf(), call.bobHalf());
    }
    conclude(params, call.aliceHalf(), call.bobHalf(), call.assets(), block);
    state.alice = call.aliceHalf();
    state.bob = call.bobHalf();
  }

  private void conclude(
      ChannelParams params, Half alice, Half bob, List<Address> assets, Block block) {
    Stream.concat(alice.locks().stream(), bob.locks().stream())
        .forEach(
            lock -> require(pays(lock) || !block.time().isBefore(lock.expiry()), "LockStillOpen"));
    State state = stateOf(params);
    if (!state.concluded) {
      state.concluded = true;
      block.events().add(new ChainEvent.Concluded(params.id(), transactionIn(block)));
    }
    for (Address asset : assets) {
      Account account = state.accounts.get(asset);
      if (account != null && !account.paidOut) {
        account.paidOut = true;
        BigInteger toAlice = account.aliceShare(gave(alice, asset), gave(bob, asset));
        BigInteger toBob = account.holdings().subtract(toAlice);
        block
            .events()
            .add(
                new ChainEvent.PaidOut(
                    params.id(),
                    asset,
                    new Amount(toAlice),
                    new Amount(toBob),
                    transactionIn(block)));
        auditor.transferred(params.alice().payout(), asset, toAlice);
        auditor.transferred(params.bob().payout(), asset, toBob);
      }
    }
  }

  private BigInteger gave(Half half, Address asset) {
    return half.locks().stream()
        .filter(lock -> lock.asset().equals(asset) && pays(lock))
        .map(lock -> lock.amount().units())
        .reduce(half.total(asset).paid().units(), BigInteger::add);
  }

  private boolean pays(Lock lock) {
    return revealOf(lock.hash())
        .filter(reveal -> reveal.time().isBefore(lock.expiry()))
        .isPresent();
  }

  private State stateOf(ChannelParams params) {
    return states.computeIfAbsent(params.id(), id -> new State());
  }

  private static void requireHeld(State state, Half alice, Half bob) {
    require(!state.concluded || !state.isPaidOut(), "FullyPaidOut");
    require(alice.equals(state.alice) && bob.equals(state.bob), "WrongHalves");
  }

  private static Half requireCoSigned(ChannelParams params, SignedHalf signed, Address payer) {
    requireWellFormed(signed.half(), payer);
    if (signed.version() != 0) {
      Bytes32 digest = params.digestOf(signed.half());
      requireBy(signed.payerSignature(), payer, digest);
      requireBy(signed.payeeSignature(), params.counterpartyOf(payer), digest);
    }
    return signed.half();
  }

  private static void requireWellFormed(Half half, Address payer) {
    require(half.payer().equals(payer), "WrongPayer");
    require(
        half.version() == 0
            ? half.equals(Half.empty(payer))
            : half.totals().size() <= 16 && half.locks().size() <= 512,
        "MalformedHalf");
  }

  private static void requireBy(Signature signature, Address signer, Bytes32 digest) {
    require(signature.recoveryId(digest, signer).isPresent(), "BadSignature");
  }

  private static int sideOf(ChannelParams params, Address party) {
    require(params.isAlice(party) || params.bob().signer().equals(party), "NotAParty");
    return params.isAlice(party) ? 0 : 1;
  }

  private static Bytes32 transactionIn(Block block) {
    return new Bytes32(0, 0, block.number(), block.events().size());
  }
}
