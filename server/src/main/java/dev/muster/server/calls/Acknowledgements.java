package dev.muster.server.calls;

import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import java.util.HashSet;
import java.util.List;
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

  private final Set<McpttId> acknowledged = new HashSet<>();

  void add(McpttId member) {
    acknowledged.add(member);
  }

  /**
   * Decides as soon as no answer can change the outcome.
   *
   * @param required the affiliated members who must acknowledge
   * @param awaited the members who may still answer
   * @param timedOut whether TNG1 has expired
   */
  Verdict verdict(Group group, Set<McpttId> required, Set<McpttId> awaited, boolean timedOut) {
    List<McpttId> missing =
        required.stream().filter(member -> !acknowledged.contains(member)).toList();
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
