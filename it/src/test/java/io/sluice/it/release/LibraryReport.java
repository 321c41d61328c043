package io.sluice.it.release;

import java.io.InputStream;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Japicmp's XML report on the public classes. A member is named as {@code io.sluice.Peer.pay}. */
record LibraryReport(Element root) {
  private static final Set<String> MEMBERS = Set.of("method", "field", "constructor");

  static LibraryReport read(InputStream xml) throws Exception {
    return new LibraryReport(
        DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(xml).getDocumentElement());
  }

  String oldJar() {
    return root.getAttribute("oldJar");
  }

  List<String> classes() {
    return all("class").map(LibraryReport::nameOf).toList();
  }

  /** What stops an old program from linking or from compiling. */
  List<Fact> breaks() {
    return all("compatibilityChange")
        .filter(
            change ->
                change.getAttribute("binaryCompatible").equals("false")
                    || change.getAttribute("sourceCompatible").equals("false"))
        .filter(
            change ->
                change.getAttribute("type").equals("CLASS_REMOVED") || !inRemovedClass(change))
        .map(change -> new Fact(nameOf(change), change.getAttribute("type")))
        .distinct()
        .sorted()
        .toList();
  }

  private Stream<Element> all(String tag) {
    NodeList found = root.getElementsByTagName(tag);
    return IntStream.range(0, found.getLength()).mapToObj(i -> (Element) found.item(i));
  }

  private static boolean inRemovedClass(Element element) {
    return element.getTagName().equals("class")
        ? element.getAttribute("changeStatus").equals("REMOVED")
        : inRemovedClass((Element) element.getParentNode());
  }

  private static String nameOf(Element element) {
    if (element.getTagName().equals("class")) {
      return element.getAttribute("fullyQualifiedName").replace('$', '.');
    }
    String outer = nameOf((Element) element.getParentNode());
    return MEMBERS.contains(element.getTagName())
        ? outer + "." + element.getAttribute("name")
        : outer;
  }
}
