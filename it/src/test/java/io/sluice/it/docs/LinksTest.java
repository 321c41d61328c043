package io.sluice.it.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LinksTest {
  private final Page index = Page.read(Page.CHECKOUT.resolve("docs/README.md"));

  @Test
  void everyRelativeLinkAndAnchorResolves() {
    assertThat(Page.all().stream().flatMap(LinksTest::brokenLinksOf)).isEmpty();
  }

  @Test
  void aMissingFileAndAMissingAnchorAreFound() {
    Page page =
        new Page(
            index.path(),
            """
            # `A` page's title
            [a](#a-pages-title) [b](#title) [c](guides/pay.md#pay) [d](guides/pay.md#no) [e](no.md)
            """);

    assertThat(brokenLinksOf(page))
        .containsExactly(
            "docs/README.md: #title", "docs/README.md: guides/pay.md#no", "docs/README.md: no.md");
  }

  @Test
  void theIndexListsEveryPageOfTheManual() {
    List<Path> manual =
        Page.all().stream()
            .map(Page::path)
            .filter(path -> path.startsWith(index.path().getParent()) && !path.equals(index.path()))
            .toList();

    assertThat(index.links().stream().map(index.path()::resolveSibling)).containsAll(manual);
  }

  private static Stream<String> brokenLinksOf(Page page) {
    return page.links().stream()
        .filter(link -> !link.startsWith("https://") && !resolves(page, link))
        .map(link -> page + ": " + link);
  }

  private static boolean resolves(Page page, String link) {
    String[] parts = link.split("#", 2);
    if (parts[0].isEmpty()) {
      return page.anchors().contains(parts[1]);
    }
    Path target = page.path().resolveSibling(parts[0]);
    return Files.exists(target)
        && (parts.length == 1 || Page.read(target).anchors().contains(parts[1]));
  }
}
