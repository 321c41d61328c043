package io.sluice.hub.chain.ledger;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.web3j.abi.FunctionReturnDecoder;
import org.web3j.abi.TypeReference;
import org.web3j.abi.Utils;
import org.web3j.abi.datatypes.BytesType;
import org.web3j.abi.datatypes.NumericType;

/** What a view returned, or the data of a log. Its values are read by their position. */
final class AbiValues {
  private final List<?> values;

  private AbiValues(List<?> values) {
    this.values = values;
  }

  /** Empty if the bytes are not of these types. A struct of fixed size counts as its members. */
  static Optional<AbiValues> decode(Bytes data, List<? extends TypeReference<?>> types) {
    try {
      List<?> values =
          FunctionReturnDecoder.decode(data.toString(), Utils.convert(List.copyOf(types)));
      return values.size() == types.size() ? Optional.of(new AbiValues(values)) : Optional.empty();
    } catch (RuntimeException malformed) {
      return Optional.empty();
    }
  }

  <T> T get(int position, Class<T> type) {
    return type.cast(values.get(position));
  }

  BigInteger number(int position) {
    return get(position, NumericType.class).getValue();
  }

  long exactLong(int position) {
    return number(position).longValueExact();
  }

  Amount amount(int position) {
    return new Amount(number(position));
  }

  Address address(int position) {
    return Address.parse(get(position, org.web3j.abi.datatypes.Address.class).getValue());
  }

  Bytes32 word(int position) {
    return Bytes32.of(get(position, BytesType.class).getValue());
  }
}
