package dev.muster.server.emergency;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.server.base.Json;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Briefings;
import dev.muster.server.presence.Messenger;
import dev.muster.server.store.Kept;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A group's emergency or imminent peril. It outlives the call.
 *
 * @param inEmergency the users who declared an emergency, oldest first
 * @param inPeril those who declared an imminent peril
 * @param since the last declaration of its condition
 * @param serviceLimit TNG2; zero is none
 * @param emergencyLimit the group's timeout for an emergency; zero is none
 * @param perilLimit the same for an imminent peril
 */
public record InProgress(
    McpttId group,
    List<McpttId> inEmergency,
    List<McpttId> inPeril,
    Instant since,
    Duration serviceLimit,
    Duration emergencyLimit,
    Duration perilLimit) {

  /** What clients are told. */
  record Notice(McpttId group, Condition condition, McpttId user) implements Briefings.Notice {
    @Override
    public Object subject() {
      return "the condition of " + group;
    }

    @Override
    public Messenger.Letter opening(Binding client) {
      return letter(McpttInfo.EMPTY.raising(condition), user);
    }

    @Override
    public Messenger.Letter closing(Binding client, @Nullable McpttId by) {
      return letter(
          McpttInfo.EMPTY.changing(condition, Condition.NORMAL), requireNonNullElse(by, user));
    }

    private Messenger.Letter letter(McpttInfo info, McpttId from) {
      return Messenger.Letter.of(
          info.with(McpttInfo.Field.CALLING_USER, from).with(McpttInfo.Field.CALLING_GROUP, group));
    }
  }

  static InProgress of(Kept kept) {
    return new InProgress(
        kept.id("group"),
        kept.ids("inEmergency"),
        kept.ids("inPeril"),
        Instant.parse(kept.text("since")),
        Duration.parse(kept.text("serviceLimit")),
        Duration.parse(kept.text("emergencyLimit")),
        Duration.parse(kept.text("perilLimit")));
  }

  Map<String, @Nullable Object> toJson() {
    return Json.object(
        "group",
        group.toString(),
        "inEmergency",
        Kept.texts(inEmergency),
        "inPeril",
        Kept.texts(inPeril),
        "since",
        since.toString(),
        "serviceLimit",
        serviceLimit.toString(),
        "emergencyLimit",
        emergencyLimit.toString(),
        "perilLimit",
        perilLimit.toString());
  }

  public Condition condition() {
    return inEmergency.isEmpty() ? Condition.IMMINENT_PERIL : Condition.EMERGENCY;
  }

  Condition declaredBy(McpttId user) {
    return inEmergency.contains(user)
        ? Condition.EMERGENCY
        : inPeril.contains(user) ? Condition.IMMINENT_PERIL : Condition.NORMAL;
  }

  public List<McpttId> users() {
    return Stream.concat(inEmergency.stream(), inPeril.stream()).distinct().toList();
  }

  /** An imminent peril does not prolong an emergency. */
  InProgress with(McpttId user, Condition declared, Instant now) {
    boolean emergency = declared == Condition.EMERGENCY;
    List<McpttId> more =
        Stream.concat(
                (emergency ? inEmergency : inPeril).stream().filter(other -> !other.equals(user)),
                Stream.of(user))
            .toList();
    return new InProgress(
        group,
        emergency ? more : inEmergency,
        emergency ? inPeril : more,
        condition().outranks(declared) ? since : now,
        serviceLimit,
        emergencyLimit,
        perilLimit);
  }

  InProgress under(Group settings) {
    return new InProgress(
        group,
        inEmergency,
        inPeril,
        since,
        serviceLimit,
        settings.get(GroupCatalogue.EMERGENCY_TIMEOUT),
        settings.get(GroupCatalogue.IMMINENT_PERIL_TIMEOUT));
  }

  /** What is left when its time is up: an imminent peril that was under the emergency. */
  Optional<InProgress> afterTimeout(Instant now) {
    return inEmergency.isEmpty() || inPeril.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new InProgress(
                group, List.of(), inPeril, now, serviceLimit, emergencyLimit, perilLimit));
  }

  /** The earlier of the two limits. */
  Optional<Instant> end() {
    return (condition() == Condition.EMERGENCY
            ? Stream.of(emergencyLimit, serviceLimit)
            : Stream.of(perilLimit))
        .filter(limit -> !limit.isZero())
        .min(Comparator.naturalOrder())
        .map(since::plus);
  }

  Notice notice() {
    List<McpttId> users = inEmergency.isEmpty() ? inPeril : inEmergency;
    return new Notice(group, condition(), users.get(users.size() - 1));
  }
}
