package io.sluice.hub.methods;

import static java.util.Objects.requireNonNullElse;

import io.sluice.api.MovesFunds;
import io.sluice.hub.chain.Chain;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.history.OwnPayment;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.TimedIds;
import io.sluice.persistence.history.SearchText;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.payment.PayLimits;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.PaymentId;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Rules for the parameters that several methods share. Each error names its field. */
final class Parameters {
  private static final int DEFAULT_PAGE = 100;

  private Parameters() {}

  /** The chain that a call names. A node with only one needs no {@code chainId}. */
  static Chain chain(Chains chains, @Nullable Long chainId) {
    return chain(chains, chainId, "chainId");
  }

  static Chain chain(Chains chains, @Nullable Long chainId, String field) {
    if (chainId != null) {
      return chains.get(chainId);
    } else if (chains.all().size() == 1) {
      return chains.all().get(0);
    }
    throw Errors.invalid(field, "required");
  }

  /** The asset that a call names, which the node must carry on that chain. */
  static Asset asset(Chains chains, Chain chain, Address assetId) {
    Asset asset = new Asset(chain.config().ledger(), assetId);
    chains.asset(asset);
    return asset;
  }

  static Asset asset(Chains chains, @Nullable Long chainId, Address assetId) {
    return asset(chains, chain(chains, chainId), assetId);
  }

  static Address payable(String field, Address address, Predicate<Address> canPay) {
    if (!canPay.test(address)) {
      throw Errors.invalid(field, "funds sent to this address would be lost");
    }
    return address;
  }

  /**
   * An exchange needs {@code maxAmount}: no default can stand in for a rate that the payer accepts.
   */
  static PayLimits limits(
      Asset from, Asset to, @Nullable Amount maxFee, @Nullable Amount maxAmount) {
    if (!from.equals(to) && maxAmount == null) {
      throw Errors.invalid(
          "maxAmount", "required when the payee gets another asset: the most to pay, in your own");
    }
    if (!from.equals(to) && maxFee != null) {
      throw Errors.invalid("maxFee", "cannot go with an exchange, where maxAmount covers the fees");
    }
    return new PayLimits(from, maxFee, maxAmount);
  }

  static int limit(@Nullable Integer limit) {
    return requireNonNullElse(limit, DEFAULT_PAGE);
  }

  /** Null if there is nothing to look for. */
  static @Nullable SearchText search(@Nullable String text) {
    return text == null || text.isBlank() ? null : Errors.parse("search", text, SearchText::new);
  }

  static String memo(@Nullable String memo) {
    return memo == null ? "" : Errors.parse("memo", memo, InvoiceTerms::checkMemo);
  }

  /** The caller's idempotency key, which must not be one of the node's own. */
  static @Nullable PaymentId givenId(MovesFunds<?> request) {
    PaymentId id = request.paymentId();
    return id == null ? null : Errors.parse("paymentId", id.value(), OwnPayment::callersId);
  }

  /** The caller's idempotency key, or a new one. */
  static PaymentId paymentId(MovesFunds<?> request) {
    return Objects.requireNonNullElseGet(givenId(request), TimedIds::next);
  }

  static <T> boolean allows(@Nullable T filter, T value) {
    return filter == null || filter.equals(value);
  }
}
