package example;

import io.sluice.Channel;
import io.sluice.Payment;
import io.sluice.Peer;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.NullMarked;

/**
 * Opens a channel, pays an invoice and takes a payment. Arguments: HOME PASSWORD_FILE HUB INVOICE.
 */
@NullMarked
public final class FirstPayment {
  private FirstPayment() {}

  public static void main(String[] args) {
    try (Peer peer = Peer.at(Path.of(args[0])).passwordFile(Path.of(args[1])).start()) {
      CompletableFuture<Payment> income = new CompletableFuture<>();
      peer.listen(
          event -> {
            if (event.type().equals("transfer.succeeded")) {
              event.payment().filter(Payment::isReceived).ifPresent(income::complete);
            }
          });

      Channel channel = peer.open(args[2]).join();
      peer.deposit(channel, peer.money("50 TST")).join();
      System.out.println("Paid " + peer.pay(args[3]).join().amount());

      System.out.println("Please pay " + peer.invoice(peer.money("2 TST"), "a coffee").join());
      System.out.println("Received " + income.join().amount());
    }
  }
}
