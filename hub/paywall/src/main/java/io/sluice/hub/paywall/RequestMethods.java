package io.sluice.hub.paywall;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpFields;

/** The methods that a server might take a request to have, since many let a client override it. */
final class RequestMethods {
  private static final Pattern OVERRIDE =
      Pattern.compile("x.(http.method(.override)?|method.override)");

  /** More than any client sends, and each costs a search of the routes. */
  private static final int MOST = 8;

  private RequestMethods() {}

  /**
   * Those besides its own. Throws {@link IllegalArgumentException} for too many.
   *
   * @param target with two hex digits after each %
   */
  static Set<String> others(String method, HttpFields headers, String target) {
    Set<String> methods = new LinkedHashSet<>();
    add(method, methods);
    for (HttpField field : headers) {
      if (OVERRIDE.matcher(field.getLowerCaseName()).matches()) {
        add(field.getValue(), methods);
      }
    }
    int mark = target.indexOf('?');
    for (String pair : (mark < 0 ? "" : target.substring(mark + 1)).split("[&;]", -1)) {
      String parameter = URLDecoder.decode(pair, StandardCharsets.UTF_8);
      if (parameter.regionMatches(true, 0, "_method", 0, 7) && parameter.contains("=")) {
        add(parameter.substring(parameter.indexOf('=') + 1), methods);
      }
    }
    methods.remove(method);
    if (methods.size() > MOST) {
      throw new IllegalArgumentException("the request overrides its method in too many ways");
    }
    return methods;
  }

  private static void add(String list, Set<String> methods) {
    for (String method : list.split(",", -1)) {
      methods.add(method.strip().toUpperCase(Locale.ROOT));
    }
  }
}
