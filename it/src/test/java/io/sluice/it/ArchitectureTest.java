package io.sluice.it;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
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
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final Predicate<String> PUBLIC =
      Pattern.compile("io\\.sluice(\\.rpc|\\.api.*|\\.protocol\\.value)?").asMatchPredicate();
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.sluice");

  @Test
  void eachModuleUsesOnlyThoseBelowIt() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("protocol")
        .definedBy("io.sluice.protocol..")
        .layer("wire")
        .definedBy("io.sluice.wire..")
        .layer("persistence")
        .definedBy("io.sluice.persistence..")
        .layer("hub")
        .definedBy("io.sluice.hub..", "io.sluice", "io.sluice.rpc", "io.sluice.api..")
        .layer("it")
        .definedBy("io.sluice.it..")
        .whereLayer("protocol")
        .mayNotAccessAnyLayer()
        .whereLayer("wire")
        .mayOnlyAccessLayers("protocol")
        .whereLayer("persistence")
        .mayOnlyAccessLayers("protocol")
        .whereLayer("hub")
        .mayOnlyAccessLayers("protocol", "wire", "persistence")
        .check(PRODUCT);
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
        .resideOutsideOfPackages("io.sluice.hub.chain..", "io.sluice.it.bench.contract")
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
                .filter(found -> !found.getName().matches(".*\\.(contract|schema|proto)")))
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
}
