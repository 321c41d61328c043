package io.sluice.hub.methods;

import okhttp3.HttpUrl;

/** The URLs that callers give, for the node to post to or for a page to link to. */
final class WebUrls {
  private static final int LONGEST = 2_000;

  private WebUrls() {}

  /** Gives it in ASCII, or throws {@link IllegalArgumentException}. */
  static String check(String given) {
    String text = given.strip();
    HttpUrl url = text.matches("(?i)https?://[^/\\s]\\S*") ? HttpUrl.parse(text) : null;
    if (url == null) {
      throw new IllegalArgumentException("expected a URL that begins with https:// or http://");
    }
    if (!url.username().isEmpty() || !url.password().isEmpty()) {
      throw new IllegalArgumentException("must have no user or password");
    }
    if (url.toString().length() > LONGEST) {
      throw new IllegalArgumentException("must have at most " + LONGEST + " characters");
    }
    return url.toString();
  }
}
