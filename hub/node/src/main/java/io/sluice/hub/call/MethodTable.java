package io.sluice.hub.call;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.sluice.api.Request;
import io.sluice.hub.json.MethodSpec;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Passes each call to its handler. A handler is a public method {@code CompletableFuture<R>
 * name(TheRequest request)}, which may take a {@link Caller} too. It must not block.
 */
public final class MethodTable implements CallHandler {
  private final Map<String, Entry> byName;
  private final CallHandler others;

  private record Entry(Object owner, Method handler, MethodSpec<?> spec) {}

  /** Answers with the handlers of these objects, and passes on the calls to other methods. */
  public MethodTable(List<?> owners, CallHandler others) {
    this.others = others;
    this.byName =
        owners.stream()
            .flatMap(
                owner ->
                    handlersIn(owner.getClass())
                        .map(handler -> new Entry(owner, handler, specOf(handler))))
            .collect(Collectors.toUnmodifiableMap(entry -> entry.spec().name(), entry -> entry));
  }

  /** The methods that a class has handlers for. */
  public static Stream<MethodSpec<?>> specsIn(Class<?> type) {
    return handlersIn(type).map(MethodTable::specOf);
  }

  @Override
  public CompletableFuture<ApiResult> handle(ApiCall call) {
    Entry entry = byName.get(call.method());
    return entry == null ? others.handle(call) : invoke(entry, entry.spec(), call);
  }

  @SuppressWarnings("unchecked") // specOf has checked what the handler gives.
  private static <R> CompletableFuture<ApiResult> invoke(
      Entry entry, MethodSpec<R> spec, ApiCall call) {
    Request<?> request = call.requestFor(spec);
    try {
      Object answer =
          entry.handler().getParameterCount() == 1
              ? entry.handler().invoke(entry.owner(), request)
              : entry.handler().invoke(entry.owner(), request, call.from());
      return ((CompletableFuture<R>) answer)
          .thenApply(value -> new ApiResult.FromHandler<>(spec, value));
    } catch (ReflectiveOperationException e) {
      return failedFuture(requireNonNullElse(e.getCause(), e));
    }
  }

  private static Stream<Method> handlersIn(Class<?> type) {
    return Stream.of(type.getMethods())
        .filter(
            method ->
                method.getParameterCount() > 0
                    && Request.class.isAssignableFrom(method.getParameterTypes()[0]));
  }

  private static MethodSpec<?> specOf(Method handler) {
    Class<?>[] parameters = handler.getParameterTypes();
    MethodSpec<?> spec = MethodSpec.ofType(parameters[0]);
    if (!(handler.getGenericReturnType() instanceof ParameterizedType future)
        || future.getRawType() != CompletableFuture.class
        || !future.getActualTypeArguments()[0].equals(spec.resultType())
        || !Stream.of(parameters).skip(1).allMatch(Caller.class::equals)) {
      throw new IllegalStateException(
          handler
              + " must give a future of "
              + spec.resultType()
              + ", and take at most a Caller besides");
    }
    return spec;
  }
}
