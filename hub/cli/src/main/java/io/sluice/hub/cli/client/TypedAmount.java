package io.sluice.hub.cli.client;

import io.sluice.hub.cli.command.Subcommand;
import io.sluice.protocol.symbol.Symbols;
import io.sluice.protocol.value.Amount;
import java.util.List;
import java.util.Optional;
import java.util.Stack;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** An amount as it was typed, such as {@code 1.5 USDC}, in one word or in two. */
public record TypedAmount(String number, String symbol) {
  private static final String NUMBER = "[-+]?[0-9.][0-9.,_]*";

  /** A symbol that does not start with a letter, such as 1INCH, needs a space before it. */
  private static final Pattern FORM =
      Pattern.compile("(?!0x)(" + NUMBER + ")(?:\\s+|(?=\\p{L}))(\\S+)");

  /** A word after a number is its symbol, unless it is an option, a URL or an invoice. */
  private static final String SYMBOL = "(?!-|.*://)\\S{1,32}";

  /** The amount that ends a command's words, and the one word that may stand before it. */
  public record AfterName(Optional<String> name, TypedAmount amount) {}

  /** Lets an option take its amount in one word or two. */
  public static final class OneOrTwoWords implements CommandLine.IParameterConsumer {
    @Override
    public void consumeParameters(Stack<String> words, ArgSpec option, CommandSpec command) {
      String text = take(words);
      try {
        TypedAmount amount = parse(text);
        if (option.isMultiValue()) {
          option.<List<TypedAmount>>getValue().add(amount);
        } else {
          option.setValue(amount);
        }
      } catch (IllegalArgumentException e) {
        throw new ParameterException(command.commandLine(), e.getMessage());
      }
    }
  }

  /** The same for an option that reads the text itself. */
  public static final class AsText implements CommandLine.IParameterConsumer {
    @Override
    public void consumeParameters(Stack<String> words, ArgSpec option, CommandSpec command) {
      option.setValue(take(words));
    }
  }

  private static String take(Stack<String> words) {
    String text = words.isEmpty() ? "" : words.pop();
    return text.matches(NUMBER) && !words.isEmpty() && words.peek().matches(SYMBOL)
        ? text + " " + words.pop()
        : text;
  }

  public static TypedAmount parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      throw new IllegalArgumentException(
          "expected an amount and its symbol, such as 1.5 USDC, not '" + text + "'");
    }
    return new TypedAmount(form.group(1), form.group(2));
  }

  public static AfterName afterName(List<String> words) {
    int last = words.size() - 1;
    boolean twoWords =
        last > 0
            && (words.get(last - 1).matches(NUMBER)
                || !FORM.matcher(words.get(last).strip()).matches());
    int start = twoWords ? last - 1 : last;
    // A stray number is far likelier part of the amount, as in 1 000 TST, than a channel's name.
    if (start > 1 || (start == 1 && words.get(0).matches(NUMBER))) {
      throw new IllegalArgumentException(
          "expected at most one name that starts with 0x, and then an amount such as 1.5 USDC");
    }
    return new AfterName(
        start == 1 ? Optional.of(words.get(0)) : Optional.empty(),
        parse(String.join(" ", words.subList(start, words.size()))));
  }

  /** The amount of an option that may be left out. One of another asset is wrong usage. */
  public static @Nullable Amount ifGiven(
      @Nullable TypedAmount typed, Assets.Known asset, Subcommand command) {
    return typed == null ? null : command.parseArgument(() -> typed.in(asset));
  }

  public Amount in(Assets.Known asset) {
    if (!Symbols.spells(symbol, asset.unit().symbol())) {
      throw new IllegalArgumentException(
          "expected an amount of " + asset.unit().symbol() + ", not of " + symbol);
    }
    return asset.unit().parse(number);
  }
}
