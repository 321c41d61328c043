package io.sluice.hub.chain.ledger;

import static io.sluice.hub.chain.ledger.Abi.address;
import static io.sluice.hub.chain.ledger.Abi.word;

import io.sluice.hub.chain.contract.DepositFactoryCode;
import io.sluice.hub.chain.rpc.Block;
import io.sluice.hub.chain.rpc.ContractCall;
import io.sluice.hub.chain.rpc.EthClient;
import io.sluice.protocol.gasless.DepositJob;
import io.sluice.protocol.ledger.Authorization;
import io.sluice.protocol.ledger.DepositTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.web3j.abi.TypeEncoder;
import org.web3j.abi.datatypes.StaticStruct;
import org.web3j.abi.datatypes.Type;
import org.web3j.abi.datatypes.generated.Uint256;
import org.web3j.abi.datatypes.generated.Uint8;
import org.web3j.crypto.ContractUtils;

/**
 * The contract beside a ledger that makes its deposit addresses. Addresses are worked out here and
 * never asked of a provider, which could name its own.
 */
public final class DepositFactoryCalls {
  /** The creation code of an ERC-1167 proxy, on either side of its target. */
  private static final String PROXY_START = "3d602d80600a3d3981f3363d3d373d3d3d363d73";

  private static final String PROXY_END = "5af43d82803e903d91602b57fd5bf3";

  private final String creationCode;
  private final Address factory;
  private final byte[] proxyCode;

  public DepositFactoryCalls(Address ledger) {
    creationCode = DepositFactoryCode.CREATION + TypeEncoder.encode(address(ledger));
    factory = Create2.addressOf(creationCode);
    byte[] forwarder = ContractUtils.generateContractAddress(factory.toBytes(), BigInteger.ONE);
    proxyCode = hex(PROXY_START + HexFormat.of().formatHex(forwarder) + PROXY_END);
  }

  /** It follows from the ledger's address and the code, whoever deploys it. */
  public Address factory() {
    return factory;
  }

  public ContractCall deployment() {
    return Create2.deployment(creationCode);
  }

  public boolean isDeployed(EthClient eth, Block at) {
    return eth.code(factory, at).toString().equals(DepositFactoryCode.RUNTIME);
  }

  public Address addressOf(DepositTerms terms) {
    byte[] salt = Hashes.keccak(hex(TypeEncoder.encode(struct(terms)))).toBytes();
    return Address.of(
        ContractUtils.generateCreate2ContractAddress(factory.toBytes(), salt, proxyCode));
  }

  /** Moves in what the address holds, after it has used the authorisation, if there is one. */
  public ContractCall deposit(DepositTerms terms, @Nullable Authorization signed) {
    if (signed == null) {
      return call("deposit", struct(terms));
    }
    return call(
        "depositWithAuthorization",
        struct(terms),
        new StaticStruct(
            address(signed.from()),
            new Uint8(signed.oddY() ? 28 : 27),
            new Uint256(signed.value().units()),
            new Uint256(signed.validBefore().getEpochSecond()),
            word(signed.nonce()),
            word(signed.signature().r()),
            word(signed.signature().s())));
  }

  public ContractCall refund(DepositTerms terms, Address asset, Address recipient) {
    return call("refund", struct(terms), address(asset), address(recipient));
  }

  /** One request, however many there are. */
  public List<Amount> balances(EthClient eth, List<DepositJob.Holding> holdings) {
    byte[] answer =
        eth.callAtHead(
                call(
                    "balancesOf",
                    Abi.addresses(holdings.stream().map(DepositJob.Holding::token).toList()),
                    Abi.addresses(holdings.stream().map(DepositJob.Holding::holder).toList())))
            .toBytes();
    // The array's offset and its length come first.
    if (answer.length != (2 + holdings.size()) * Bytes32.LENGTH) {
      throw eth.distrust("has no deposit factory at " + factory);
    }
    return IntStream.range(2, 2 + holdings.size())
        .mapToObj(
            i -> Amount.clamped(new BigInteger(1, answer, i * Bytes32.LENGTH, Bytes32.LENGTH)))
        .toList();
  }

  private ContractCall call(String function, Type<?>... arguments) {
    return ContractCall.to(factory, Abi.call(function, arguments));
  }

  private static StaticStruct struct(DepositTerms terms) {
    return new StaticStruct(
        LedgerCalls.channel(terms.channel()),
        address(terms.party()),
        address(terms.token()),
        Abi.uint128(terms.fee()));
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }
}
