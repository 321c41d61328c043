package io.sluice.hub.config;

import com.typesafe.config.ConfigException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Says what was mistyped in a HOCON file, and on which line. The parser's own messages speak of
 * tokens, often name a later line, and quote the file, which may hold a provider's key.
 */
final class SyntaxFaults {
  private static final Pattern STRING_OR_COMMENT =
      Pattern.compile(
          "\"{3}(?s:.*?)\"{3,}|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|\\$\\{[^}\\n]*}|(?:#|//).*");
  private static final Pattern SETTING = Pattern.compile("(?:^|[{,])\\h*+([\\w.-]{1,40})\\h*+[=:]");

  /** The parser would take these marks for a part of the value. */
  private static final Typo OTHER_QUOTES =
      new Typo(
          "(?:^|[=:\\[,{])\\h*+['\u2018\u2019\u201a\u201c\u201d\u201e\u00ab\u00bb]",
          "only straight double quotes (\") can enclose a text; a word processor or a mail"
              + " program may have changed them");

  private static final Typo INCLUDE =
      new Typo("\\binclude\\s", "include is not supported: put every setting in this file");

  /** None of these matches a line that the parser accepts. */
  private static final List<Typo> TYPOS =
      List.of(
          new Typo("\"", "a double quote is missing, or there is one too many"),
          new Typo(
              "[=:]\\h*+[0-9][0-9.]*+,[0-9]++(?![\\w.]*+\\h*+[=:{])",
              "a comma ends a value: write a fraction with a point, as in 0.25, and thousands"
                  + " with no separator, as in 1000"),
          new Typo(
              "[=\\[,:]\\h*+[^\\s=:\\[{,]*+:(?![\\h]*+[_\\[{])(?=\\S|\\h*+$)(?<=\\S:)",
              "a value with a colon in it, such as a URL or host:port, needs double quotes"),
          new Typo(
              "^\\h*+(?:;|/\\*|<!--|--|(?i:rem)\\h)",
              "a comment starts with #, on each of its lines"),
          new Typo(
              "\\A\\s*+\\[|^\\[[\\w.-]++]\\h*+$(?=\\s*+[\\w.-]++\\h*+=)",
              "the file is neither INI nor a bare list: write a block as name { ... }, and a list"
                  + " as name = [ ... ]"),
          new Typo("^\\h*+-\\h", "the file is not YAML: write a list as name = [first, second]"),
          new Typo(
              "[=:]\\h*+(?=[,}]|$(?:\\s*+\\z|\\s*+}|\\s*+[\\w.-]++\\h*+[=:{]))",
              "the value is missing: give one or remove the line; a block needs { }"),
          new Typo(
              "=[^=,{\\[\\n]*+=",
              "there is a second =: give each setting a line of its own, and put a value that has"
                  + " = in it in double quotes"),
          new Typo(",\\s*+,|[\\[{]\\s*+,", "there is a comma too many"),
          new Typo(
              "[$`^?!@*&\\\\]|\\+(?!=)",
              "a value with one of $ ` ^ ? ! @ * & + \\ in it needs double quotes, a variable is"
                  + " written ${NAME}, and a comment starts with #"));

  private static final Typo BACKSLASH =
      new Typo(
          "^[^\"#\\n]*+\"(?:[^\"\\\\\\n]|\\\\[\"\\\\/bfnrt]|\\\\u\\p{XDigit}{4})*+[\\\\\\t]",
          "inside double quotes, write a backslash as \\\\ and a tab as \\t");

  private static final String USUAL_CAUSES =
      "expected name = value here or just above. Likely causes: a missing =, a note without # in"
          + " front, a comma in a number or in a text without double quotes, a missing comma between"
          + " two items, or a file that was cut short";

  private final String name;
  private final String text;

  /** The text with its comments blanked, and with _ for each character of a string. */
  private final String bare;

  private record Typo(Pattern looks, String advice) {
    Typo(String looks, String advice) {
      this(Pattern.compile(looks, Pattern.MULTILINE), advice);
    }

    Optional<Fault> firstIn(String text) {
      return looks.matcher(text).results().findFirst().map(at -> new Fault(at.end() - 1, advice));
    }
  }

  private record Fault(int offset, String advice) {}

  SyntaxFaults(String name, String text) {
    this.name = name;
    this.text = text;
    this.bare = STRING_OR_COMMENT.matcher(text).replaceAll(SyntaxFaults::blanked);
  }

  /** A fault that the parser would not notice. */
  Optional<String> unnoticed() {
    return text.isBlank()
        ? Optional.of(name + " is empty: it was not saved, or the disk was full")
        : OTHER_QUOTES.firstIn(bare).map(this::describe);
  }

  String include() {
    return describe(INCLUDE.firstIn(bare).orElse(new Fault(0, INCLUDE.advice())));
  }

  /** Why the parser failed. */
  String explain(ConfigException failure) {
    int line = failure.origin() == null ? 1 : Math.max(1, failure.origin().lineNumber());
    if (failure instanceof ConfigException.UnresolvedSubstitution) {
      Matcher variable = Pattern.compile("\\$\\{([\\w.-]+)}").matcher("" + failure.getMessage());
      return at(line)
          + (variable.find() ? variable.group(1) : "a name in ${ }")
          + " is not set in this process's environment: export it, or write the value here";
    }
    return Stream.concat(
            Stream.of(BACKSLASH.firstIn(text)), TYPOS.stream().map(typo -> typo.firstIn(bare)))
        .flatMap(Optional::stream)
        .filter(fault -> lineOf(fault.offset()) <= line)
        .reduce((best, next) -> lineOf(next.offset()) < lineOf(best.offset()) ? next : best)
        .or(this::unpairedBracket)
        .map(this::describe)
        .orElseGet(() -> at(bareWordsBefore(line)) + USUAL_CAUSES);
  }

  private Optional<Fault> unpairedBracket() {
    Deque<Integer> open = new ArrayDeque<>();
    for (int i = 0; i < bare.length(); i++) {
      char mark = bare.charAt(i);
      if (mark == '{' || mark == '[') {
        open.push(i);
      } else if (mark == '}' || mark == ']') {
        if (open.isEmpty()) {
          return Optional.of(
              new Fault(
                  i, "this " + mark + " closes nothing: remove it, or add its opening above"));
        }
        int opening = open.pop();
        if ((bare.charAt(opening) == '{') != (mark == '}')) {
          return Optional.of(
              new Fault(
                  i,
                  "this %s does not fit the %s of line %s: a bracket is missing, or one too many"
                      .formatted(mark, bare.charAt(opening), lineOf(opening))));
        }
      }
    }
    return Optional.ofNullable(open.peek())
        .map(
            opening ->
                new Fault(
                    opening,
                    "this %s is never closed: a bracket is missing below, or the file was cut short"
                        .formatted(bare.charAt(opening))));
  }

  /** After words with no = the parser reads on, and blames the next line that has anything. */
  private int bareWordsBefore(int blamed) {
    List<String> lines = bare.lines().limit(blamed).toList();
    for (int line = lines.size(), seen = 0; line > 0 && seen < 2; line--) {
      String words = lines.get(line - 1);
      if (!words.isBlank()) {
        seen++;
        if (words.matches("(?:.*,)?[^=:{}\\[\\],]*[^=:{}\\[\\],\\s]\\s*")) {
          return line;
        }
      }
    }
    return blamed;
  }

  private String describe(Fault fault) {
    int start = bare.lastIndexOf('\n', fault.offset() - 1) + 1;
    String setting =
        SETTING
            .matcher(bare.substring(start, Math.min(bare.length(), fault.offset() + 1)))
            .results()
            .map(found -> found.group(1))
            .filter(word -> !word.startsWith("_"))
            .reduce((earlier, later) -> later)
            .map(word -> word + ": ")
            .orElse("");
    return at(lineOf(fault.offset())) + setting + fault.advice();
  }

  private String at(int line) {
    return name + ", line " + line + ": ";
  }

  private int lineOf(int offset) {
    return 1 + (int) text.chars().limit(offset).filter(character -> character == '\n').count();
  }

  private static String blanked(MatchResult found) {
    boolean comment = found.group().startsWith("#") || found.group().startsWith("/");
    StringBuilder blank = new StringBuilder();
    found.group().chars().forEach(old -> blank.append(old == '\n' ? '\n' : comment ? ' ' : '_'));
    return blank.toString();
  }
}
