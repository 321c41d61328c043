package io.sluice.hub.cli.command;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;

/**
 * Takes over SIGTERM, SIGINT and SIGHUP. A shutdown hook would not do: it races the libraries' own
 * hooks, and the JVM then reports an orderly stop as a failure.
 */
public final class StopSignals {
  private StopSignals() {}

  /** The JDK keeps {@code sun.misc.Signal} for this use, but javac warns unless it is reflected. */
  public static void onAny(Runnable stop) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(stop);
      Object handler =
          MethodHandleProxies.asInterfaceInstance(
              handlerType, MethodHandles.dropArguments(run, 0, signal));
      for (String name : List.of("TERM", "INT", "HUP")) {
        signal
            .getMethod("handle", signal, handlerType)
            .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
      }
    } catch (ReflectiveOperationException e) {
      throw new CommandFailure(
          "this JVM does not let the node handle signals: is -Xrs set, or jdk.unsupported missing?");
    }
  }
}
