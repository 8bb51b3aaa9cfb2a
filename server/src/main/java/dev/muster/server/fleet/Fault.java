package dev.muster.server.fleet;

import static java.util.stream.Collectors.joining;

import dev.muster.core.Words;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.server.base.Refusal;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Why an import or a bulk edit is refused, and where, as far as that is known. */
public record Fault(
    @Nullable String file, @Nullable Integer row, @Nullable String column, String message) {
  /** A refusal that is due to one column. */
  public static final class InColumn extends RuntimeException {
    private final String column;

    InColumn(String column, String message) {
      super(message, null, false, false);
      this.column = column;
    }

    public String column() {
      return column;
    }
  }

  /** Runs a step, and blames the column for what it refuses. */
  public static <T> T in(String column, Supplier<T> step) {
    try {
      return step.get();
    } catch (Refusal | InvalidValueException | InvalidDocumentException e) {
      if (e instanceof Refusal refusal && refusal.status() >= 500) {
        throw e;
      }
      throw new InColumn(column, String.valueOf(e.getMessage()));
    }
  }

  @Override
  public String toString() {
    String place =
        Stream.of(
                file,
                row == null ? null : "row " + row,
                column == null ? null : "column " + Words.quote(column))
            .filter(Objects::nonNull)
            .collect(joining(", "));
    return place.isEmpty() ? message : place + ": " + message;
  }
}
