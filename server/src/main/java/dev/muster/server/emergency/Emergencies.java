package dev.muster.server.emergency;

import static dev.muster.protocol.mcptt.McpttInfo.Field.ALERT;

import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.Index;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.configuration.ServiceConfiguration;
import dev.muster.core.group.Group;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.audience.Audience;
import dev.muster.server.audience.Audiences;
import dev.muster.server.audience.Members;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.Briefings;
import dev.muster.server.sip.Incoming;
import dev.muster.server.store.Commit;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Kept;
import dev.muster.server.store.KeptState;
import dev.muster.server.store.PowerUse;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Judges what a MESSAGE, INVITE or re-INVITE asks of alerts and conditions. It needs no database
 * for a group in use, and has no limit that could refuse a permitted emergency.
 */
public final class Emergencies {
  private final Bindings bindings;
  private final Affiliations affiliations;
  private final Audiences audiences;
  private final Conditions conditions;
  private final Alerts alerts;
  private final Journal journal;
  private final Clock clock;

  public Emergencies(
      Bindings bindings,
      Affiliations affiliations,
      Audiences audiences,
      Conditions conditions,
      Briefings briefings,
      Journal journal,
      KeptState kept,
      Clock clock,
      MeterRegistry meters) {
    this.bindings = bindings;
    this.affiliations = affiliations;
    this.audiences = audiences;
    this.conditions = conditions;
    this.alerts = new Alerts(bindings, audiences, briefings, kept, meters);
    this.journal = journal;
    this.clock = clock;
    affiliations.exemptFromLimit(this::hasEmergency);
    audiences.composites().onRemoved(removed -> forget(removed.id()));
  }

  /** Has the stored alerts and conditions in place of what it had. */
  public void load(Index<String, Kept> stored) {
    alerts.load(stored);
    conditions.load(stored);
  }

  public Conditions conditions() {
    return conditions;
  }

  private boolean hasEmergency(McpttId user, McpttId group) {
    McpttId call = audiences.composites().callOf(group);
    return conditions.declaredBy(user, call) != Condition.NORMAL
        || alerts.of(user).stream().anyMatch(alert -> alert.target().equals(group));
  }

  public List<Alert> alerts() {
    return alerts.all();
  }

  /** The alerts and conditions that stand. */
  public Stream<Briefings.Notice> notices() {
    return Stream.concat(alerts().stream(), conditions.all().stream().map(InProgress::notice));
  }

  public boolean hasAlertsFrom(McpttId user) {
    return !alerts.of(user).isEmpty();
  }

  public boolean hasAlertsTo(McpttId group) {
    return !alerts.involving(group).isEmpty();
  }

  /** Whether a MESSAGE is for {@link #onMessage}. */
  public static boolean concerns(McpttInfo info) {
    return Stream.of(ALERT, McpttInfo.Field.EMERGENCY, McpttInfo.Field.IMMINENT_PERIL)
        .anyMatch(field -> info.get(field).isPresent());
  }

  /** TS 24.379 12.1.3. */
  public void onMessage(Incoming incoming, Binding sender) {
    McpttInfo info = incoming.info();
    Admitted admitted =
        info.is(ALERT) ? alertIn(incoming, sender) : cancellationsIn(incoming, sender);
    admitted.apply().run();
    incoming.respond(SipResponse.of(200));
    admitted.announce().run();
  }

  private Admitted alertIn(Incoming incoming, Binding sender) {
    SipRequest request = incoming.request();
    Supplier<Body> refused = () -> McpttInfo.EMPTY.with(ALERT, false).toBody();
    if (request.body(ResourceList.MEDIA_TYPE).isPresent()) {
      McpttId recipient = ResourceList.user(request);
      SipRefusal.check(new EmergencyPolicy(sender.profile()).alertUser(recipient), refused);
      if (bindings.of(recipient).isEmpty() && !incoming.homes().get(recipient).isOfMcpttUser()) {
        throw new SipRefusal(404, "there is no user " + recipient);
      }
      return alert(sender, request, recipient, /* toGroup= */ false);
    }
    SipRefusal.check(
        Warning.NOT_ALLOWED.without(
            ProfileCatalogue.ALLOW_ACTIVATE_EMERGENCY_ALERT, sender.profile()),
        refused);
    Audience audience = audiences.named(incoming.group(), incoming.homes());
    SipRefusal.check(audience.raise(sender, EmergencyPolicy.Kind.ALERT), refused);
    return alert(sender, request, audience.group().id(), /* toGroup= */ true)
        .and(affiliation(sender, audience));
  }

  private Admitted cancellationsIn(Incoming incoming, Binding sender) {
    McpttInfo info = incoming.info();
    if (info.raised() != Condition.NORMAL) {
      throw new SipRefusal(400, "an emergency or imminent peril begins with a call");
    }
    Admitted admitted = Admitted.NOTHING;
    if (info.flag(ALERT).isPresent()) {
      Optional<McpttId> target =
          incoming.request().body(ResourceList.MEDIA_TYPE).isPresent()
              ? Optional.of(ResourceList.user(incoming.request()))
              : info.id(McpttInfo.Field.REQUEST_URI);
      admitted = alertCancellation(sender, info, target);
    }
    for (Condition condition : List.of(Condition.EMERGENCY, Condition.IMMINENT_PERIL)) {
      // Some clients say "no emergency" in every cancellation of an alert.
      if (info.cancels(condition)
          && (info.flag(ALERT).isEmpty()
              || info.id(McpttInfo.Field.REQUEST_URI)
                  .filter(id -> conditions.of(id) == condition)
                  .isPresent())) {
        SipRefusal.check(
            new EmergencyPolicy(sender.profile()).cancel(condition),
            () -> McpttInfo.EMPTY.raising(condition).toBody());
        Audience named = audiences.named(incoming.group(), incoming.homes());
        SipRefusal.check(
            named instanceof Members
                ? sender.policy(named.group()).affiliate()
                : named.judge(sender, GroupPolicy::affiliate));
        admitted =
            admitted.and(
                cancellation(sender, audiences.composites().callOf(named.group().id()), condition));
      }
    }
    return admitted;
  }

  /**
   * An INVITE or re-INVITE that raises a condition.
   *
   * @param named the group that the request names
   * @param call the group that has the call, which differs while the first is regrouped
   */
  public Admitted declaration(
      Binding caller,
      SipRequest request,
      McpttInfo info,
      Audience named,
      Group call,
      ServiceConfiguration service) {
    Condition condition = info.raised();
    SipRefusal.check(
        named.raise(caller, EmergencyPolicy.Kind.of(condition)), () -> refusalOf(condition));
    Admitted declared =
        new Admitted(
            List.of(),
            () -> {
              bindings.locate(caller, LocationInfo.ifReadableIn(request));
              conditions.declare(caller.user(), condition, call, service);
            },
            () -> conditions.announce(call.id()));
    Admitted alert =
        !info.is(ALERT)
            ? Admitted.NOTHING
            : named.raise(caller, EmergencyPolicy.Kind.ALERT).isPresent()
                ? Admitted.WITHOUT_ALERT
                : alert(caller, request, named.group().id(), /* toGroup= */ true);
    return declared.and(alert).and(affiliation(caller, named));
  }

  /** TS 24.379 6.3.3.1.14. */
  public static Body refusalOf(Condition condition) {
    return McpttInfo.EMPTY.changing(condition, Condition.NORMAL).with(ALERT, false).toBody();
  }

  /** A re-INVITE that ends the group's condition, and perhaps an alert with it. */
  public Admitted cancellationInCall(Binding sender, McpttInfo info, McpttId group) {
    Condition condition = conditions.of(group);
    SipRefusal.check(
        new EmergencyPolicy(sender.profile()).cancel(condition),
        () -> McpttInfo.EMPTY.raising(condition).toBody());
    return cancellation(sender, group, condition).and(alertCancellationInCall(sender, info, group));
  }

  /** The alert that comes with an emergency private call. */
  public Admitted alertInCall(Binding caller, SipRequest request, McpttInfo info, McpttId callee) {
    if (!info.is(ALERT)) {
      return Admitted.NOTHING;
    }
    return new EmergencyPolicy(caller.profile()).alertUser(callee).isPresent()
        ? Admitted.WITHOUT_ALERT
        : alert(caller, request, callee, /* toGroup= */ false);
  }

  /** Without the right, the alert stays and the rest of the request goes ahead. */
  public Admitted alertCancellationInCall(Binding sender, McpttInfo info, McpttId target) {
    try {
      return info.flag(ALERT).orElse(true)
          ? Admitted.NOTHING
          : alertCancellation(sender, info, Optional.of(target));
    } catch (SipRefusal refused) {
      return Admitted.WITHOUT_ALERT;
    }
  }

  /** A missing or broken location gives way to the last one reported. */
  private Admitted alert(Binding sender, SipRequest request, McpttId target, boolean toGroup) {
    Optional<Coordinate> reported = LocationInfo.ifReadableIn(request);
    Alert alert =
        new Alert(
            sender.user(),
            target,
            toGroup,
            sender.account().organization(),
            sender.account().isVisitor(),
            sender.profile().get(ProfileCatalogue.ORGANIZATION),
            reported.or(sender::location).orElse(null),
            clock.instant().truncatedTo(ChronoUnit.MILLIS));
    return new Admitted(
        List.of(),
        () -> {
          bindings.locate(sender, reported);
          alerts.open(alert);
        },
        () -> alerts.announce(alert));
  }

  /** It comes after the emergency, which exempts it from N2. */
  private Admitted affiliation(Binding sender, Audience audience) {
    Group group = audience.group();
    return audience instanceof Members
        ? new Admitted(
            List.of(),
            () -> affiliations.add(sender, group.id(), group),
            () -> affiliations.tell(sender))
        : Admitted.NOTHING;
  }

  private Admitted cancellation(Binding sender, McpttId group, Condition condition) {
    return Admitted.afterwards(
        () -> {
          if (conditions.of(group) == condition) {
            journal.record(
                PowerUse.of(sender.account(), "the cancellation of an " + Keys.words(condition))
                    .in(group));
            conditions.end(group, sender.user());
          }
        });
  }

  /** Without a target, it cancels all of that user's alerts. */
  private Admitted alertCancellation(Binding sender, McpttInfo info, Optional<McpttId> target) {
    McpttId user = info.id(McpttInfo.Field.ORIGINATED_BY).orElse(sender.user());
    boolean own = user.equals(sender.user());
    UserProfile profile = sender.profile();
    if (!own || !profile.get(ProfileCatalogue.ALLOW_CANCEL_ANY_EMERGENCY_ALERT)) {
      SipRefusal.check(
          Warning.NOT_ALLOWED.without(
              own
                  ? ProfileCatalogue.ALLOW_CANCEL_EMERGENCY_ALERT
                  : ProfileCatalogue.ALLOW_CANCEL_ANY_EMERGENCY_ALERT,
              profile),
          () -> McpttInfo.EMPTY.with(ALERT, true).toBody());
    }
    List<Alert> open =
        alerts.of(user).stream()
            .filter(alert -> target.map(alert.target()::equals).orElse(true))
            .filter(
                alert -> own || alert.ofVisitor() || sender.powers().reaches(alert.organization()))
            .toList();
    if (open.isEmpty() && !own) {
      throw new SipRefusal(404, "there is no such alert within reach");
    }
    return Admitted.afterwards(
        () -> {
          for (Alert alert : open) {
            if (!own) {
              journal.record(
                  PowerUse.over(user, sender.account(), "the cancellation of an alert")
                      .with("to", alert.target()));
            }
            alerts.close(alert, sender.user());
          }
          affiliations.keepToLimit(user);
        });
  }

  public void onCommit(Commit commit) {
    for (HomeDirectory home : commit.homes()) {
      home.group().ifPresent(conditions::follow);
      McpttId.parse(home.xui()).filter(id -> home.isVacant()).ifPresent(this::forget);
    }
  }

  private void forget(McpttId deleted) {
    conditions.end(deleted, null);
    // A visit can end while its user is still in trouble.
    alerts.involving(deleted).stream()
        .filter(alert -> !alert.ofVisitor() || alert.target().equals(deleted))
        .forEach(alert -> alerts.close(alert, null));
  }
}
