package io.sluice.hub.chain.ledger;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.util.List;
import org.web3j.abi.FunctionEncoder;
import org.web3j.abi.TypeReference;
import org.web3j.abi.datatypes.Bool;
import org.web3j.abi.datatypes.DynamicArray;
import org.web3j.abi.datatypes.Function;
import org.web3j.abi.datatypes.Type;
import org.web3j.abi.datatypes.Utf8String;
import org.web3j.abi.datatypes.generated.Uint120;
import org.web3j.abi.datatypes.generated.Uint128;
import org.web3j.abi.datatypes.generated.Uint256;
import org.web3j.abi.datatypes.generated.Uint32;
import org.web3j.abi.datatypes.generated.Uint64;
import org.web3j.abi.datatypes.generated.Uint8;
import org.web3j.utils.Numeric;

/** Solidity's types, and the protocol's values as arguments of a contract's function. */
final class Abi {
  static final TypeReference<?> ADDRESS =
      TypeReference.create(org.web3j.abi.datatypes.Address.class);
  static final TypeReference<?> BOOL = TypeReference.create(Bool.class);
  static final TypeReference<?> BYTES32 =
      TypeReference.create(org.web3j.abi.datatypes.generated.Bytes32.class);
  static final TypeReference<?> STRING = TypeReference.create(Utf8String.class);
  static final TypeReference<?> UINT8 = TypeReference.create(Uint8.class);
  static final TypeReference<?> UINT32 = TypeReference.create(Uint32.class);
  static final TypeReference<?> UINT64 = TypeReference.create(Uint64.class);
  static final TypeReference<?> UINT120 = TypeReference.create(Uint120.class);
  static final TypeReference<?> UINT128 = TypeReference.create(Uint128.class);
  static final TypeReference<?> UINT256 = TypeReference.create(Uint256.class);
  static final TypeReference<?> INDEXED_ADDRESS =
      TypeReference.create(org.web3j.abi.datatypes.Address.class, true);
  static final TypeReference<?> INDEXED_BYTES32 =
      TypeReference.create(org.web3j.abi.datatypes.generated.Bytes32.class, true);

  private Abi() {}

  /** A transaction's data. The types of the arguments are part of the function's selector. */
  static Bytes call(String function, Type<?>... arguments) {
    String data = FunctionEncoder.encode(new Function(function, List.of(arguments), List.of()));
    return Bytes.of(Numeric.hexStringToByteArray(data));
  }

  static org.web3j.abi.datatypes.Address address(Address address) {
    return new org.web3j.abi.datatypes.Address(new BigInteger(1, address.toBytes()));
  }

  static Type<?> addresses(List<Address> addresses) {
    return new DynamicArray<>(
        org.web3j.abi.datatypes.Address.class, addresses.stream().map(Abi::address).toList());
  }

  static org.web3j.abi.datatypes.generated.Bytes32 word(Bytes32 word) {
    return new org.web3j.abi.datatypes.generated.Bytes32(word.toBytes());
  }

  static Type<?> words(List<Bytes32> words) {
    return new DynamicArray<>(
        org.web3j.abi.datatypes.generated.Bytes32.class, words.stream().map(Abi::word).toList());
  }

  /** Takes the number as unsigned. */
  static Uint64 uint64(long number) {
    return new Uint64(new BigInteger(Long.toUnsignedString(number)));
  }

  static Uint128 uint128(Amount amount) {
    return new Uint128(amount.units());
  }
}
