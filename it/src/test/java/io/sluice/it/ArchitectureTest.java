package io.sluice.it;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.sluice.protocol.Internal;
import java.io.File;
import java.io.InputStream;
import java.io.PrintStream;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final Predicate<String> PUBLIC =
      Pattern.compile("io\\.sluice(\\.rpc|\\.api.*|\\.protocol\\.value)?").asMatchPredicate();
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.sluice");

  /**
   * Maven refuses an import from a higher module. This also refuses one from a module that is only
   * on the class path for another's sake.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      protocol    |
      wire        | protocol
      persistence | protocol
      time        | protocol
      api         | protocol
      home        | protocol wire persistence
      chain       | protocol wire persistence time home
      node        | protocol wire persistence time home api chain
      cluster     | protocol wire persistence time home api chain node
      buyer       | protocol wire time api
      library     | protocol wire time home api node buyer
      http        | protocol wire time api
      server      | protocol wire time home api node http
      paywall     | protocol wire time api buyer http
      """)
  void eachModuleUsesOnlyThoseThatItShould(String module, String allowed) {
    List<JavaClass> own = PRODUCT.stream().filter(type -> moduleOf(type).equals(module)).toList();
    assertThat(own).isNotEmpty();
    List<String> known = List.of((module + " " + allowed).split(" "));
    assertThat(
            own.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> PRODUCT.contain(use.getTargetClass().getName())))
        .filteredOn(use -> !known.contains(moduleOf(use.getTargetClass())))
        .isEmpty();
  }

  @Test
  void aNodeTakesItsTimersAndThreadsFromItsScheduler() {
    Set<String> ownTimers =
        Set.of(
            "delayedExecutor",
            "orTimeout",
            "completeOnTimeout",
            "nanoTime",
            "sleep",
            "newSingleThreadScheduledExecutor",
            "newScheduledThreadPool");
    assertThat(
            PRODUCT.stream()
                .filter(
                    type -> Set.of("chain", "node", "cluster", "library").contains(moduleOf(type)))
                // A socket's time-out is in real time, or a moved clock would fail every request
                // under way.
                .filter(type -> !type.getSimpleName().equals("HttpRpc"))
                .flatMap(type -> type.getCodeUnitAccessesFromSelf().stream()))
        .isNotEmpty()
        .filteredOn(
            call ->
                call.getTargetOwner().getPackageName().startsWith("java.")
                    && ownTimers.contains(call.getName()))
        .isEmpty();
  }

  @Test
  void aNodesServicesKnowNeitherTheApisHandlersNorItsViews() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..hub.view", "..hub.event", "..hub.methods")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..hub.view")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "..hub.call",
            "..hub.methods",
            "..hub.token",
            "..hub.node",
            "..hub.cluster",
            "..hub.rpc",
            "io.sluice")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..hub.call", "..hub.methods")
        .check(PRODUCT);
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(
            PRODUCT.stream()
                .filter(
                    type ->
                        type.isTopLevelClass()
                            && !isGenerated(type.getPackageName())
                            && !moduleOf(type).equals("it"))
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching("io.sluice.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void theRulesUseNoActorsInputOutputThreadsOrClock() {
    noClasses()
        .that()
        .resideInAPackage("io.sluice.protocol..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "akka..",
            "java.net..",
            "java.sql..",
            "java.nio.file..",
            "java.nio.channels..",
            "java.util.concurrent..",
            "org.slf4j..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(
            Thread.class,
            Clock.class,
            InputStream.class,
            PrintStream.class,
            File.class,
            Random.class,
            SecureRandom.class)
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .check(PRODUCT);
  }

  @Test
  void generatedAndProviderTypesStayInTheirOwnCorner() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "io.sluice.wire..", "io.sluice.persistence..", "io.sluice.hub.cluster..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "com.google.protobuf..",
            "io.sluice.wire.schema..",
            "io.sluice.persistence.journal.proto..")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideOutsideOfPackages("io.sluice.hub.chain..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.web3j.protocol..", "org.web3j.abi..", "io.sluice.hub.chain.contract..")
        .check(PRODUCT);
  }

  @Test
  void everyOtherPackageThatWeWriteIsMarkedInternal() {
    assertThat(
            PRODUCT.stream()
                .map(JavaClass::getPackage)
                .distinct()
                .filter(found -> !PUBLIC.test(found.getName()))
                .filter(found -> !isGenerated(found.getName())))
        .isNotEmpty()
        .allSatisfy(
            found ->
                assertThat(found.isAnnotatedWith(Internal.class)).as(found.getName()).isTrue());
  }

  @Test
  void thePublicClassesShowNoInternalType() {
    List<JavaClass> offered =
        PRODUCT.stream()
            .filter(
                type ->
                    PUBLIC.test(type.getPackageName())
                        && type.getModifiers().contains(JavaModifier.PUBLIC))
            .toList();
    Stream<JavaClass> inSignatures =
        offered.stream()
            .flatMap(type -> type.getMembers().stream())
            .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
            .flatMap(member -> member.getAllInvolvedRawTypes().stream());
    assertThat(
            Stream.concat(
                    inSignatures,
                    offered.stream().flatMap(type -> type.getAllRawInterfaces().stream()))
                .map(type -> type.getBaseComponentType().getPackageName()))
        .contains("io.sluice")
        .allMatch(
            name ->
                PUBLIC.test(name)
                    || name.matches("javax?\\..*|com.fasterxml.jackson.databind(.node)?"));
  }

  private static boolean isGenerated(String packageName) {
    return packageName.matches(".*\\.(contract|schema|proto)");
  }

  /** The name of the directory that built the class. */
  private static String moduleOf(JavaClass type) {
    String source = type.getSource().orElseThrow().getUri().toString();
    String module = source.substring(0, source.lastIndexOf("/target/"));
    return module.substring(module.lastIndexOf('/') + 1);
  }
}
