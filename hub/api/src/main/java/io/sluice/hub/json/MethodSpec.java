package io.sluice.hub.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.ApiMethod;
import io.sluice.api.MovesFunds;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.protocol.failure.Spelling;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one API method takes and gives, and who may call it. All of it comes from its request
 * record.
 *
 * @param <R> its result
 */
public final class MethodSpec<R> {
  private static final ClassValue<MethodSpec<?>> KNOWN =
      new ClassValue<>() {
        @Override
        protected MethodSpec<?> computeValue(Class<?> type) {
          return new MethodSpec<>(type);
        }
      };

  private final Class<?> requestType;
  private final Type resultType;
  private final ApiMethod method;
  private final String name;
  private final Set<Scope> scopes;

  /** Made at its first use, so that a node does not map every method as it starts. */
  private volatile @Nullable JsonMapping<R> result;

  private MethodSpec(Class<?> requestType) {
    this.requestType = requestType;
    this.method = requestType.getAnnotation(ApiMethod.class);
    if (method == null || !requestType.isRecord()) {
      throw new IllegalArgumentException(requestType + " is not the request of an API method");
    }
    this.resultType =
        ((ParameterizedType) requestType.getGenericInterfaces()[0]).getActualTypeArguments()[0];
    this.name = method.name();
    this.scopes = Set.of(method.scopes());
  }

  public static MethodSpec<?> ofType(Class<?> requestType) {
    return KNOWN.get(requestType);
  }

  @SuppressWarnings("unchecked") // The request names its result.
  public static <R> MethodSpec<R> of(Request<R> request) {
    return (MethodSpec<R>) KNOWN.get(request.getClass());
  }

  public String name() {
    return name;
  }

  public String summary() {
    return method.summary();
  }

  /** Those that allow it, besides admin. */
  public Set<Scope> scopes() {
    return scopes;
  }

  public boolean movesFunds() {
    return MovesFunds.class.isAssignableFrom(requestType);
  }

  public boolean harmlessTwice() {
    return method.harmlessTwice();
  }

  public Class<?> requestType() {
    return requestType;
  }

  public Type resultType() {
    return resultType;
  }

  /**
   * Takes an object, an array that holds one, or nothing. It refuses an unknown name: a mistyped
   * limit must not quietly leave its default in force. Every error names the field.
   */
  @SuppressWarnings("unchecked") // The request names its result.
  public Request<R> readParams(JsonNode params) {
    JsonNode object = params.isArray() && params.size() <= 1 ? params.path(0) : params;
    if (object.isMissingNode() || object.isNull()) {
      object = Json.object();
    } else if (!object.isObject()) {
      throw Errors.invalid("params", "expected an object, or an array that holds one");
    }
    refuseUnknownNames(object);
    try {
      return (Request<R>) params().read(object);
    } catch (InvalidField e) {
      throw Errors.invalid(e);
    }
  }

  /** Refuses a request that lacks a required component, or has one that is out of its bounds. */
  public void check(Request<?> request) {
    try {
      params().check(request);
    } catch (InvalidField e) {
      throw Errors.invalid(e);
    }
  }

  public ObjectNode writeParams(Request<?> request) {
    return params().write(request);
  }

  /** Throws {@link IllegalArgumentException}, which names the field, if it is malformed. */
  public R readResult(JsonNode json) {
    return result().read(json);
  }

  public JsonNode writeResult(R result) {
    return result().write(result);
  }

  ObjectNode paramsSchema(Schemas schemas) {
    ObjectNode schema = params().schema(schemas);
    for (String ignored : method.ignores()) {
      schema
          .withObjectProperty("properties")
          .putObject(ignored)
          .put("description", "Vector's engine takes it. It is ignored.");
    }
    return schema;
  }

  @SuppressWarnings("unchecked") // The request names its result.
  JsonMapping<R> result() {
    JsonMapping<R> known = result;
    if (known == null) {
      known = (JsonMapping<R>) Mappings.of(resultType, Object.class);
      result = known;
    }
    return known;
  }

  @SuppressWarnings("unchecked") // It is given only requests of that type.
  private RecordMapping<Object> params() {
    return (RecordMapping<Object>) RecordMapping.of(requestType);
  }

  private void refuseUnknownNames(JsonNode object) {
    for (Map.Entry<String, JsonNode> given : object.properties()) {
      if (given.getValue().isNull() || params().fieldNames().contains(given.getKey())) {
        continue;
      }
      List<String> known =
          Stream.concat(params().fieldNames().stream(), Stream.of(method.ignores())).toList();
      if (!known.contains(given.getKey())) {
        throw Errors.invalid(
            given.getKey(),
            known.isEmpty()
                ? "the method takes no parameters"
                : "no such parameter; the nearest is " + Spelling.nearest(given.getKey(), known));
      }
    }
  }
}
