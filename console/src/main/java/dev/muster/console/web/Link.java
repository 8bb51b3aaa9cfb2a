package dev.muster.console.web;

import static java.util.stream.Collectors.joining;

import dev.muster.core.Percent;
import dev.muster.core.Words;
import dev.muster.server.base.Refusal;
import gg.jte.Content;
import gg.jte.TemplateOutput;
import java.util.List;
import java.util.stream.Stream;

/** The address of a page or of an API resource. It encodes whatever goes into it. */
public final class Link implements Content {
  public static final String ROOT = "/console";

  private final String path;
  private final String query;

  private Link(String path, String query) {
    this.path = path;
    this.query = query;
  }

  public static Link page(Object... segments) {
    return new Link(ROOT, "").below(segments);
  }

  /** Refuses a segment that would lead to another resource than the one meant. */
  public static Link api(Object... segments) {
    for (Object segment : segments) {
      if (segment.toString().matches("\\.{0,2}")) {
        throw Refusal.badRequest(
            segment.equals("") ? "a name is needed" : Words.quote(segment) + " is not a name");
      }
    }
    return new Link(new Link("", "").below(segments).path.substring(1), "");
  }

  /** A path that is encoded already. */
  static Link at(String path) {
    return new Link(path, "");
  }

  public Link below(Object... segments) {
    return new Link(
        Stream.of(segments)
            .map(segment -> "/" + Percent.encodeSegment(segment.toString()))
            .collect(joining("", path, "")),
        query);
  }

  /** Adds a query parameter, unless it is empty. */
  public Link with(String name, Object value) {
    String text = Percent.encode(value.toString(), ":@");
    return text.isEmpty()
        ? this
        : new Link(path, query + (query.isEmpty() ? "?" : "&") + name + "=" + text);
  }

  /** Adds those of the named fields that were given. */
  public Link with(Input input, List<String> names) {
    Link link = this;
    for (String name : names) {
      for (String value : input.all(name)) {
        link = link.with(name, value.strip());
      }
    }
    return link;
  }

  @Override
  public void writeTo(TemplateOutput output) {
    output.writeUserContent(toString());
  }

  @Override
  public String toString() {
    return path + query;
  }
}
