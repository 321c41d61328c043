package io.sluice.hub.chain.ledger;

import static io.sluice.hub.chain.ledger.Abi.address;

import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Denomination;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.web3j.abi.TypeReference;
import org.web3j.abi.datatypes.Utf8String;
import org.web3j.abi.datatypes.generated.Uint256;

/** Reads and moves ERC-20 tokens, and the native coin, which is the zero address. */
public final class TokenContracts {
  private final EthClient eth;

  public TokenContracts(EthClient eth) {
    this.eth = eth;
  }

  public static ContractCall transfer(Address asset, Amount amount, Address recipient) {
    return asset.isZero()
        ? new ContractCall(recipient, amount.units(), Bytes.EMPTY)
        : ContractCall.to(
            asset, Abi.call("transfer", address(recipient), new Uint256(amount.units())));
  }

  public static ContractCall approve(Address token, Address spender, BigInteger amount) {
    return ContractCall.to(token, Abi.call("approve", address(spender), new Uint256(amount)));
  }

  /** Only the test token lets anyone do this. */
  public static ContractCall mint(Address token, Amount amount, Address recipient) {
    return ContractCall.to(
        token, Abi.call("mint", address(recipient), new Uint256(amount.units())));
  }

  public BigInteger balance(Address asset, Address owner, Block at) {
    return asset.isZero()
        ? eth.balance(owner, at)
        : number(asset, Abi.call("balanceOf", address(owner)), Abi.UINT256, at)
            .orElseThrow(() -> notAToken(asset));
  }

  public BigInteger allowance(Address token, Address owner, Address spender, Block at) {
    return number(token, Abi.call("allowance", address(owner), address(spender)), Abi.UINT256, at)
        .orElseThrow(() -> notAToken(token));
  }

  /** A token's own symbol and decimals. */
  public Denomination denomination(Address token, Block at) {
    String symbol = symbol(token, at).orElse(null);
    BigInteger decimals = decimals(token, at).orElse(null);
    if (symbol == null || decimals == null) {
      throw Reason.UNKNOWN_ASSET.exception(
          token + " does not answer as an ERC-20 token on chain " + eth.chainId());
    }
    try {
      return new Denomination(symbol, decimals.intValueExact());
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw Reason.UNKNOWN_ASSET.exception(token + " cannot be carried: " + e.getMessage());
    }
  }

  public Optional<BigInteger> decimals(Address token, Block at) {
    return number(token, Abi.call("decimals"), Abi.UINT8, at);
  }

  public Optional<String> symbol(Address token, Block at) {
    Bytes result = view(token, Abi.call("symbol"), at);
    if (result.length() == Bytes32.LENGTH) {
      // Some early tokens return one padded word.
      return Optional.of(new String(result.toBytes(), StandardCharsets.UTF_8).replace("\0", ""));
    }
    return AbiValues.decode(result, List.of(Abi.STRING))
        .map(values -> values.get(0, Utf8String.class).getValue());
  }

  /** The token's own EIP-712 domain. USDC's name and version differ from chain to chain. */
  public Optional<Domain> domain(Address token, Block at) {
    return AbiValues.decode(view(token, Abi.call("DOMAIN_SEPARATOR"), at), List.of(Abi.BYTES32))
        .map(values -> new Domain(values.word(0)));
  }

  /** Empty for a token without EIP-3009. */
  public Optional<Boolean> isAuthorizationUsed(
      Address token, Address owner, Bytes32 nonce, Block at) {
    return number(
            token, Abi.call("authorizationState", address(owner), Abi.word(nonce)), Abi.UINT256, at)
        .map(state -> state.signum() != 0);
  }

  /** Some tokens report a failure by returning false, and some return nothing on success. */
  public boolean returnsFalse(Address from, ContractCall call, Block at) {
    return eth.call(from, call, at).equals(Bytes.of(Bytes32.ZERO.toBytes()));
  }

  private Optional<BigInteger> number(Address token, Bytes call, TypeReference<?> type, Block at) {
    return AbiValues.decode(view(token, call, at), List.of(type)).map(values -> values.number(0));
  }

  private Bytes view(Address token, Bytes call, Block at) {
    try {
      return eth.call(Address.ZERO, ContractCall.to(token, call), at);
    } catch (ProviderException e) {
      if (e.kind() == ProviderException.Kind.REVERTED) {
        return Bytes.EMPTY;
      }
      throw e;
    }
  }

  private static RefusedException notAToken(Address asset) {
    return Reason.UNKNOWN_ASSET.exception(asset + " does not answer as an ERC-20 token");
  }
}
