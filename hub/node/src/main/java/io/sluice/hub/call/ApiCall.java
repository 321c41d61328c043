package io.sluice.hub.call;

import com.fasterxml.jackson.databind.JsonNode;
import io.sluice.api.Request;
import io.sluice.hub.json.MethodSpec;
import io.sluice.rpc.Call;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A call on its way through the layers. One from outside has JSON parameters. One from inside the
 * process has a request record, of which JSON is made only if a layer asks for it.
 */
public final class ApiCall implements Call {
  private final String method;
  private final @Nullable Request<?> request;
  private final @Nullable String token;
  private final Caller from;
  private volatile @Nullable JsonNode params;

  private ApiCall(
      String method,
      @Nullable Request<?> request,
      @Nullable JsonNode params,
      @Nullable String token,
      Caller from) {
    this.method = method;
    this.request = request;
    this.params = params;
    this.token = token;
    this.from = from;
  }

  /** A call from outside, whose token is yet to be checked. */
  public static ApiCall withToken(
      String token, @Nullable Subscriptions subscriptions, String method, JsonNode params) {
    return new ApiCall(method, null, params, token, new Caller(Grant.NOBODY, subscriptions));
  }

  /** A call that needs no token. */
  public static ApiCall by(Grant grant, String method, JsonNode params) {
    return new ApiCall(method, null, params, null, new Caller(grant, null));
  }

  static ApiCall byOwner(Request<?> request) {
    return new ApiCall(
        MethodSpec.of(request).name(), request, null, null, new Caller(Grant.OWNER, null));
  }

  public static ApiCall of(Call call) {
    if (call instanceof ApiCall own) {
      return own;
    }
    throw new IllegalArgumentException(
        "a layer must pass on the call that it got, or one made by Call.with");
  }

  @Override
  public String method() {
    return method;
  }

  @Override
  public JsonNode params() {
    JsonNode json = params;
    if (json == null) {
      json = MethodSpec.of(Objects.requireNonNull(request)).writeParams(request);
      params = json;
    }
    return json;
  }

  @Override
  public String caller() {
    return from.grant().name();
  }

  @Override
  public Call with(String otherMethod, JsonNode otherParams) {
    return new ApiCall(otherMethod, null, otherParams, token, from);
  }

  public Caller from() {
    return from;
  }

  /** The token and the parameters stay out of logs. */
  @Override
  public String toString() {
    return method + " by " + caller();
  }

  /** Null for a call that needs none. */
  @Nullable String token() {
    return token;
  }

  ApiCall granted(Grant grant) {
    return new ApiCall(method, request, params, token, new Caller(grant, from.subscriptions()));
  }

  /**
   * The checked request. Once there is JSON it is read from that, which a layer may have changed.
   */
  Request<?> requestFor(MethodSpec<?> spec) {
    Request<?> given =
        params == null && request != null && spec.requestType().isInstance(request)
            ? request
            : spec.readParams(params());
    spec.check(given);
    return given;
  }
}
