package io.sluice.it.embedding;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;

/**
 * A Maven repository with this build's artifacts as {@code mvn install} would leave them. All else
 * in it links to the user's own, which so gets no Sluice.
 */
final class LocalRepository implements AutoCloseable {
  private static final Path CHECKOUT = Path.of(System.getProperty("sluice.checkout"));

  private final List<Path> links = new ArrayList<>();

  LocalRepository(Path directory) throws Exception {
    Path users =
        Path.of(
            System.getProperty(
                "localRepository", System.getProperty("user.home") + "/.m2/repository"));
    linkAllBut("io", users, directory);
    linkAllBut("sluice", users.resolve("io"), directory.resolve("io"));
    List<Path> modules = new ArrayList<>(List.of(CHECKOUT));
    modules.addAll(modulesIn(CHECKOUT));
    modules.addAll(modulesIn(CHECKOUT.resolve("hub")));
    for (Path module : modules) {
      install(module, directory.resolve("io/sluice"));
    }
  }

  static String version() throws Exception {
    return read(CHECKOUT.resolve("pom.xml"), "/project/version");
  }

  @Override
  public void close() throws IOException {
    for (Path link : links) {
      Files.delete(link);
    }
  }

  private void linkAllBut(String name, Path from, Path to) throws IOException {
    Files.createDirectories(to);
    for (Path entry : entriesOf(from)) {
      if (!entry.endsWith(name)) {
        links.add(Files.createSymbolicLink(to.resolve(entry.getFileName()), entry));
      }
    }
  }

  private static List<Path> modulesIn(Path parent) throws IOException {
    return entriesOf(parent).stream()
        .filter(entry -> Files.exists(entry.resolve("pom.xml")))
        .toList();
  }

  private static List<Path> entriesOf(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.toList();
    }
  }

  private static void install(Path module, Path group) throws Exception {
    Path pom = module.resolve("pom.xml");
    String artifact = read(pom, "/project/artifactId");
    Path place = Files.createDirectories(group.resolve(artifact).resolve(version()));
    String name = artifact + "-" + version();
    Files.copy(pom, place.resolve(name + ".pom"));
    Path jar = module.resolve("target").resolve(artifact + ".jar");
    if (Files.exists(jar)) {
      Files.copy(jar, place.resolve(name + ".jar"));
    }
  }

  private static String read(Path pom, String path) throws Exception {
    Document parsed = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(pom.toFile());
    return XPathFactory.newInstance().newXPath().evaluate(path, parsed);
  }
}
