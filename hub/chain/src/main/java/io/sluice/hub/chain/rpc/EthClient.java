package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.config.Finality;
import io.sluice.hub.time.Backoff;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.web3j.crypto.ContractUtils;

/**
 * The part of Ethereum's JSON-RPC that a node uses, over cache, retries, failover and a chain id
 * check. It holds no state at any provider, and reads state only at a block named by its hash.
 * Every method blocks, and fails with {@link ProviderException}.
 */
public final class EthClient implements AutoCloseable {
  private static final Pattern ALREADY_KNOWN =
      Pattern.compile(
          "already ?(known|imported|exists)|\\bknown transaction", Pattern.CASE_INSENSITIVE);

  /** A user is waiting, and a provider that works needs no time to name its chain. */
  private static final Duration FIRST_ANSWER_TIMEOUT = Duration.ofSeconds(5);

  private final long chainId;
  private final Providers providers;
  private final CachingRpc rpc;
  private final LongAdder answers = new LongAdder();
  private volatile @Nullable String lastFailure;

  /** The time-out of a request is in real time. The pauses between tries are the scheduler's. */
  public EthClient(List<URI> urls, long chainId, Duration timeout, Scheduler scheduler) {
    this(() -> urls, chainId, timeout, scheduler);
  }

  /** Each request goes to the providers of its moment. */
  public EthClient(Supplier<List<URI>> urls, long chainId, Duration timeout, Scheduler scheduler) {
    this(urls, chainId, timeout, RetryingRpc.IN_A_NODE, scheduler);
  }

  private EthClient(
      Supplier<List<URI>> urls,
      long chainId,
      Duration timeout,
      Backoff whileBusy,
      Scheduler scheduler) {
    this.chainId = chainId;
    this.providers = new Providers(urls, chainId, timeout, scheduler);
    Rpc counted =
        (method, params) -> {
          try {
            JsonNode answer = providers.now().failover().call(method, params);
            answers.increment();
            lastFailure = null;
            return answer;
          } catch (ProviderException e) {
            lastFailure = e.getMessage();
            throw e;
          }
        };
    rpc = new CachingRpc(new RetryingRpc(counted, whileBusy, scheduler));
  }

  /** For a command: connects to whichever chain one provider serves. */
  public static EthClient discover(URI url, Duration timeout, Scheduler scheduler) {
    try (HttpRpc connection = new HttpRpc(new ProviderUrl(url), FIRST_ANSWER_TIMEOUT)) {
      long chainId =
          ResponseParser.number(
              new RetryingRpc(connection, RetryingRpc.IN_A_COMMAND, scheduler)
                  .call("eth_chainId", List.of()));
      return new EthClient(
          () -> List.of(url), chainId, timeout, RetryingRpc.IN_A_COMMAND, scheduler);
    }
  }

  public long chainId() {
    return chainId;
  }

  public int providerCount() {
    return providers.now().urls().size();
  }

  /** How many requests have had a result. It does not block. */
  public long answers() {
    return answers.sum();
  }

  /** Why the newest request that has ended got no result, if it got none. It does not block. */
  public Optional<String> lastFailure() {
    return Optional.ofNullable(lastFailure);
  }

  public Block head() {
    return ask(ResponseParser::block, "eth_getBlockByNumber", "latest", false);
  }

  /** The block that the provider's chain has at this height. */
  public Block block(long number) {
    return blockPart(number, ResponseParser::block);
  }

  /** The newest block that counts under a head. */
  public Block confirmed(Block head, Finality finality) {
    if (finality instanceof Finality.Depth depth) {
      return depth.blocks() == 0 ? head : block(confirmedNumber(head, depth));
    }
    JsonNode answer = rpc.call("eth_getBlockByNumber", List.of(finality.toString(), false));
    if (answer.isNull()) {
      throw distrust(
          "has no %s block: it is still syncing, or the chain needs a number as `confirmations`"
              .formatted(finality));
    }
    Block tagged = read(answer, ResponseParser::block);
    // On a fast chain the tag may have passed the head since that was read.
    return tagged.number() > head.number() ? block(head.number()) : tagged;
  }

  /** That block's number. A depth needs no request for it. */
  public long confirmedNumber(Block head, Finality finality) {
    return finality instanceof Finality.Depth depth
        ? Math.max(0, head.number() - depth.blocks())
        : confirmed(head, finality).number();
  }

  /** The hash of the block at a height. A known block spares the request for it or its parent. */
  public Bytes32 hashAt(long number, Block known) {
    if (number == known.number()) {
      return known.hash();
    }
    return number == known.number() - 1 ? known.parent() : block(number).hash();
  }

  /** Fails unless the provider's chain has this block at this height. */
  public void requireOnChain(long number, Bytes32 hash) {
    if (!block(number).hash().equals(hash)) {
      throw distrust("answered from a block " + number + " that is not on its chain");
    }
  }

  public List<Bytes32> transactionsIn(long blockNumber) {
    return blockPart(
        blockNumber,
        block -> ResponseParser.list(block.path("transactions"), ResponseParser::word));
  }

  /** The contracts that a block's transactions make from exactly this creation code. */
  public List<Address> createdIn(long blockNumber, String creationCode) {
    return ask(
        block ->
            ResponseParser.list(block.path("transactions"), transaction -> transaction).stream()
                .filter(sent -> !sent.hasNonNull("to"))
                .filter(sent -> sent.path("input").asText().equalsIgnoreCase(creationCode))
                .map(
                    sent ->
                        Address.of(
                            ContractUtils.generateContractAddress(
                                ResponseParser.bytes(sent.path("from")).toBytes(),
                                ResponseParser.quantity(sent.path("nonce")))))
                .toList(),
        "eth_getBlockByNumber",
        quantity(blockNumber),
        true);
  }

  public BigInteger balance(Address owner, Block at) {
    return ask(ResponseParser::quantity, "eth_getBalance", owner.toString(), new AtBlock(at));
  }

  /** How many of the sender's transactions are mined, which is its next nonce. */
  public long nonce(Address sender, Block at) {
    return ask(
        ResponseParser::number, "eth_getTransactionCount", sender.toString(), new AtBlock(at));
  }

  public Bytes code(Address contract, Block at) {
    return ask(ResponseParser::bytes, "eth_getCode", contract.toString(), new AtBlock(at));
  }

  /** Runs a call without mining it, and gives what it returns. */
  public Bytes call(Address from, ContractCall call, Block at) {
    return ask(ResponseParser::bytes, "eth_call", request(from, call), new AtBlock(at));
  }

  /** Runs a view at whatever block is newest, which spares the request for that block. */
  public Bytes callAtHead(ContractCall call) {
    return ask(ResponseParser::bytes, "eth_call", request(Address.ZERO, call), "latest");
  }

  public long estimateGas(Address from, ContractCall call) {
    return ask(ResponseParser::number, "eth_estimateGas", request(from, call), "latest");
  }

  /** Zero if no provider offers one: the method is not part of every node. */
  public BigInteger suggestedTip() {
    try {
      return ask(ResponseParser::quantity, "eth_maxPriorityFeePerGas");
    } catch (ProviderException e) {
      if (e.isAnswer()) {
        return BigInteger.ZERO;
      }
      throw e;
    }
  }

  /** A provider that has the transaction already has taken it. */
  public void broadcast(Bytes signedTransaction) {
    try {
      rpc.call("eth_sendRawTransaction", List.of(signedTransaction.toString()));
    } catch (ProviderException e) {
      if (!ALREADY_KNOWN.matcher(String.valueOf(e.getMessage())).find()) {
        throw e;
      }
    }
  }

  public Optional<Receipt> receipt(Bytes32 transaction) {
    return ask(
        answer -> answer.isNull() ? Optional.empty() : Optional.of(ResponseParser.receipt(answer)),
        "eth_getTransactionReceipt",
        transaction.toString());
  }

  public Optional<ReceiptLogs> receiptLogs(Bytes32 transaction) {
    return ask(
        answer ->
            answer.isNull() ? Optional.empty() : Optional.of(ResponseParser.receiptLogs(answer)),
        "eth_getTransactionReceipt",
        transaction.toString());
  }

  /** A contract's logs in a range of blocks, both ends included. A null topic matches any. */
  List<LogEntry> logs(Address contract, List<@Nullable Bytes32> topics, long from, long to) {
    List<@Nullable String> filter = new ArrayList<>();
    topics.forEach(topic -> filter.add(topic == null ? null : topic.toString()));
    return ask(
        answer -> ResponseParser.list(answer, log -> ResponseParser.log(log, contract)),
        "eth_getLogs",
        Map.of(
            "address", contract.toString(),
            "topics", filter,
            "fromBlock", quantity(from),
            "toBlock", quantity(to)));
  }

  /** Turns to the next provider, and forgets what this one said. */
  public void switchProvider() {
    providers.now().failover().switchProvider();
    rpc.clear();
  }

  /** For an answer that fails a check: turns to the next provider, and gives what to throw. */
  public ProviderException distrust(String what) {
    ProviderUrl url = providers.now().current();
    switchProvider();
    return new ProviderException(
        ProviderException.Kind.UNAVAILABLE,
        "the provider %s. %s may be still syncing, be behind or on a fork, or spread requests over nodes that disagree"
            .formatted(what, url));
  }

  @Override
  public void close() {
    providers.close();
  }

  private <T> T blockPart(long number, Function<JsonNode, T> part) {
    JsonNode block = rpc.call("eth_getBlockByNumber", List.of(quantity(number), false));
    if (block.isNull() || read(block.path("number"), ResponseParser::number) != number) {
      throw distrust("lacks block " + number);
    }
    return read(block, part);
  }

  /** A malformed answer sends the question on to the next provider. */
  private <T> T ask(Function<JsonNode, T> reader, String method, Object... params) {
    for (int asked = 1; ; asked++) {
      JsonNode answer = rpc.call(method, List.of(params));
      try {
        return read(answer, reader);
      } catch (ProviderException malformed) {
        if (asked >= providers.now().urls().size()) {
          throw malformed;
        }
      }
    }
  }

  private <T> T read(JsonNode answer, Function<JsonNode, T> reader) {
    try {
      return reader.apply(answer);
    } catch (ProviderException malformed) {
      switchProvider();
      throw malformed;
    }
  }

  private static Map<String, String> request(Address from, ContractCall call) {
    Map<String, String> request = new HashMap<>();
    request.put("from", from.toString());
    request.put("value", "0x" + call.value().toString(16));
    request.put("data", call.data().toString());
    Address target = call.target();
    if (target != null) {
      request.put("to", target.toString());
    }
    return request;
  }

  private static String quantity(long number) {
    return "0x" + Long.toHexString(number);
  }
}
