package dev.muster.server.presence;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.muster.core.AnswerMode;
import dev.muster.core.Coordinate;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.Origin;
import dev.muster.server.store.Checkpoints;
import dev.muster.server.store.Device;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Kept;
import io.netty.util.NetUtil;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Lets another node go on with each client's profile, affiliations and selected group. */
public final class BindingCheckpoints {
  private static final Checkpoints.Kind KIND = Checkpoints.Kind.BINDING;

  private final Map<McService, Bindings> services;
  private final Affiliations affiliations;
  private final Checkpoints checkpoints;
  private final Scheduler scheduler;

  /** From the scheduler's time to that of the wall clock, which the nodes share. */
  private final long epochMs;

  public BindingCheckpoints(
      Map<McService, Bindings> services,
      Affiliations affiliations,
      Checkpoints checkpoints,
      Scheduler scheduler,
      Clock clock) {
    this.services = services;
    this.affiliations = affiliations;
    this.checkpoints = checkpoints;
    this.scheduler = scheduler;
    this.epochMs = clock.millis() - scheduler.nowMs();
    affiliations.onChange(this::save);
    for (Bindings bindings : services.values()) {
      bindings.onChange(user -> bindings.of(user).forEach(this::save));
      bindings.onEdit(this::save);
      bindings.onRemoved(this::save);
    }
  }

  static String id(Binding binding) {
    return binding.profile.service().key()
        + " "
        + binding.user()
        + " "
        + Device.key(binding.clientId());
  }

  private void save(Binding binding) {
    String id = id(binding);
    if (binding.isBound()) {
      checkpoints.put(KIND, id, () -> checkpoint(binding));
    } else {
      checkpoints.remove(KIND, id);
    }
  }

  /** With these at hand, any node can take the client in while the database is down. */
  private static List<String> homesOf(Binding binding) {
    return Stream.of(
            Provisions.of(binding),
            Stream.of(Device.key(binding.clientId())),
            Stream.of(
                    List.of(binding.user(), binding.link.caller().user().id()),
                    binding.affiliations(),
                    binding.profile.groups(),
                    binding.profile.implicitAffiliations())
                .flatMap(List::stream)
                .map(McpttId::toString))
        .flatMap(xuis -> xuis)
        .distinct()
        .toList();
  }

  private Checkpoints.Checkpoint checkpoint(Binding binding) {
    Binding.Link link = binding.link;
    TrafficKey key = binding.floorKey;
    return new Checkpoints.Checkpoint(
        link.flow(),
        homesOf(binding),
        Json.object(
            "service", binding.profile.service().name(),
            "clientId", binding.clientId(),
            "caller", link.caller().toJson(),
            "asserted", link.origin().asserted(),
            "identity", link.identity(),
            "contact", link.contact(),
            "hosts", link.hosts().stream().map(NetUtil::toAddressString).sorted().toList(),
            "profile", binding.profile.index(),
            "answerMode", binding.answerMode == null ? null : binding.answerMode.name(),
            "location", Objects.toString(binding.location, null),
            "floorKey",
                key == null
                    ? null
                    : Json.object("id", key.id(), "secret", key.secret(), "rand", key.rand()),
            "etag", binding.etag,
            "publishedUntil", binding.etag.isEmpty() ? null : epochMs + binding.publishedUntilMs,
            "registeredUntil", binding.registered ? epochMs + binding.registeredUntilMs : null,
            "groups", Kept.texts(binding.affiliations),
            "groupsEtag", binding.lastAffiliation.etag(),
            "reportsSelection", binding.reportsSelection,
            "selected", Objects.toString(binding.selected, null)));
  }

  /**
   * The client is judged by its profile and groups as they are now. It changes nothing if a home is
   * not cached.
   */
  public void resume(
      String id, Checkpoints.Checkpoint checkpoint, Authenticator authenticator, Homes homes) {
    homes.getAll(checkpoint.xuis());
    Kept kept = checkpoint.kept();
    Bindings bindings = requireNonNull(services.get(McService.valueOf(kept.text("service"))));
    Flow flow = requireNonNull(checkpoint.flow());
    Binding binding;
    try {
      binding = bind(bindings, link(kept, flow, authenticator, homes), kept, homes);
    } catch (Refusal | SipRefusal noLonger) {
      checkpoints.remove(KIND, id);
      return;
    }
    restoreSettings(bindings, binding, kept);
    bindings.announce(binding.user());
    if (bindings.service() == McService.MCPTT
        && binding.profile.index() == kept.number("profile")) {
      McpttId selected = kept.optional("selected").map(McpttId::of).orElse(null);
      affiliations.replace(
          binding,
          new Presence.Client(
              binding.clientId(), kept.ids("groups"), kept.flag("reportsSelection"), selected),
          homes);
      affiliations.tell(binding);
    }
    if (!flow.isOpen()) {
      bindings.onClosed(binding);
    }
  }

  private static Binding.Link link(Kept kept, Flow flow, Authenticator authenticator, Homes homes) {
    Caller caller = authenticator.resume(kept.part("caller").orElseThrow(), homes);
    authenticator.checkService(caller, kept.text("clientId"));
    return new Binding.Link(
        caller,
        Origin.of(kept.optional("asserted"), flow),
        flow,
        kept.text("identity"),
        kept.text("contact"),
        kept.list("hosts").stream()
            .map(NetUtil::createInetAddressFromIpAddressString)
            .collect(toSet()));
  }

  /** If its profile has gone meanwhile, it falls back as it would have. */
  private static Binding bind(Bindings bindings, Binding.Link link, Kept kept, Homes homes) {
    HomeDirectory home = homes.get(link.caller().user().id(bindings.service()));
    int index = (int) kept.number("profile");
    if (link.caller().device().isEmpty()
        && ProfileSelection.keepOrFallBack(home.profiles(bindings.service()), index)
            instanceof ProfileSelection.Selected selected) {
      index = selected.profile().index();
    }
    return bindings.bind(link, kept.text("clientId"), home, index);
  }

  private void restoreSettings(Bindings bindings, Binding binding, Kept kept) {
    binding.answerMode = kept.optional("answerMode").map(AnswerMode::valueOf).orElse(null);
    binding.location = kept.optional("location").map(Coordinate::of).orElse(null);
    binding.floorKey =
        kept.part("floorKey")
            .map(
                key ->
                    new TrafficKey((int) key.number("id"), key.bytes("secret"), key.bytes("rand")))
            .orElse(null);
    binding.etag = kept.text("etag");
    binding.lastAffiliation = new Binding.Publication("", 0, kept.text("groupsEtag"));
    rest(kept, "publishedUntil").ifPresent(rest -> bindings.publishFor(binding, rest));
    rest(kept, "registeredUntil").ifPresent(rest -> bindings.registerFor(binding, rest));
  }

  private Optional<Duration> rest(Kept kept, String key) {
    return kept.optional(key)
        .map(until -> Duration.ofMillis(Long.parseLong(until) - epochMs - scheduler.nowMs()));
  }
}
