package io.sluice;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.sluice.api.channel.DepositToChannel;
import io.sluice.hub.json.Errors;
import io.sluice.hub.payment.TimedIds;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns the arguments of a {@link Peer}'s short forms into those of the API. */
final class Arguments {
  private Arguments() {}

  /** With none, the peer makes one up. */
  static CompletableFuture<PaymentId> idOf(@Nullable String paymentId) {
    return paymentId == null
        ? completedFuture(TimedIds.next())
        : parse("paymentId", paymentId, text -> new PaymentId(Pasted.key(text)));
  }

  /** A malformed argument fails the future, as it does in a call from outside. */
  static <T> CompletableFuture<T> parse(
      String field, @Nullable String text, Function<String, T> parser) {
    return text == null
        ? failedFuture(Errors.invalid(field, "required"))
        : completedFuture(text).thenApply(given -> Errors.parse(field, given, parser));
  }

  static DepositToChannel depositOf(Channel channel, Money amount) {
    return new DepositToChannel(idFor(channel, amount), amount.token()).withAmount(amount.amount());
  }

  static ChannelId idFor(Channel channel, Money amount) {
    if (channel.chainId() != amount.chainId()) {
      throw new IllegalArgumentException(
          "the channel is on chain "
              + channel.chainId()
              + ", and the amount on "
              + amount.chainId());
    }
    return channel.info().channelAddress();
  }

  /** For an address, id or hash, which may have been pasted. */
  static <T> CompletableFuture<T> parseHex(
      String field, @Nullable String text, Function<String, T> parser) {
    return parse(field, text, parser.compose(Pasted::hex));
  }
}
