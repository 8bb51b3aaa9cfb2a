package dev.muster.server.presence;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Coordinate;
import dev.muster.core.Index;
import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Entity;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.DevicePolicy;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Scheduler;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.base.Limits;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.Incoming;
import dev.muster.server.sip.Origin;
import dev.muster.server.store.Commit;
import dev.muster.server.store.Device;
import dev.muster.server.store.HomeDirectory;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * All bindings of one service. Each has exactly one active profile, which exists and is enabled. It
 * holds what it needs of the users' data, so a bound client never waits for the database.
 */
public final class Bindings {
  private static final Logger LOG = LoggerFactory.getLogger(Bindings.class);

  /** How long a client that lost its connection keeps its active profile. */
  private static final Duration ABSENCE = Duration.ofHours(1);

  public static final Denial UNBOUND =
      Warning.USER_UNKNOWN.because("no client is authorised on this flow");

  private final McService service;
  private final Scheduler scheduler;
  private final int maxClients;
  private final Map<McpttId, BoundUser> users = new HashMap<>();
  private final Index<Origin, Binding> byOrigin = new Index<>();
  private final Index<String, Binding> bySession = new Index<>();
  private final List<Consumer<McpttId>> listeners = new ArrayList<>();
  private final Index<Flow, Binding> byFlow = new Index<>();
  private final Index<InetAddress, Binding> stranded = new Index<>();
  private Consumer<Binding> removalListener = binding -> {};
  private Consumer<Binding> editListener = binding -> {};
  private final AtomicInteger count = new AtomicInteger();

  private static final class BoundUser {
    final Map<String, Binding> clients = new LinkedHashMap<>();
    List<UserProfile> profiles;

    BoundUser(List<UserProfile> profiles) {
      this.profiles = profiles;
    }
  }

  public Bindings(McService service, Scheduler scheduler, Limits limits, MeterRegistry meters) {
    this.service = service;
    this.scheduler = scheduler;
    this.maxClients = limits.clientsPerUser();
    meters.gauge(
        service == McService.MCPTT ? "muster.clients" : "muster." + service.key() + ".clients",
        count);
  }

  public McService service() {
    return service;
  }

  /** Hears of each user whose clients or their settings changed. */
  void onChange(Consumer<McpttId> listener) {
    listeners.add(listener);
  }

  void onRemoved(Consumer<Binding> listener) {
    removalListener = removalListener.andThen(listener);
  }

  /** Hears of the changes that are not announced. */
  void onEdit(Consumer<Binding> listener) {
    editListener = listener;
  }

  public boolean hasAny(Origin origin) {
    return byOrigin.count(origin) > 0;
  }

  public List<Binding> of(McpttId user) {
    BoundUser bound = users.get(user);
    return bound == null ? List.of() : List.copyOf(bound.clients.values());
  }

  public Optional<Binding> find(McpttId user, String clientId) {
    return Optional.ofNullable(users.get(user)).map(bound -> bound.clients.get(key(clientId)));
  }

  /** The user's clients that a request can reach. */
  public List<Binding> connected(McpttId user) {
    return of(user).stream().filter(Binding::isConnected).toList();
  }

  public List<Binding> all() {
    return users.values().stream().flatMap(user -> user.clients.values().stream()).toList();
  }

  /** The client that was last authorised with the caller's sign-in. */
  public Optional<Binding> of(Caller caller) {
    return bySession.get(caller.session()).stream().reduce((older, newer) -> newer);
  }

  /** Whoever follows the client hears of it with the next announcement. */
  public void locate(Binding binding, Optional<Coordinate> reported) {
    if (reported.isPresent()) {
      binding.location = reported.get();
      editListener.accept(binding);
    }
  }

  public void useFloorKey(Binding binding, TrafficKey key) {
    binding.floorKey = key;
    editListener.accept(binding);
  }

  /** The sender of a request without a token, or a refusal with warning 141. */
  public Binding senderOf(Incoming incoming) {
    return senderOf(incoming, incoming.info().get(McpttInfo.Field.CLIENT_ID).orElse(null))
        .orElseThrow(() -> new SipRefusal(UNBOUND));
  }

  List<Binding> from(Origin origin) {
    return byOrigin.get(origin);
  }

  /** The binding that a request without a token comes from. One flow may carry several. */
  public Optional<Binding> senderOf(Incoming incoming, @Nullable String clientId) {
    List<Binding> found = from(incoming.origin());
    if (clientId != null) {
      found = found.stream().filter(one -> one.clientId().equalsIgnoreCase(clientId)).toList();
    }
    if (found.size() > 1) {
      String identity = incoming.request().from().identity();
      found = found.stream().filter(one -> one.link.identity().equals(identity)).toList();
    }
    found.forEach(one -> one.heardAtMs = scheduler.nowMs());
    return found.stream().map(Binding::user).distinct().count() == 1
        ? Optional.of(found.get(found.size() - 1))
        : Optional.empty();
  }

  /** Binds a client, or moves its binding to this link. A refusal changes nothing. */
  Binding bind(Binding.Link link, String clientId, HomeDirectory home, @Nullable Integer index) {
    McpttId id = link.caller().user().id(service);
    BoundUser user =
        Optional.ofNullable(users.get(id)).orElseGet(() -> new BoundUser(serverViews(home)));
    Binding binding = user.clients.get(key(clientId));
    UserProfile profile = choose(user, index, binding);
    if (link.caller().device().isPresent()) {
      profile =
          ofDevice(user, requireNonNull(index))
              .orElseThrow(
                  () ->
                      new SipRefusal(
                          Warning.NOT_ALLOWED.because("the default profile cannot be used")));
    }
    if (binding == null) {
      makeRoom(user);
      binding = new Binding(clientId, link, profile);
      users.put(id, user);
      user.clients.put(key(clientId), binding);
      count.incrementAndGet();
    } else {
      unindex(binding);
      binding.absence.cancel();
      binding.returned = !binding.isConnected();
      binding.link = link;
      binding.account = link.caller().user();
      binding.profile = profile;
    }
    binding.heardAtMs = scheduler.nowMs();
    index(binding);
    link.flow().keep();
    return binding;
  }

  /** TS 23.179 10.1.4.5. A refusal leaves the active profile as it is. */
  void select(Binding binding, @Nullable Integer index) {
    if (!binding.isUnattended()) {
      binding.profile = choose(requireNonNull(users.get(binding.user())), index, binding);
    }
  }

  private static Optional<UserProfile> ofDevice(BoundUser user, int index) {
    return ProfileSelection.find(user.profiles, index)
        .filter(UserProfile::isEnabled)
        .map(DevicePolicy::narrow);
  }

  private static UserProfile choose(
      BoundUser user, @Nullable Integer index, @Nullable Binding old) {
    ProfileSelection.Outcome outcome =
        ProfileSelection.select(user.profiles, index, old == null ? null : old.profile.index());
    if (outcome instanceof ProfileSelection.Refused refused) {
      throw new SipRefusal(Warning.NOT_ALLOWED.because(refused.reason()));
    }
    return ((ProfileSelection.Selected) outcome).profile();
  }

  private void makeRoom(BoundUser user) {
    if (user.clients.size() >= maxClients) {
      remove(
          user.clients.values().stream()
              .filter(this::seemsGone)
              .findFirst()
              .orElseThrow(
                  () ->
                      new SipRefusal(
                          Warning.TOO_MANY_CLIENTS.because(
                              "a user has at most " + maxClients + " clients"))),
          "another client took its place");
    }
  }

  /** UDP tells nobody that a client has gone. */
  private boolean seemsGone(Binding binding) {
    return !binding.isConnected()
        || (!binding.link.flow().transport().isReliable()
            && scheduler.nowMs() - binding.heardAtMs >= ABSENCE.toMillis());
  }

  /** Logs the client off (TS 24.379 7.3.5). */
  public void remove(Binding binding, String why) {
    BoundUser user = users.get(binding.user());
    if (user == null || !user.clients.remove(key(binding.clientId()), binding)) {
      return;
    }
    if (user.clients.isEmpty()) {
      users.remove(binding.user());
    }
    count.decrementAndGet();
    unindex(binding);
    Stream.of(binding.registration, binding.publication, binding.absence)
        .forEach(Scheduler.Timer::cancel);
    LOG.debug("{} is logged off at {}: {}", binding.user(), binding.clientId(), why);
    binding.bound = false;
    removalListener.accept(binding);
    announce(binding.user());
  }

  private void index(Binding binding) {
    byOrigin.add(binding.link.origin(), binding);
    bySession.add(binding.link.caller().session(), binding);
    byFlow.add(binding.link.flow(), binding);
  }

  private void unindex(Binding binding) {
    byFlow.remove(binding.link.flow(), binding);
    stranded.remove(binding.link.flow().remote().getAddress(), binding);
    byOrigin.remove(binding.link.origin(), binding);
    bySession.remove(binding.link.caller().session(), binding);
  }

  void announce(McpttId user) {
    listeners.forEach(listener -> listener.accept(user));
  }

  public void onClosed(Flow flow) {
    byFlow.get(flow).forEach(this::onClosed);
  }

  void onClosed(Binding binding) {
    if (binding.link.origin() instanceof Origin.ViaCore) {
      stranded.add(binding.link.flow().remote().getAddress(), binding);
    } else {
      binding.absence = scheduler.after(ABSENCE, () -> remove(binding, "it did not come back"));
      announce(binding.user());
    }
  }

  /** Until then, its publication stands (RFC 3903 4.1). */
  void publishFor(Binding binding, Duration lifetime) {
    binding.publication.cancel();
    binding.publishedUntilMs = scheduler.nowMs() + lifetime.toMillis();
    binding.publication =
        scheduler.after(
            lifetime,
            () -> {
              binding.etag = "";
              if (!binding.registered) {
                remove(binding, "its publication expired");
              }
            });
  }

  void registerFor(Binding binding, Duration lifetime) {
    binding.registered = true;
    binding.registration.cancel();
    binding.registeredUntilMs = scheduler.nowMs() + lifetime.toMillis();
    binding.registration =
        scheduler.after(lifetime, () -> remove(binding, "its registration expired"));
  }

  public void onCoreFlow(Flow flow) {
    for (Binding binding : stranded.get(flow.remote().getAddress())) {
      Binding.Link old = binding.link;
      unindex(binding);
      binding.link =
          new Binding.Link(
              old.caller(), old.origin(), flow, old.identity(), old.contact(), old.hosts());
      index(binding);
      announce(binding.user());
    }
  }

  public void onCommit(Commit commit) {
    for (String session : commit.endedSessions()) {
      bySession.get(session).forEach(binding -> remove(binding, "its session has ended"));
    }

    commit.homes().forEach(home -> McpttId.parse(home.xui()).ifPresent(id -> follow(id, home)));
  }

  private void follow(McpttId id, HomeDirectory home) {
    BoundUser user = users.get(id);
    if (user == null) {
      return;
    }
    user.profiles = serverViews(home);
    List<Binding> unusable = new ArrayList<>();
    for (Binding binding : of(id)) {
      binding.account = requireNonNullElse(home.user(), binding.account);
      if (binding.isUnattended()) {
        ofDevice(user, binding.profile.index())
            .ifPresentOrElse(profile -> binding.profile = profile, () -> unusable.add(binding));
      } else if (ProfileSelection.keepOrFallBack(user.profiles, binding.profile.index())
          instanceof ProfileSelection.Selected selected) {
        binding.profile = selected.profile();
      } else {
        unusable.add(binding);
      }
    }
    unusable.forEach(binding -> remove(binding, "no profile is usable"));
    announce(id);
  }

  private List<UserProfile> serverViews(HomeDirectory home) {
    return home.profiles(service).stream().map(profile -> profile.view(Entity.SERVER)).toList();
  }

  private static String key(String clientId) {
    return Device.key(clientId);
  }
}
