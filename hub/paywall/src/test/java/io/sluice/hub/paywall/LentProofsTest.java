package io.sluice.hub.paywall;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.api.Request;
import io.sluice.api.paywall.ProofUse;
import io.sluice.api.paywall.RedeemProof;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.json.MethodSpec;
import io.sluice.hub.time.Scheduler;
import io.sluice.hub.time.StoppedTime;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What the paywall tells its node of a loan, and when, also while the node does not answer. */
class LentProofsTest {
  private static final String REDEEM = "paywall_redeem";
  private static final String CONFIRM = "paywall_confirm";
  private static final String RELEASE = "paywall_release";
  private static final RedeemProof PROOF =
      new RedeemProof(
          "/",
          Amount.of(1),
          Address.ZERO,
          new Secret(Bytes32.ZERO),
          Bytes32.ZERO,
          new PaymentId("request"));

  private final StoppedTime time = new StoppedTime();
  private final UnreliableNode node = new UnreliableNode();
  private final LentProofs loans = new LentProofs(node, new Scheduler(time));

  @Test
  void aLoanIsRenewedUntilItsFirstEnding() {
    LentProofs.Loan loan = loans.borrow(PROOF).join();
    time.advance(Duration.ofSeconds(10));

    assertThat(loan.releaseUnused()).isCompleted();
    assertThat(loan.spend()).isCompleted();
    time.advance(Duration.ofMinutes(1));

    assertThat(node.calls).containsExactly(REDEEM, REDEEM, REDEEM, RELEASE);
    assertThat(time.timers()).isZero();
  }

  @Test
  void aSpentProofIsRefusedUntilTheNodeHasTakenItsConfirmation() {
    LentProofs.Loan loan = loans.borrow(PROOF).join();
    node.away = true;

    assertThat(loan.spend()).isCompleted();
    time.advance(Duration.ofSeconds(5));
    node.away = false;
    assertThat(loans.borrow(PROOF)).isCompletedExceptionally();
    time.advance(Duration.ofMinutes(1));

    assertThat(node.calls).containsExactly(REDEEM, CONFIRM, CONFIRM, CONFIRM);
    assertThat(loans.borrow(PROOF)).isCompleted();
  }

  @Test
  void aProofThatMayHaveBeenLentIsReleased() {
    node.away = true;

    assertThat(loans.borrow(PROOF)).isCompletedExceptionally();

    assertThat(node.calls).containsExactly(REDEEM, RELEASE);
  }

  @Test
  void aClosedPaywallLetsItsLoansRunOut() {
    loans.borrow(PROOF).join();

    loans.close();
    time.advance(Duration.ofMinutes(1));

    assertThat(node.calls).containsExactly(REDEEM);
    assertThat(time.timers()).isZero();
  }

  private static final class UnreliableNode implements ApiClient {
    final List<String> calls = new ArrayList<>();
    boolean away;

    @Override
    @SuppressWarnings("unchecked") // Only the result of a redemption is read.
    public <R> CompletableFuture<R> callAsync(Request<R> request) {
      calls.add(MethodSpec.of(request).name());
      return away
          ? CompletableFuture.failedFuture(Reason.TIMED_OUT.exception("no answer"))
          : CompletableFuture.completedFuture((R) new ProofUse(1, false));
    }
  }
}
