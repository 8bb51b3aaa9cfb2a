package dev.muster.server.base;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** What somebody typed into a search box. Every word must occur, whatever its case or accents. */
public final class Search {
  private static final Pattern ACCENTS = Pattern.compile("[\\u0300-\\u036f]");

  private final List<String> words;

  public Search(String typed) {
    words =
        Pattern.compile("\\s+")
            .splitAsStream(fold(typed))
            .filter(word -> !word.isEmpty())
            .distinct()
            .toList();
  }

  /** The form in which a text is searched. */
  public static String fold(String text) {
    return ACCENTS
        .matcher(Normalizer.normalize(text, Normalizer.Form.NFKD))
        .replaceAll("")
        .toLowerCase(Locale.ROOT)
        .replace("ß", "ss");
  }

  public boolean isEmpty() {
    return words.isEmpty();
  }

  public boolean finds(String folded) {
    for (String word : words) {
      if (!folded.contains(word)) {
        return false;
      }
    }
    return true;
  }
}
