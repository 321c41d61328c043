package io.sluice.hub.x402;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedirectsTest {
  @ParameterizedTest
  @CsvSource({
    "http://shop:8000, http://shop:8000, /",
    "http://shop:8000, http://shop:8000?a=1#b, /?a=1#b",
    "http://shop:8000, HTTP://Shop:8000/dir/, /dir/",
    "http://shop:8000, //shop:8000/dir/, /dir/",
    "http://shop:80, http://shop/a b, /a b",
    "http://shop:8000, http://shop:8000//other.invalid, /other.invalid",
    "http://shop:8000, http://shop:8000/\\other.invalid, /other.invalid",
    "http://shop:8000, http://shop:80001/, http://shop:80001/",
    "http://shop:8000, //other.invalid/?q=<, //other.invalid/?q=<",
    "http://shop:8000, mailto:shop, mailto:shop",
    "http://shop/app, http://shop/app, /",
    "http://shop/app, /app?q=<, /?q=%3C",
    "http://shop/app, /apple, /apple",
    "http://shop/app, app/x, app/x"
  })
  void aLocationWithinTheServiceLeadsThroughThePaywall(URI upstream, String given, String sent) {
    assertThat(Redirects.throughPaywall(given, upstream)).isEqualTo(sent);
  }

  @ParameterizedTest
  @CsvSource({
    "dir/, /a/dir/",
    "../b#top, /b",
    "?page=2, /a/dir?page=2",
    "#top, /a/dir?x=/1",
    "https://shop.invalid, /",
    "/%7eme/é, /~me/%C3%A9",
    "../../.., "
  })
  void theTargetIsSpeltAsThePaywallWillSeeIt(String location, String target) {
    assertThat(Redirects.targetOf(location, "/a/dir?x=/1").orElse(null)).isEqualTo(target);
  }
}
