package dev.muster.console.form;

import dev.muster.core.Keys;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One option of a field: a JSON value, and what it is called. */
public record Choice(@Nullable Object value, String label) {
  /** Its value in a form. */
  public String text() {
    return value == null ? "" : value.toString();
  }

  /** The API's names of an enum's constants. */
  public static List<Choice> of(Enum<?>... constants) {
    return Stream.of(constants).map(Keys::of).map(Choice::named).toList();
  }

  public static Choice named(String key) {
    return new Choice(key, Wording.word(key));
  }

  /** The choices after one that stands for none. */
  public static List<Choice> orNone(String none, List<Choice> choices) {
    return Stream.concat(Stream.of(new Choice(null, none)), choices.stream()).toList();
  }
}
