package io.sluice.protocol.failure;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Denomination;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FailureWordsTest {
  private static final Address TOKEN = new Address(1, 2, 3);
  private static final Address HUB = new Address(4, 5, 6);
  private static final FailureWords WORDS =
      new FailureWords(
          (chainId, token) ->
              chainId != 137
                  ? Optional.empty()
                  : Optional.of(
                      token.isZero() ? new Denomination("POL", 18) : new Denomination("$1", 6)));

  @Test
  void aShortfallSaysWhatIsMissingAndWhatToDo() {
    Failure failure = Shortfall.CHANNEL.of(tokens(5_005_000_000L), tokens(987_480_000));

    assertThat(WORDS.of(failure).detail())
        .isEqualTo(
            "the channel balance is too small: 5005 $1 needed, 987.48 $1 available. You need 4017.52 $1 more. Deposit it, or choose a smaller amount");
    assertThat(WORDS.ofPayment(failure.at(HUB)).detail())
        .doesNotContain("Deposit")
        .endsWith("The cause is at that node. Try again later");
  }

  @Test
  void theLargestFiguresSurviveTheLimitOnASentence() {
    Quantity most = Quantity.of(999_999_999_999_999_999L, TOKEN, Amount.MAX);
    for (Shortfall kind : Shortfall.values()) {
      assertThat(Quantity.in(kind.of(most, most, "at " + HUB).detail()))
          .containsExactly(most, most);
    }
  }

  @Test
  void whatTheNodeCannotNameOrAnEarlierReleaseWroteStaysAsItIs() {
    String foreign = "no less than " + Quantity.of(5, TOKEN, Amount.of(7));
    String earlier = "the channel balance is too small: 9 needed, 7 available";
    String odd = "9".repeat(90) + " wei on chain 137, 1 wei on chain " + "9".repeat(30);

    for (String sentence : List.of(foreign, earlier, odd)) {
      assertThat(WORDS.of(Reason.INSUFFICIENT_FUNDS.because(sentence)).detail())
          .isEqualTo(sentence);
    }
    assertThat(
            WORDS.of(
                Quantity.wei(137, BigInteger.TEN.pow(17)) + " for " + Quantity.nameOf(137, TOKEN)))
        .isEqualTo("0.1 POL for $1");
  }

  /** An amount or a token that is joined to a sentence as it is would be shown in base units. */
  @Test
  void noFailureIsMadeOfABareAmount() throws IOException {
    Pattern statement = Pattern.compile("(?s)\\.(because|exception)\\(.*?;");
    Pattern bare =
        Pattern.compile(
            "\\+\\s*[\\w.()]*\\b(amount|fee|minimum|units|available|balance)(\\(\\))?\\s*([+;]|\\)+\\s*[;:,])|%s wei|base units");
    List<String> found = new ArrayList<>();
    int read = 0;
    for (String module : List.of("protocol", "hub/chain", "hub/node", "hub/buyer", "hub/paywall")) {
      try (Stream<Path> files = Files.walk(root().resolve(module).resolve("src/main/java"))) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          for (MatchResult made : statement.matcher(Files.readString(file)).results().toList()) {
            read++;
            String unformatted =
                made.group().replaceAll("(\\.format|Quantity\\.\\w+|\\.quantity)\\(", " ");
            if (bare.matcher(unformatted).find()) {
              found.add(file.getFileName() + ": " + made.group());
            }
          }
        }
      }
    }
    assertThat(bare.matcher("because(\"more than \" + spend.amount());").find()).isTrue();
    assertThat(read).isGreaterThan(100);
    assertThat(found).as("use a Quantity").isEmpty();
  }

  private static Path root() {
    Path here = Path.of("").toAbsolutePath();
    return Stream.iterate(here, Path::getParent)
        .filter(up -> Files.isDirectory(up.resolve("protocol/src")))
        .findFirst()
        .orElseThrow();
  }

  private static Quantity tokens(long units) {
    return Quantity.of(137, TOKEN, Amount.of(units));
  }
}
