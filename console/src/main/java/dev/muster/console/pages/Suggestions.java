package dev.muster.console.pages;

import dev.muster.console.form.Choice;
import dev.muster.console.form.Wording;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.server.base.Refusal;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The first few matches for what is being typed into a picker. The server does the searching. */
public final class Suggestions {
  private static final int LIMIT = 8;

  private Suggestions() {}

  public static void mount(Site site) {
    site.get(
        "/suggestions/:kind",
        r -> r.page("part/suggestions", "choices", find(r).limit(LIMIT).toList()));
  }

  private static Stream<Choice> find(Request r) {
    return switch (r.path("kind")) {
      case "users" -> users(r, "name");
      case "user-ids" -> users(r, "mcpttId");
      case "groups" -> groups(r, r::nameOf);
      case "group-ids" -> groups(r, id -> id);
      case "targets" ->
          Stream.concat(users(r, "name").limit(LIMIT / 2), groups(r, r::nameOf).limit(LIMIT / 2));
      case "organizations" ->
          matching(
              r,
              r.api().get(Link.api("organizations")).items().stream()
                  .map(
                      one ->
                          new Choice(
                              one.text("name"), Wording.count(one.number("users"), "user"))));
      case "keys" ->
          matching(
              r,
              ProfileFormat.everyParameter().stream()
                  .map(parameter -> new Choice(parameter.key(), parameter.label()))
                  .distinct());
      default -> throw Refusal.notFound("there are no such suggestions");
    };
  }

  private static Data search(Request r, String resource) {
    return r.api().get(Link.api(resource).with("search", r.text("q")).with("limit", LIMIT));
  }

  private static Stream<Choice> users(Request r, String value) {
    return search(r, "directory").items("users").stream()
        .map(
            user ->
                new Choice(
                    user.text(value),
                    user.text("displayName") + " · " + user.text("organization")));
  }

  private static Stream<Choice> groups(Request r, UnaryOperator<String> value) {
    return search(r, "groups").items().stream()
        .map(
            group ->
                new Choice(
                    value.apply(group.text("id")),
                    (group.text("displayName").isEmpty() ? "Group" : group.text("displayName"))
                        + " · "
                        + Wording.count(group.number("memberCount"), "member")));
  }

  private static Stream<Choice> matching(Request r, Stream<Choice> all) {
    String typed = r.text("q").toLowerCase(Locale.ROOT);
    return all.filter(
        choice -> (choice.text() + " " + choice.label()).toLowerCase(Locale.ROOT).contains(typed));
  }
}
