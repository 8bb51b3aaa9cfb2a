package dev.muster.console.web;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One page of a list that the API gives by cursor. The address carries the cursors of the pages
 * before, so that there is a way back.
 */
public record Paging(List<Data> rows, @Nullable Link previous, @Nullable Link next) {
  public static final int SIZE = 50;

  /** One more than is shown, which tells whether there is a next page. */
  public static final int FETCHED = SIZE + 1;

  private static final int REMEMBERED = 20;

  public static String cursor(Request request) {
    return request.input().raw("from");
  }

  /**
   * @param first the list's first page, with its filters
   */
  public static Paging of(
      Request request, Link first, List<Data> fetched, Function<Data, String> cursor) {
    List<String> all = request.input().all("from");
    List<String> trail = all.subList(Math.max(0, all.size() - REMEMBERED), all.size());
    return new Paging(
        fetched.subList(0, Math.min(SIZE, fetched.size())),
        trail.isEmpty() ? null : along(first, trail.subList(0, trail.size() - 1)),
        fetched.size() > SIZE
            ? along(first, trail).with("from", cursor.apply(fetched.get(SIZE - 1)))
            : null);
  }

  private static Link along(Link first, List<String> trail) {
    Link link = first;
    for (String cursor : trail) {
      link = link.with("from", cursor);
    }
    return link;
  }
}
