package io.sluice.hub.paywall;

import io.sluice.protocol.value.Hashes;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import org.eclipse.jetty.util.StringUtil;

/** The part of the price page that opens a wallet. Its script is {@code js/price}. */
final class PayButton {
  private static final String SCRIPT = PricePage.read("/io/sluice/hub/pages/price/main.js");

  /**
   * What the page's content security policy needs besides. Another site that framed it could steal
   * a click, and so spend this origin's allowance.
   */
  static final String POLICY =
      "; frame-ancestors 'self'; connect-src 'self'; script-src 'sha256-"
          + Base64.getEncoder()
              .encodeToString(Hashes.sha256(SCRIPT.getBytes(StandardCharsets.UTF_8)).toBytes())
          + "'";

  private PayButton() {}

  static String html(String walletUrl) {
    return """
        <button id="pay" data-wallet="%s">Pay</button>
        <p id="told" role="status">It opens your wallet, which shows the total before you pay.</p>
        <script type="module">%s</script>"""
        .formatted(StringUtil.sanitizeXmlString(walletUrl), SCRIPT);
  }
}
