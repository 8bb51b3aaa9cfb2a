package dev.muster.bench.fuzz;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.stream.Stream;

/** A static method that is not public, and need not become so for a fuzzer. */
record Hidden(Method method) {
  static Hidden of(String type, String name) {
    try {
      Method method =
          Stream.of(Class.forName(type).getDeclaredMethods())
              .filter(one -> one.getName().equals(name))
              .findFirst()
              .orElseThrow(() -> new NoSuchMethodException(type + "." + name));
      method.setAccessible(true);
      return new Hidden(method);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("a parser has moved", e);
    }
  }

  Object call(Object... arguments) throws Exception {
    try {
      return method.invoke(null, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof Exception cause ? cause : e;
    } catch (IllegalArgumentException e) {
      throw new LinkageError(method + " takes other arguments", e);
    }
  }
}
