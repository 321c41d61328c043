package io.sluice.wire.codec;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.wire.schema.Schema;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * The values that messages are made of. Reading a bad one throws {@link IllegalArgumentException}.
 */
final class Values {
  private static final long MAX_UINT32 = 0xffff_ffffL;

  private Values() {}

  static ByteString write(Address address) {
    return own(address.toBytes());
  }

  static Address address(ByteString bytes) {
    return Address.of(bytes.toByteArray());
  }

  static ByteString write(Bytes32 word) {
    return own(word.toBytes());
  }

  static Bytes32 word(ByteString bytes) {
    return Bytes32.of(bytes.toByteArray());
  }

  static ByteString write(Amount amount) {
    return own(amount.toBytes());
  }

  static Amount amount(ByteString bytes) {
    return Amount.fromBytes(bytes.toByteArray());
  }

  static ByteString write(Signature signature) {
    return own(signature.toBytes());
  }

  static Signature signature(ByteString bytes) {
    return Signature.of(bytes.toByteArray());
  }

  static ByteString write(PublicKey key) {
    return own(key.toBytes());
  }

  static PublicKey key(ByteString bytes) {
    return PublicKey.of(bytes.toByteArray());
  }

  static ByteString write(Bytes opaque) {
    return own(opaque.toBytes());
  }

  /** Whole seconds, rounded down. */
  static int write(Duration duration) {
    if (duration.isNegative() || duration.toSeconds() > MAX_UINT32) {
      throw new IllegalArgumentException("a duration must fit in 32 bits of seconds");
    }
    return (int) duration.toSeconds();
  }

  static Duration duration(int seconds) {
    return Duration.ofSeconds(Integer.toUnsignedLong(seconds));
  }

  static Schema.Failure write(Failure failure) {
    return Schema.Failure.newBuilder()
        .setReason(failure.reason().number())
        .setDetail(failure.detail())
        .setNode(failure.node() == null ? ByteString.EMPTY : write(failure.node()))
        .build();
  }

  /**
   * Reads a failure, which must be present. Any other absent message is noticed by a field of the
   * wrong length.
   */
  static Failure failure(boolean present, Schema.Failure in) {
    if (!present) {
      throw new IllegalArgumentException("the failure is missing");
    }
    return new Failure(
        Reason.ofNumber(in.getReason()),
        in.getDetail(),
        in.getNode().isEmpty() ? null : address(in.getNode()));
  }

  static Schema.Ledger write(LedgerId ledger) {
    return Schema.Ledger.newBuilder()
        .setChainId(ledger.chainId())
        .setContract(write(ledger.contract()))
        .build();
  }

  static LedgerId ledger(Schema.Ledger in) {
    return new LedgerId(uint63(in.getChainId()), address(in.getContract()));
  }

  static Schema.Asset write(Asset asset) {
    return Schema.Asset.newBuilder()
        .setLedger(write(asset.ledger()))
        .setToken(write(asset.token()))
        .build();
  }

  static Asset asset(Schema.Asset in) {
    return new Asset(ledger(in.getLedger()), address(in.getToken()));
  }

  /** A uint64 with its top bit set would be a negative long, and pass for a small number. */
  static long uint63(long value) {
    if (value < 0) {
      throw new IllegalArgumentException("a number must be below 2^63");
    }
    return value;
  }

  static <S, T> List<T> list(String name, int most, List<S> items, Function<S, T> read) {
    if (items.size() > most) {
      throw new IllegalArgumentException("at most " + most + " " + name + " are allowed");
    }
    List<T> values = new ArrayList<>(items.size());
    for (S item : items) {
      values.add(read.apply(item));
    }
    return List.copyOf(values);
  }

  /** Spares a copy of an array that nobody else holds. */
  private static ByteString own(byte[] fresh) {
    return UnsafeByteOperations.unsafeWrap(fresh);
  }
}
