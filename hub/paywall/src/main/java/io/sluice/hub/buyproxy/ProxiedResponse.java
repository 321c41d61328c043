package io.sluice.hub.buyproxy;

import io.sluice.hub.forward.UpstreamAnswer;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import javax.net.ssl.SSLSession;
import org.eclipse.jetty.http.HttpField;

/** An upstream's answer in the form that the buyer reads. */
record ProxiedResponse<T>(HttpRequest request, Head head, T body) implements HttpResponse<T> {
  record Head(int statusCode, HttpHeaders headers, HttpClient.Version version)
      implements ResponseInfo {
    static Head of(UpstreamAnswer answer) {
      Map<String, List<String>> headers = new TreeMap<>();
      for (HttpField field : answer.headers()) {
        headers
            .computeIfAbsent(field.getLowerCaseName(), first -> new ArrayList<>())
            .add(field.getValue());
      }
      return new Head(
          answer.status(),
          HttpHeaders.of(headers, (name, value) -> true),
          HttpClient.Version.HTTP_1_1);
    }
  }

  @Override
  public int statusCode() {
    return head.statusCode();
  }

  @Override
  public HttpHeaders headers() {
    return head.headers();
  }

  @Override
  public HttpClient.Version version() {
    return head.version();
  }

  @Override
  public URI uri() {
    return request.uri();
  }

  @Override
  public Optional<HttpResponse<T>> previousResponse() {
    return Optional.empty();
  }

  @Override
  public Optional<SSLSession> sslSession() {
    return Optional.empty();
  }
}
