package io.sluice.hub.chain.rpc;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.hub.chain.rpc.ProviderException.Kind;
import io.sluice.protocol.value.Bytes;
import java.util.HexFormat;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Sorts an answer that has no result. The words decide before the code, because clients share few
 * codes: -32005 is a quota at Infura, a range of logs there too, and a gas limit in Besu.
 *
 * @param error the JSON-RPC error, or a missing node if the body has none
 */
record ErrorAnswer(String method, int status, JsonNode error) {
  private static final int EXECUTION_ERROR = 3;
  private static final int NO_SUCH_METHOD = -32601;
  private static final int LIMIT_EXCEEDED = -32005;

  /** HTTP's two, which some providers repeat as the error's code. */
  private static final Set<Integer> QUOTA_CODES = Set.of(402, 429);

  private static final Set<String> RUNS_CODE = Set.of("eth_call", "eth_estimateGas");

  private static final Pattern REVERT = anyOf("revert");
  private static final Pattern REVERT_DATA = Pattern.compile("0x(\\p{XDigit}{8,2048})");

  /** The other ways in which the EVM ends a call, or will not begin it. */
  private static final Pattern CALL_FAILED =
      anyOf(
          "out ?of ?gas|gas required exceeds|intrinsic gas|insufficient (funds|(sender )?balance)",
          "out ?of ?funds|exceeds account balance|(invalid|bad) ?(opcode|instruction|jump)",
          "stack ?(underflow|overflow|limit)|write protection|return data out of bounds",
          "max (init)?code size|evm error|vm execution error|not an eoa|has deployed code",
          "could not be completed due to an exception");

  private static final Pattern TRANSACTION_REFUSED =
      anyOf(
          "nonce|underpriced|insufficient funds|gas limit|intrinsic gas|fee cap",
          "already ?(known|imported|exists)|\\bknown transaction");

  private static final Pattern TOO_MANY_LOGS =
      anyOf("range|results|response size|too (large|wide|big)|more than \\d+ (logs|blocks)");

  /** A node that is a block behind the one that gave the head. A narrower range is no cure. */
  private static final Pattern BEYOND_HEAD = anyOf("beyond (the )?current head");

  private static final Pattern QUOTA =
      anyOf(
          "rate.?limit|too many requests|request (rate|count|limit)|requests limited|quota",
          "capacity|compute units|credits|throughput|billing|free tier|payment required");

  private static final Pattern NOT_READY =
      anyOf("indexing|syncing|not (yet )?(in )?sync|sync is still|catching up");

  private static final Pattern OUTAGE =
      anyOf(
          "(service|temporarily|resource) unavailable|try again|overloaded|too much load",
          "bad gateway|no (healthy|backend|server)|upstream");

  private static final Pattern KEY_REFUSED =
      anyOf("unauthori[sz]ed|authenticat|api.?key|project.?id|(allow|white).?list");

  private static final Pattern LACKS_STATE =
      anyOf(
          "missing trie node|header.* not found|unknown block|block not found|pruned",
          "state.* (is not available|unavailable)|no state|not currently canonical");

  Kind kind() {
    if (QUOTA_CODES.contains(status)) {
      return Kind.BUSY;
    }
    if (!hasError()) {
      return isOutage() ? Kind.BUSY : Kind.UNAVAILABLE;
    }
    // First, since a contract chooses the words of its revert, and may choose a provider's.
    if (runsCode() && (code() == EXECUTION_ERROR || has(REVERT))) {
      return Kind.REVERTED;
    }
    if (isAboutTheRequest() || (code() == NO_SUCH_METHOD && !runsCode())) {
      return Kind.REFUSED;
    }
    if (isOverQuota() || isOutage() || has(NOT_READY) || has(BEYOND_HEAD)) {
      return Kind.BUSY;
    }
    return runsCode() ? Kind.UNEXPLAINED : Kind.REFUSED;
  }

  boolean hasError() {
    return !error.isMissingNode() && !error.isNull();
  }

  /** The provider's own, which may echo the URL's key. */
  String words() {
    return error.isTextual() ? error.asText() : error.path("message").asText();
  }

  Bytes revertData() {
    Matcher hex = REVERT_DATA.matcher(error.path("data").toString());
    return kind() == Kind.REVERTED && hex.find() && hex.group(1).length() % 2 == 0
        ? Bytes.of(HexFormat.of().parseHex(hex.group(1)))
        : Bytes.EMPTY;
  }

  /** What the operator should look at. Empty if the fault is the request's own. */
  String likelyCauses() {
    if (kind() == Kind.REVERTED || (kind() == Kind.REFUSED && isAboutTheRequest())) {
      return "";
    }
    if (isOverQuota()) {
      return "Its quota is used up, or requests came too fast: raise the plan, or add a provider"
          + " to rpc-urls";
    }
    if (status == 401 || status == 403 || has(KEY_REFUSED)) {
      return "The URL's key may be wrong, expired, over its quota, or not valid for this chain or"
          + " machine";
    }
    if (has(NOT_READY)) {
      return "It is still syncing or indexing: wait, or add a provider to rpc-urls";
    }
    if (has(LACKS_STATE) || has(BEYOND_HEAD)) {
      return "It may be still syncing, be behind, or have pruned that block";
    }
    if (isOutage()) {
      return "It is down, overloaded or still syncing: wait, or add a provider to rpc-urls";
    }
    return hasError()
        ? "It may be faulty or still syncing, or its plan may not allow this request"
        : "The URL's port, path or key may be wrong, or a proxy may be in the way";
  }

  private boolean isAboutTheRequest() {
    if (runsCode()) {
      return has(CALL_FAILED);
    }
    return switch (method) {
      case "eth_sendRawTransaction" -> has(TRANSACTION_REFUSED);
      case "eth_getLogs" -> has(TOO_MANY_LOGS) && !has(BEYOND_HEAD);
      default -> false;
    };
  }

  /** For logs, a bare -32005 may as well mean too wide a range. */
  private boolean isOverQuota() {
    return QUOTA_CODES.contains(status)
        || QUOTA_CODES.contains(code())
        || has(QUOTA)
        || (code() == LIMIT_EXCEEDED && !method.equals("eth_getLogs"));
  }

  private boolean isOutage() {
    return status >= 500 || has(OUTAGE);
  }

  private boolean runsCode() {
    return RUNS_CODE.contains(method);
  }

  private int code() {
    return error.path("code").asInt();
  }

  /** Nethermind puts the cause in the data. A provider sets the length, so it is cut. */
  private boolean has(Pattern phrase) {
    return phrase.matcher(start(words()) + " " + start(error.path("data").toString())).find();
  }

  private static String start(String text) {
    return text.substring(0, Math.min(text.length(), 1000));
  }

  private static Pattern anyOf(String... phrases) {
    return Pattern.compile(String.join("|", phrases), Pattern.CASE_INSENSITIVE);
  }
}
