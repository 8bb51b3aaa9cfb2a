package dev.muster.app.terminal;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.slf4j.LoggerFactory;

/**
 * Lets a command that runs until it is stopped end like any other. A shutdown hook could not: the
 * JVM would report the stop as a kill.
 */
public final class Shutdown {
  private final CountDownLatch asked = new CountDownLatch(1);

  /** Takes over SIGINT and SIGTERM, by reflection, since javac warns of any use of the class. */
  public Shutdown() {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
      InvocationHandler onSignal =
          (proxy, method, arguments) -> {
            asked.countDown();
            return null;
          };
      Object handler = Proxy.newProxyInstance(null, new Class<?>[] {handlerType}, onSignal);
      for (String name : List.of("INT", "TERM")) {
        signal
            .getMethod("handle", signal, handlerType)
            .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
      }
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(Shutdown.class).warn("A signal will stop this process abruptly", e);
    }
  }

  public void await() throws InterruptedException {
    asked.await();
  }
}
