package io.sluice.persistence.journal;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.sluice.persistence.journal.proto.Stored;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Secret;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Single values to and from protobuf fields. An absent optional value is empty. */
public final class Fields {
  public static final Stored.Nothing NOTHING = Stored.Nothing.getDefaultInstance();

  private Fields() {}

  /** The array must be the caller's own copy. */
  public static ByteString wrap(byte[] bytes) {
    return UnsafeByteOperations.unsafeWrap(bytes);
  }

  public static ByteString bytes(Address address) {
    return wrap(address.toBytes());
  }

  public static ByteString bytes(Amount amount) {
    return wrap(amount.toBytes());
  }

  public static ByteString bytes(ChannelId id) {
    return bytes(id.value());
  }

  public static ByteString bytes(@Nullable Bytes32 word) {
    return word == null ? ByteString.EMPTY : wrap(word.toBytes());
  }

  public static ByteString bytes(@Nullable Secret secret) {
    return secret == null ? ByteString.EMPTY : bytes(secret.value());
  }

  public static ByteString bytes(@Nullable Signature signature) {
    return signature == null ? ByteString.EMPTY : wrap(signature.toBytes());
  }

  public static Address address(ByteString field) {
    return Address.of(field.toByteArray());
  }

  public static Amount amount(ByteString field) {
    return Amount.fromBytes(field.toByteArray());
  }

  public static Bytes32 word(ByteString field) {
    return Bytes32.of(field.toByteArray());
  }

  public static ChannelId channelId(ByteString field) {
    return new ChannelId(word(field));
  }

  public static Secret secret(ByteString field) {
    return new Secret(word(field));
  }

  public static Signature signature(ByteString field) {
    return Signature.of(field.toByteArray());
  }

  public static <T> @Nullable T optional(ByteString field, Function<ByteString, T> reader) {
    return field.isEmpty() ? null : reader.apply(field);
  }

  public static <A, B> List<B> each(Collection<A> values, Function<A, B> convert) {
    List<B> converted = new ArrayList<>(values.size());
    for (A value : values) {
      converted.add(convert.apply(value));
    }
    return Collections.unmodifiableList(converted);
  }

  public static Stored.Failure write(Failure failure) {
    return Stored.Failure.newBuilder()
        .setReason(failure.reason().number())
        .setDetail(failure.detail())
        .setNode(failure.node() == null ? ByteString.EMPTY : bytes(failure.node()))
        .build();
  }

  public static Failure read(Stored.Failure stored) {
    return new Failure(
        Reason.ofNumber(stored.getReason()),
        stored.getDetail(),
        optional(stored.getNode(), Fields::address));
  }

  public static Stored.AssetAmount write(Address asset, Amount amount) {
    return Stored.AssetAmount.newBuilder().setAsset(bytes(asset)).setAmount(bytes(amount)).build();
  }

  /** Skipping a fact that we do not understand could lose money, so reading stops. */
  public static IllegalArgumentException unknown(String what) {
    return new IllegalArgumentException("it holds a kind of " + what + " from a later release");
  }
}
