package io.sluice.protocol.join;

import io.sluice.protocol.chain.Timing;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.invoice.CheckedText;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bouncycastle.util.BigIntegers;

/** A join link as one string. docs/reference/join-link.md gives the format. */
public final class JoinLinkText {
  private static final CheckedText TEXT =
      new CheckedText("sluicejoin1", "join link", Reason.INVALID_CONFIGURATION);
  private static final byte VERSION = 1;

  /** About 3,200 characters, and a QR code holds 4,296. */
  private static final int MAX_BYTES = 2_000;

  /** A count takes one byte. */
  private static final int MAX_ITEMS = 255;

  private JoinLinkText() {}

  /** A hub with more than fits leaves out its last assets, then its last endpoints and chains. */
  public static String format(JoinLink link) {
    JoinLink fitting = link;
    while (true) {
      try {
        return write(fitting);
      } catch (BufferOverflowException tooLong) {
        fitting = shortened(fitting);
      }
    }
  }

  public static JoinLink parse(String text) {
    return TEXT.parse(text, JoinLinkText::read, JoinLinkText::format);
  }

  /** For a fault that shows only later, such as against the chain. */
  public static RefusedException invalid(String problem) {
    return TEXT.invalid(problem);
  }

  private static JoinLink shortened(JoinLink link) {
    int assets = link.chains().stream().mapToInt(one -> one.assets().size()).max().orElseThrow();
    List<String> endpoints = link.endpoints();
    List<JoinLink.Chain> chains = link.chains();
    if (assets > 2) {
      chains = chains.stream().map(chain -> chain.withAtMost(assets - 1)).toList();
    } else if (endpoints.size() > 1) {
      endpoints = endpoints.subList(0, endpoints.size() - 1);
    } else {
      chains = chains.subList(0, chains.size() - 1);
    }
    return new JoinLink(link.hub(), endpoints, chains);
  }

  private static String write(JoinLink link) {
    ByteBuffer out = ByteBuffer.allocate(MAX_BYTES).put(VERSION);
    link.hub().writeTo(out);
    putList(out, link.endpoints(), endpoint -> putText(out, endpoint));
    putList(out, link.chains(), chain -> putChain(out, chain));
    return TEXT.format(out);
  }

  private static JoinLink read(ByteBuffer in) throws CharacterCodingException {
    if (in.get() != VERSION) {
      throw invalid("is from a later release: upgrade Sluice");
    }
    return new JoinLink(
        Address.readFrom(in),
        getList(in, CheckedText::getText),
        getList(in, JoinLinkText::getChain));
  }

  private static void putChain(ByteBuffer out, JoinLink.Chain chain) {
    chain.ledger().contract().writeTo(out.putLong(chain.ledger().chainId()));
    out.putLong(chain.startBlock()).putInt((int) chain.disputeTimeout().toSeconds());
    putList(out, chain.assets(), token -> putToken(out, token));
    JoinLink.LocalTimes local = chain.local();
    out.put((byte) (local == null ? 0 : 1));
    if (local != null) {
      putText(out, local.confirmations());
      out.putInt((int) local.pollInterval().toMillis());
      Timing timing = local.timing();
      Stream.of(
              timing.margin(),
              timing.confirmation(),
              timing.staleness(),
              timing.inclusion(),
              local.lockTime())
          .forEach(time -> out.putInt((int) time.toSeconds()));
    }
  }

  private static JoinLink.Chain getChain(ByteBuffer in) throws CharacterCodingException {
    return new JoinLink.Chain(
        new LedgerId(in.getLong(), Address.readFrom(in)),
        in.getLong(),
        getSeconds(in),
        getList(in, JoinLinkText::getToken),
        in.get() == 0
            ? null
            : new JoinLink.LocalTimes(
                CheckedText.getText(in),
                Duration.ofMillis(Integer.toUnsignedLong(in.getInt())),
                new Timing(getSeconds(in), getSeconds(in), getSeconds(in), getSeconds(in)),
                getSeconds(in)));
  }

  private static void putToken(ByteBuffer out, JoinLink.Token token) {
    token.address().writeTo(out);
    putText(out, token.unit().symbol());
    out.put((byte) token.unit().decimals());
    Amount cost = token.revealCost();
    CheckedText.putSized(
        out, cost.isZero() ? new byte[0] : BigIntegers.asUnsignedByteArray(cost.units()));
  }

  private static JoinLink.Token getToken(ByteBuffer in) throws CharacterCodingException {
    return new JoinLink.Token(
        Address.readFrom(in),
        new Denomination(CheckedText.getText(in), in.get()),
        new Amount(new BigInteger(1, CheckedText.getSized(in))));
  }

  private static Duration getSeconds(ByteBuffer in) {
    return Duration.ofSeconds(Integer.toUnsignedLong(in.getInt()));
  }

  private static void putText(ByteBuffer out, String text) {
    CheckedText.putSized(out, text.getBytes(StandardCharsets.UTF_8));
  }

  private static <T> void putList(ByteBuffer out, List<T> items, Consumer<T> putItem) {
    if (items.size() > MAX_ITEMS) {
      throw new BufferOverflowException();
    }
    out.put((byte) items.size());
    items.forEach(putItem);
  }

  private static <T> List<T> getList(ByteBuffer in, CheckedText.Reader<T> item)
      throws CharacterCodingException {
    List<T> items = new ArrayList<>();
    for (int left = Byte.toUnsignedInt(in.get()); left > 0; left--) {
      items.add(item.read(in));
    }
    return items;
  }
}
