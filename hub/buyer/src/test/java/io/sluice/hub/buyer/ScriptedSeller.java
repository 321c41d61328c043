package io.sluice.hub.buyer;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.sluice.api.Request;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.SendPayment;
import io.sluice.api.tab.TabAnswer;
import io.sluice.api.tab.TabInfo;
import io.sluice.api.tab.TabMessage;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.json.Mappings;
import io.sluice.hub.x402.TabOffer;
import io.sluice.hub.x402.X402;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.invoice.InvoiceText;
import io.sluice.protocol.invoice.SignedInvoice;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.Secret;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * A seller of a metered route that costs 100, whose lies a test sets. It is the buyer's node too,
 * which pays each invoice once, with no fee.
 */
final class ScriptedSeller implements ApiClient, AutoCloseable {
  static final Asset ASSET = new Asset(new LedgerId(1, Address.ZERO), Address.ZERO);
  static final String CHARGED = "{'success':true,'amount':'100'}";

  private static final PrivateKey PAYEE = PrivateKey.random(new SecureRandom());

  final List<InvoiceTerms> payments = new ArrayList<>();
  volatile int status = 200;
  volatile String receipt = CHARGED;
  volatile int vouchers;
  volatile int repeatedInvoices;

  /** If it is not negative, each tab ends once it is paid, and this share of it comes back. */
  volatile int returnedPercent = -1;

  volatile Amount invoiceAmount;
  volatile boolean topsUpWithFirstInvoice;
  volatile boolean stallsInMessages;

  private final HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
  private final List<PaymentInfo> refunds = new ArrayList<>();
  private final List<String> invoices = new ArrayList<>();
  private int tabs;
  private Amount paid = Amount.ZERO;
  private boolean isClosed;

  ScriptedSeller() throws IOException {
    server.createContext("/", this::serve);
    server.start();
  }

  URI url() {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/page");
  }

  @Override
  @SuppressWarnings("unchecked")
  public synchronized <R> CompletableFuture<R> callAsync(Request<R> request) {
    if (!(request instanceof SendPayment send)) {
      return CompletableFuture.completedFuture((R) List.copyOf(refunds));
    }
    InvoiceTerms terms = InvoiceText.parse(send.invoice()).terms();
    if (payments.contains(terms)) {
      repeatedInvoices++;
      return CompletableFuture.failedFuture(Reason.INVOICE_ALREADY_PAID.exception("paid before"));
    }
    payments.add(terms);
    paid = paid.plus(terms.amount());
    if (returnedPercent >= 0) {
      isClosed = true;
      refunds.add(
          payment(Amount.of(paid.units().longValue() * returnedPercent / 100), terms.hash()));
    }
    return CompletableFuture.completedFuture((R) payment(terms.amount(), null));
  }

  synchronized void refundFirstPayment() {
    refunds.add(payment(payments.get(0).amount(), payments.get(0).hash()));
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private synchronized void serve(HttpExchange exchange) throws IOException {
    String message = exchange.getRequestHeaders().getFirst(TabOffer.MESSAGE);
    if (message != null) {
      exchange.sendResponseHeaders(200, 0);
      if (stallsInMessages) {
        exchange.getResponseBody().flush();
        return;
      }
      TabAnswer answer = answer(X402.decode(message, TabMessage.class).orElseThrow());
      exchange
          .getResponseBody()
          .write(Mappings.toJson(answer).toString().getBytes(StandardCharsets.UTF_8));
    } else {
      boolean hasVoucher = exchange.getRequestHeaders().containsKey(X402.SIGNATURE);
      if (hasVoucher) {
        vouchers++;
        exchange.getResponseHeaders().add(X402.RESPONSE, header(receipt));
        exchange.getResponseHeaders().add("Location", "/page");
      }
      exchange.getResponseHeaders().add(X402.REQUIRED, offers());
      exchange.sendResponseHeaders(hasVoucher ? status : 402, -1);
    }
    exchange.close();
  }

  private TabAnswer answer(TabMessage message) {
    if (message.action().equals(TabMessage.OPEN)) {
      tabs++;
      paid = Amount.ZERO;
      isClosed = false;
    }
    isClosed |= message.action().equals(TabMessage.CLOSE);
    String invoice =
        message.amount() == null
            ? null
            : topsUpWithFirstInvoice && message.tabId() != null
                ? invoices.get(0)
                : invoice(invoiceAmount == null ? message.amount() : invoiceAmount);
    return new TabAnswer(
        new Bytes32(0, 0, 0, tabs),
        isClosed ? TabInfo.Status.CLOSED : TabInfo.Status.OPEN,
        isClosed ? Amount.ZERO : paid,
        Amount.ZERO,
        new Secret(Bytes32.ZERO),
        invoice,
        true);
  }

  private String offers() {
    String common =
        "'network':'eip155:1','amount':'100','asset':'%s','payTo':'%s','maxTimeoutSeconds':300"
            .formatted(ASSET.token(), PAYEE.address());
    return header(
        ("{'x402Version':2,'accepts':[{'scheme':'sluice',%s,'extra':{'invoice':'%s','ticket':'%s'}},"
                + "{'scheme':'sluice-tab',%s,'extra':{'maxTab':'1000000','idleSeconds':600,'metered':true}}]}")
            .formatted(common, signed(Amount.of(100), 0), Bytes32.ZERO, common));
  }

  private String invoice(Amount amount) {
    invoices.add(signed(amount, invoices.size() + 1));
    return invoices.get(invoices.size() - 1);
  }

  private static String signed(Amount amount, int number) {
    return InvoiceText.format(
        SignedInvoice.sign(
            new InvoiceTerms(
                PAYEE.address(),
                ASSET,
                amount,
                new LockHash(new Bytes32(0, 0, 0, number)),
                Instant.parse("2100-01-01T00:00:00Z"),
                Duration.ZERO,
                List.of(),
                "",
                Bytes.EMPTY),
            PAYEE));
  }

  private static PaymentInfo payment(Amount amount, LockHash refundOf) {
    return new PaymentInfo(
        null,
        PaymentInfo.Status.SUCCEEDED,
        amount,
        Amount.ZERO,
        null,
        null,
        1,
        ASSET.token(),
        null,
        null,
        "",
        null,
        null,
        null,
        refundOf,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        List.of());
  }

  private static String header(String json) {
    return Base64.getEncoder()
        .encodeToString(json.replace('\'', '"').getBytes(StandardCharsets.UTF_8));
  }
}
