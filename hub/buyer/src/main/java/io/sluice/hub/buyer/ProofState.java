package io.sluice.hub.buyer;

import io.sluice.hub.x402.SettleResponse;
import io.sluice.hub.x402.X402;
import java.net.http.HttpHeaders;
import java.net.http.HttpResponse;
import java.util.Optional;

/** What the answer to a paid request says of its proof. */
enum ProofState {
  /** The seller has given a receipt. */
  SPENT,
  /** The seller refused the proof for this request, or served it without a receipt. */
  USELESS,
  /** The proof is worth another try. If it is not, the seller refuses it next time. */
  GOOD;

  static ProofState after(HttpResponse<?> answer) {
    ProofState last = after(answer.statusCode(), answer.headers());
    if (last == SPENT || answer.previousResponse().isEmpty()) {
      return last;
    }
    // The target of a redirect may be free, or dearer. The answer before it then decides.
    return after(answer.previousResponse().get());
  }

  static ProofState after(int status, HttpHeaders headers) {
    if (outcomeIn(headers).filter(SettleResponse::success).isPresent()) {
      return SPENT;
    }
    return isSaidToBeGood(headers) || (status != X402.PAYMENT_REQUIRED && status / 100 != 2)
        ? GOOD
        : USELESS;
  }

  /** Whether the seller says that the proof is still good. */
  static boolean isSaidToBeGood(HttpHeaders headers) {
    return outcomeIn(headers).filter(SettleResponse::isProofStillGood).isPresent();
  }

  private static Optional<SettleResponse> outcomeIn(HttpHeaders headers) {
    return headers
        .firstValue(X402.RESPONSE)
        .flatMap(header -> X402.decode(header, SettleResponse.class));
  }
}
