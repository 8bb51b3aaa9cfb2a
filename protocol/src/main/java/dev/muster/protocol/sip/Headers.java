package dev.muster.protocol.sip;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Immutable header fields, in order. Names are matched in any case and in compact form. */
public record Headers(List<Field> fields) {
  public static final Headers NONE = new Headers(List.of());

  /** RFC 3261 7.3.3, RFC 3841, RFC 4028 and RFC 6665. */
  private static final Map<String, String> COMPACT =
      Map.ofEntries(
          Map.entry("a", "Accept-Contact"),
          Map.entry("c", "Content-Type"),
          Map.entry("e", "Content-Encoding"),
          Map.entry("f", "From"),
          Map.entry("i", "Call-ID"),
          Map.entry("k", "Supported"),
          Map.entry("l", "Content-Length"),
          Map.entry("m", "Contact"),
          Map.entry("o", "Event"),
          Map.entry("t", "To"),
          Map.entry("v", "Via"),
          Map.entry("x", "Session-Expires"));

  /** A value never holds a line break, so no text can add a header. */
  public record Field(String name, String value) {
    public Field {
      name = name.length() == 1 ? COMPACT.getOrDefault(name.toLowerCase(Locale.ROOT), name) : name;
      value = value.replace('\r', ' ').replace('\n', ' ').strip();
    }
  }

  public static Headers of(String name, Object value) {
    return NONE.plus(name, value);
  }

  /** Reads lines of {@code name: value}, unfolding them. Other lines are left out. */
  static Headers parse(List<String> lines) {
    List<Field> fields = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      StringBuilder line = new StringBuilder(lines.get(i));
      while (i + 1 < lines.size() && isContinuation(lines.get(i + 1))) {
        line.append(' ').append(lines.get(++i).strip());
      }
      int colon = line.indexOf(":");
      String name = line.substring(0, Math.max(0, colon)).strip();
      if (!name.isEmpty()) {
        fields.add(new Field(name, line.substring(colon + 1)));
      }
    }
    return new Headers(List.copyOf(fields));
  }

  private static boolean isContinuation(String line) {
    return line.startsWith(" ") || line.startsWith("\t");
  }

  public Optional<String> first(String name) {
    for (Field field : fields) {
      if (field.name.equalsIgnoreCase(name)) {
        return Optional.of(field.value);
      }
    }
    return Optional.empty();
  }

  public String required(String name) {
    return first(name).orElseThrow(() -> new SipRefusal(400, "the " + name + " header is missing"));
  }

  /** Every value of a header that is a list, whether on one line or on several. */
  public List<String> list(String name) {
    List<String> values = new ArrayList<>();
    for (Field field : fields) {
      if (field.name.equalsIgnoreCase(name)) {
        values.addAll(HeaderValue.split(field.value, ','));
      }
    }
    return values;
  }

  public Headers plus(String name, Object value) {
    return plus(new Headers(List.of(new Field(name, value.toString()))));
  }

  public Headers plusEach(String name, List<String> values) {
    return plus(new Headers(values.stream().map(value -> new Field(name, value)).toList()));
  }

  public Headers plus(Headers more) {
    List<Field> all = new ArrayList<>(fields);
    all.addAll(more.fields);
    return new Headers(Collections.unmodifiableList(all));
  }

  public Headers without(String name) {
    return new Headers(fields.stream().filter(f -> !f.name.equalsIgnoreCase(name)).toList());
  }
}
