package io.sluice.it.docs;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A Markdown page of the checkout. */
public record Page(Path path, String text) {
  static final Path CHECKOUT = Path.of(System.getProperty("sluice.checkout"));

  private static final Pattern BLOCK =
      Pattern.compile("^```(\\w*)(?: file=(\\S+))?\n(.*?)^```", Pattern.DOTALL | Pattern.MULTILINE);
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");
  private static final Pattern LINK = Pattern.compile("]\\(([^)]+)\\)");
  private static final Pattern HEADING = Pattern.compile("^#+ (.+)", Pattern.MULTILINE);

  /**
   * A fenced block of code.
   *
   * @param file the name under which the reader is told to save it
   */
  public record Block(String language, Optional<String> file, String code) {}

  public static Page guide(String name) {
    return read(CHECKOUT.resolve("docs/guides/" + name + ".md"));
  }

  public static List<Page> guides() {
    return in("docs/guides", 1).toList();
  }

  /** The manual, the pages at the root, and the READMEs of the JavaScript packages. */
  public static List<Page> all() {
    return Stream.of(in(".", 1), in("docs", Integer.MAX_VALUE), in("js", 2))
        .flatMap(pages -> pages)
        .toList();
  }

  static Page read(Path path) {
    try {
      return new Page(path.normalize(), Files.readString(path));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String name() {
    return path.getFileName().toString().replaceFirst("\\.md$", "");
  }

  public List<Block> blocks() {
    return BLOCK
        .matcher(text)
        .results()
        .map(
            block -> new Block(block.group(1), Optional.ofNullable(block.group(2)), block.group(3)))
        .toList();
  }

  public List<String> codeIn(String language) {
    return blocks().stream()
        .filter(block -> block.language().equals(language))
        .map(Block::code)
        .toList();
  }

  /** What stands in backticks within the text. */
  public List<String> inlineCode() {
    return CODE.matcher(prose()).results().map(code -> code.group(1)).toList();
  }

  List<String> links() {
    return LINK.matcher(CODE.matcher(prose()).replaceAll(""))
        .results()
        .map(link -> link.group(1))
        .toList();
  }

  /** The anchors that GitHub gives the headings. A repeated heading gets a number. */
  Set<String> anchors() {
    Set<String> anchors = new HashSet<>();
    for (String heading : HEADING.matcher(prose()).results().map(h -> h.group(1)).toList()) {
      String plain = heading.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-');
      String anchor = plain;
      for (int repeat = 1; !anchors.add(anchor); repeat++) {
        anchor = plain + "-" + repeat;
      }
    }
    return anchors;
  }

  @Override
  public String toString() {
    return CHECKOUT.relativize(path).toString();
  }

  private String prose() {
    return BLOCK.matcher(text).replaceAll("");
  }

  private static Stream<Page> in(String directory, int depth) {
    try (Stream<Path> files = Files.walk(CHECKOUT.resolve(directory), depth)) {
      return files
          .filter(file -> file.toString().endsWith(".md"))
          .sorted()
          .map(Page::read)
          .toList()
          .stream();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
