package dev.muster.testkit;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A SIP message as it came off the wire. */
public record SipText(String head, String body) {
  public boolean isResponse() {
    return head.startsWith("SIP/2.0 ");
  }

  public int status() {
    return Integer.parseInt(head.substring(8, 11));
  }

  /** All values of a header; empty if there is none. */
  public String header(String name) {
    return Pattern.compile("(?mi)^" + name + ": *(.*)$")
        .matcher(head)
        .results()
        .map(found -> found.group(1))
        .collect(joining(", "));
  }

  /** Asserts the status, and that the message holds each of the words. */
  public SipText is(int status, String... words) {
    if (status() != status || !Arrays.stream(words).allMatch(toString()::contains)) {
      throw new AssertionError("expected " + status + " " + List.of(words) + ", got\n" + this);
    }
    return this;
  }

  /** The first group of the first match. */
  public String find(String regex) {
    return Web.find(regex, toString());
  }

  @Override
  public String toString() {
    return head + body;
  }

  /** The value of an element of its bodies, inside any wrapper; empty if there is none. */
  public String value(String element) {
    Matcher found =
        Pattern.compile("<(?:\\w+:)?" + element + "(?: [^>]*)?>\\s*(?:<[^/][^>]*>\\s*)*([^<]*)<")
            .matcher(body);
    return found.find() ? found.group(1).strip() : "";
  }
}
