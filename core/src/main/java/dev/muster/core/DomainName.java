package dev.muster.core;

import java.util.regex.Pattern;

/** Host names of RFC 1123 2.1. */
public final class DomainName {
  private static final String LABEL = "[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?";
  private static final Pattern NAME =
      Pattern.compile(LABEL + "(\\." + LABEL + ")*", Pattern.CASE_INSENSITIVE);

  private DomainName() {}

  public static boolean isValid(String text) {
    return text.length() <= 253 && NAME.matcher(text).matches();
  }
}
