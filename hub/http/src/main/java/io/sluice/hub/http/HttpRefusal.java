package io.sluice.hub.http;

import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpStatus;

/** Why a request is not served, in words that its client may see. */
public final class HttpRefusal extends RuntimeException implements HttpException {
  private static final long serialVersionUID = 1L;

  private final int status;

  public HttpRefusal(int status, String reason) {
    super(reason, null, false, false);
    this.status = status;
  }

  public static HttpRefusal busy(String reason) {
    return new HttpRefusal(HttpStatus.SERVICE_UNAVAILABLE_503, reason);
  }

  @Override
  public int getCode() {
    return status;
  }

  @Override
  public String getReason() {
    return String.valueOf(getMessage());
  }
}
