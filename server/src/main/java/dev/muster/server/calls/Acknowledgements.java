package dev.muster.server.calls;

import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.MemberFields;
import dev.muster.server.presence.Area;
import dev.muster.server.presence.Binding;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** When a pre-arranged call may start (TS 24.379 6.3.3.3). */
final class Acknowledgements {
  /** What the caller gets. */
  enum Verdict {
    WAIT,
    START,
    START_WITHOUT_SOME,
    ABANDON
  }

  private final McpttId originator;
  private final Set<McpttId> missing = new HashSet<>();
  private final Set<McpttId> acknowledged = new HashSet<>();
  private boolean timedOut;

  Acknowledgements(McpttId originator) {
    this.originator = originator;
  }

  /**
   * The clients in the order to invite them: first those of users who are required, by name or by
   * place.
   */
  List<Binding> expect(Group group, List<Binding> clients) {
    Optional<Area> area = Area.of(group.get(GroupCatalogue.ACKNOWLEDGEMENT_AREA));
    for (Binding client : clients) {
      if (group.member(client.user()).filter(entry -> entry.get(MemberFields.REQUIRED)).isPresent()
          || area.filter(one -> one.holds(client)).isPresent()) {
        missing.add(client.user());
      }
    }
    missing.remove(originator);
    return clients.stream()
        .sorted(Comparator.comparing(client -> !missing.contains(client.user())))
        .toList();
  }

  void add(McpttId member) {
    missing.remove(member);
    if (!member.equals(originator)) {
      acknowledged.add(member);
    }
  }

  /** TNG1 has expired. */
  void timeOut() {
    timedOut = true;
  }

  /**
   * Decides as soon as no answer can change the outcome.
   *
   * @param awaited the members who may still answer
   */
  Verdict verdict(Group group, Set<McpttId> awaited) {
    boolean abandons =
        group.get(GroupCatalogue.ACKNOWLEDGEMENT_ACTION).equals(GroupCatalogue.ABANDON);
    if (abandons && !missing.isEmpty() && (timedOut || !awaited.containsAll(missing))) {
      return Verdict.ABANDON;
    }
    if (acknowledged.size() < group.get(GroupCatalogue.MINIMUM_TO_START)) {
      return awaited.isEmpty() || (timedOut && abandons) ? Verdict.ABANDON : Verdict.WAIT;
    }
    if (missing.isEmpty()) {
      return Verdict.START;
    }
    return !timedOut && missing.stream().anyMatch(awaited::contains)
        ? Verdict.WAIT
        : Verdict.START_WITHOUT_SOME;
  }
}
