package io.sluice.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.core.importer.Location;
import io.sluice.protocol.MissingCase;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * A method that throws {@link MissingCase} must test for every permitted subtype of the sealed type
 * that it names. A long chain may go on in a private method, whose caller's tests then count too.
 */
class SealedDispatchTest {
  @Test
  void everyDispatchInTheProductHasEveryCase() {
    JavaClasses product =
        ArchConfiguration.withThreadLocalScope(
            configuration -> {
              configuration.setResolveMissingDependenciesFromClassPath(false);
              return new ClassFileImporter()
                  .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                  .withImportOption(SealedDispatchTest::mayUseMissingCase)
                  .importPackages("io.sluice");
            });

    assertThat(dispatchesIn(product).map(call -> call.getOriginOwner().getSimpleName()))
        .contains("ChannelActor", "EffectRunner", "EventCodec", "FrameCodec");
    assertThat(faultsIn(product)).isEmpty();
  }

  @Test
  void aMissingCaseIsNamed() {
    assertThat(faultsIn(new ClassFileImporter().importClasses(Examples.class)))
        .containsExactlyInAnyOrder(
            "Examples.lacksANestedCase has no case for Square",
            "Examples.namesAnOpenType names no sealed type");
  }

  /** Importing only these classes takes a fraction of the time. */
  private static boolean mayUseMissingCase(Location location) {
    if (!location.asURI().toString().endsWith(".class")) {
      return true;
    }
    try (InputStream bytes = location.asURI().toURL().openStream()) {
      return new String(bytes.readAllBytes(), StandardCharsets.ISO_8859_1)
          .contains(MissingCase.class.getSimpleName());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Stream<JavaMethodCall> dispatchesIn(JavaClasses classes) {
    return classes.stream()
        .flatMap(type -> type.getMethodCallsFromSelf().stream())
        .filter(call -> call.getTargetOwner().isEquivalentTo(MissingCase.class));
  }

  private static List<String> faultsIn(JavaClasses classes) {
    return dispatchesIn(classes).flatMap(SealedDispatchTest::faultsOf).toList();
  }

  private static Stream<String> faultsOf(JavaMethodCall call) {
    JavaCodeUnit method = call.getOrigin();
    String where = method.getOwner().getSimpleName() + "." + method.getName();
    Class<?> type =
        method.getReferencedClassObjects().stream()
            .min(
                Comparator.comparingInt(
                    literal -> Math.abs(literal.getLineNumber() - call.getLineNumber())))
            .<Class<?>>map(literal -> literal.getValue().reflect())
            .orElse(Object.class);
    if (!type.isSealed()) {
      return Stream.of(where + " names no sealed type");
    }
    Set<Class<?>> tested = testedIn(method, type).collect(Collectors.toSet());
    return Stream.of(type.getPermittedSubclasses())
        .flatMap(subtype -> untested(subtype, tested))
        .map(subtype -> where + " has no case for " + subtype.getSimpleName());
  }

  private static Stream<Class<?>> testedIn(JavaCodeUnit method, Class<?> type) {
    Stream<Class<?>> own =
        method.getInstanceofChecks().stream().map(check -> check.getRawType().reflect());
    List<JavaCodeUnit> callers =
        method.getCallsOfSelf().stream().map(call -> call.getOrigin()).distinct().toList();
    boolean continuesAChain =
        method.getModifiers().contains(JavaModifier.PRIVATE)
            && callers.size() == 1
            && !callers.contains(method)
            && takes(method, type)
            && takes(callers.get(0), type);
    return continuesAChain ? Stream.concat(own, testedIn(callers.get(0), type)) : own;
  }

  private static boolean takes(JavaCodeUnit method, Class<?> type) {
    return method.getRawParameterTypes().stream().anyMatch(JavaClass.Predicates.equivalentTo(type));
  }

  private static Stream<Class<?>> untested(Class<?> type, Set<Class<?>> tested) {
    if (tested.contains(type)) {
      return Stream.empty();
    }
    return type.isSealed() && type.isInterface()
        ? Stream.of(type.getPermittedSubclasses()).flatMap(subtype -> untested(subtype, tested))
        : Stream.of(type);
  }

  private sealed interface Shape {}

  private sealed interface Polygon extends Shape {}

  private record Circle() implements Shape {}

  private record Square() implements Polygon {}

  private record Triangle() implements Polygon {}

  private static final class Examples {
    static int lacksANestedCase(Shape shape) {
      if (shape instanceof Circle || shape instanceof Triangle) {
        return 1;
      }
      throw MissingCase.of(Shape.class, shape);
    }

    static int namesAnOpenType(Number number) {
      throw MissingCase.of(Number.class, number);
    }

    static int goesOnInASecondMethod(Shape shape) {
      return shape instanceof Circle ? 0 : ofPolygon(shape);
    }

    private static int ofPolygon(Shape shape) {
      if (shape instanceof Polygon) {
        return 1;
      }
      throw MissingCase.of(Shape.class, shape);
    }
  }
}
