package io.sluice.protocol.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.difflib.UnifiedDiffUtils;
import com.github.difflib.patch.PatchFailedException;
import io.sluice.protocol.rules.ChannelRules;
import io.sluice.protocol.simulation.world.PathCounts;
import java.io.IOException;
import java.io.StringWriter;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each patch in {@code src/test/mutations} takes one of the musts out of one source file. A seed of
 * the patch's "Fault plan:" must then fail, in the way that its "Finding:" names. The search for
 * one starts at its "Seed:". If it has to go further, put the seed that it prints there.
 */
class MutationTest {
  private static final Path CHECKOUT = Path.of(System.getProperty("sluice.checkout"));
  private static final Path PATCHES = CHECKOUT.resolve("protocol/src/test/mutations");

  private static final int MOST_SEEDS = 200;

  /** No patch changes these packages or what they use, so they stay loaded and compiled. */
  private static final Pattern SHARED =
      Pattern.compile(
          "io\\.sluice\\.protocol\\.(value|crypto|failure|ledger|route|message|chain|simulation\\.(audit|ledger))\\..*");

  private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();

  /** One for all patches, since it indexes every jar of the class path. */
  @AutoClose
  private static final StandardJavaFileManager FILES =
      JAVAC.getStandardFileManager(null, null, null);

  static List<String> patches() throws IOException {
    try (Stream<Path> files = Files.list(PATCHES)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("patches")
  void simulationFailsWithoutAMust(String name, @TempDir Path copy) throws Exception {
    List<String> patch = Files.readAllLines(PATCHES.resolve(name));
    compile(apply(patch, copy), copy);

    try (URLClassLoader patched = new PatchedLoader(copy)) {
      Class<?> pathCounts = patched.loadClass(PathCounts.class.getName());
      Method run =
          patched
              .loadClass(SeedRun.class.getName())
              .getDeclaredMethod("run", long.class, pathCounts, Consumer.class);
      run.setAccessible(true);
      int faultPlans = FaultPlan.values().length;
      long first = Long.parseLong(after("Seed: ", patch));
      assertThat(first % faultPlans)
          .isEqualTo(FaultPlan.valueOf(after("Fault plan: ", patch)).ordinal());
      long seed = first - faultPlans;
      String findings = "";
      for (int i = 0; i < MOST_SEEDS && !findings.contains(after("Finding: ", patch)); i++) {
        seed += faultPlans;
        findings =
            run.invoke(null, seed, pathCounts.getConstructor().newInstance(), null).toString();
      }

      assertThat(findings).contains(after("Finding: ", patch));
      assertThat(SeedRun.run(seed, new PathCounts(), null))
          .as("the same seed without the patch")
          .isEmpty();
      if (seed != first) {
        System.out.println(name + ": seed " + seed + " fails with " + findings);
      }
    }
  }

  private static Path apply(List<String> patch, Path copy)
      throws IOException, PatchFailedException {
    Path source = CHECKOUT.resolve(after("+++ b/", patch));
    List<String> changed =
        UnifiedDiffUtils.parseUnifiedDiff(patch).applyFuzzy(Files.readAllLines(source), 0);
    return Files.write(copy.resolve(source.getFileName()), changed);
  }

  private static void compile(Path source, Path output) throws IOException {
    FILES.setLocationFromPaths(StandardLocation.CLASS_OUTPUT, List.of(output));
    StringWriter errors = new StringWriter();
    boolean compiled =
        JAVAC
            .getTask(
                errors, FILES, null, List.of("-proc:none"), null, FILES.getJavaFileObjects(source))
            .call();
    assertThat(compiled).as(errors.toString()).isTrue();
  }

  private static String after(String prefix, List<String> lines) {
    return lines.stream()
        .filter(line -> line.startsWith(prefix))
        .findFirst()
        .orElseThrow()
        .substring(prefix.length());
  }

  /** Loads the project's classes afresh, the patched ones first, but for the shared ones. */
  private static final class PatchedLoader extends URLClassLoader {
    PatchedLoader(Path patched) throws IOException {
      super(
          new URL[] {patched.toUri().toURL(), homeOf(ChannelRules.class), homeOf(SeedRun.class)},
          MutationTest.class.getClassLoader());
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (!name.startsWith("io.sluice.") || SHARED.matcher(name).matches()) {
        return super.loadClass(name, resolve);
      }
      Class<?> loaded = findLoadedClass(name);
      return loaded == null ? findClass(name) : loaded;
    }

    private static URL homeOf(Class<?> type) {
      return type.getProtectionDomain().getCodeSource().getLocation();
    }
  }
}
