package dev.muster.server.migration;

import dev.muster.core.Keys;
import dev.muster.core.Words;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Fields;
import dev.muster.server.store.Visit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one system tells the other of a visit.
 *
 * @param reason why it has ended
 */
record Notice(String visit, State state, @Nullable String reason) {
  /** So many go in one request. */
  static final int MAX = 500;

  private static final int MAX_REASON = 250;

  enum State {
    RUNNING,
    CHANGED,
    ENDED
  }

  static Notice of(Visit visit) {
    return new Notice(
        visit.id(),
        visit.ended() != null
            ? State.ENDED
            : visit.due() > 0 && !visit.isLed() ? State.CHANGED : State.RUNNING,
        visit.ended());
  }

  static List<Notice> in(Fields request) {
    if (!(request.json().get("notices") instanceof List<?> all)
        || all.size() > MAX
        || !all.stream().allMatch(Map.class::isInstance)) {
      throw Refusal.badRequest("notices must be a list of at most " + MAX + " objects");
    }
    return all.stream()
        .map(one -> new Fields((Map<?, ?>) one))
        .map(
            one ->
                new Notice(
                    one.required("visit"),
                    Keys.parse(State.class, "state", one.required("state")),
                    one.text("reason").orElse(null)))
        .toList();
  }

  /** Sends them, and returns the visits that the other system does not have. */
  static Set<String> send(Link link, List<Notice> notices) {
    List<?> json =
        notices.stream()
            .map(
                one ->
                    Json.object(
                        "visit",
                        one.visit,
                        "state",
                        Keys.of(one.state),
                        "reason",
                        one.reason == null ? null : shortened(one.reason)))
            .toList();
    return link.call(
        "/notices",
        Json.object("notices", json),
        answer -> {
          if (answer.json().get("unknown") == null) {
            throw Refusal.badRequest("unknown is missing");
          }
          return Set.copyOf(answer.texts("unknown"));
        });
  }

  /** One line that is short enough to send. */
  static String shortened(String reason) {
    return Words.oneLine(reason)
        .codePoints()
        .filter(Character::isBmpCodePoint)
        .limit(MAX_REASON)
        .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
        .toString();
  }
}
