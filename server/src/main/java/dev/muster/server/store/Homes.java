package dev.muster.server.store;

import dev.muster.core.McpttId;
import dev.muster.protocol.xcap.DocumentSelector;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** A way to read home directories. */
public interface Homes {
  HomeDirectory get(String xui);

  default HomeDirectory get(McpttId id) {
    return get(id.toString());
  }

  default HomeDirectory global() {
    return get(DocumentSelector.GLOBAL);
  }

  /** Reads several, so that all that are missing can be reported at once. */
  default List<HomeDirectory> getAll(Collection<String> xuis) {
    List<HomeDirectory> found = new ArrayList<>();
    List<String> missing = new ArrayList<>();
    for (String xui : xuis) {
      try {
        found.add(get(xui));
      } catch (NotCached e) {
        missing.add(xui);
      }
    }
    if (!missing.isEmpty()) {
      throw new NotCached(missing);
    }
    return found;
  }

  /** An event loop may not wait for the database. It loads these elsewhere and starts again. */
  final class NotCached extends RuntimeException {
    private final List<String> xuis;

    NotCached(List<String> xuis) {
      super(null, null, false, false);
      this.xuis = xuis;
    }

    public List<String> xuis() {
      return xuis;
    }
  }
}
