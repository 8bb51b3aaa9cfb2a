package dev.muster.client.internal.offnetwork;

import static java.util.Objects.requireNonNull;

import dev.muster.client.Alert;
import dev.muster.client.Call;
import dev.muster.client.MusterException;
import dev.muster.client.internal.calls.AbstractCall;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.monp.Monp;
import dev.muster.protocol.monp.MonpCodec;
import dev.muster.protocol.net.Scheduler;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A device's off-network service. It owns no thread or socket: it runs on the loop of its {@link
 * Air}, and keeps everything within the {@link Terms} as they are now.
 */
public final class Station {
  /** What the rest of the client hears. */
  public interface Events {
    void onCall(Call call, Call.Status status);

    void onSpeech(Call call, Codec codec, ByteBuffer packet);

    void onAlert(Alert alert, boolean open);

    /** Asked only for a protected private call. */
    CompletableFuture<CallKeys> keysToAnswer(McpttId caller, Sdp offer);
  }

  final Air air;
  final Events events;

  private final Supplier<Optional<Coordinate>> location;
  private final PrivateCalls privateCalls;
  private final GroupAlerts alerts;
  private final List<DirectCall> calls = new CopyOnWriteArrayList<>();
  private final Map<McpttId, GroupWatch> watches = new HashMap<>();
  private final Map<InetAddress, Scheduler.Timer> listening = new HashMap<>();
  private @Nullable Terms terms;

  public Station(Air air, Supplier<Optional<Coordinate>> location, Events events) {
    this.air = air;
    this.location = location;
    this.events = events;
    this.privateCalls = new PrivateCalls(this);
    this.alerts = new GroupAlerts(this);
  }

  /** Null ends all service, and so does another user. */
  public void configure(@Nullable Terms next) {
    Terms old = terms;
    if (old != null
        && (next == null || next.refusal().isPresent() || !next.user().equals(old.user()))) {
      String why =
          Optional.ofNullable(next).flatMap(Terms::refusal).orElse("the user has signed out");
      List.copyOf(watches.keySet()).forEach(group -> unwatch(group, why));
      calls.forEach(call -> call.end(why));
      listenTo(Set.of());
    }
    terms = next;
    if (next != null && next.refusal().isEmpty()) {
      Set<McpttId> wanted = new HashSet<>(next.affiliations());
      wanted.addAll(alerts.raised());
      watches
          .values()
          .forEach(
              watch ->
                  watch
                      .call()
                      .filter(GroupCall::isOwnEmergency)
                      .ifPresent(call -> wanted.add(call.peer())));
      watchOnly(wanted);
      calls.stream().filter(call -> !call.isEnded()).forEach(DirectCall::review);
    }
  }

  private void watchOnly(Set<McpttId> wanted) {
    Map.copyOf(watches)
        .forEach(
            (id, watch) -> {
              if (!wanted.contains(id) || terms().usable(id).filter(watch::follow).isEmpty()) {
                unwatch(id, terms().refusal(id).orElse("the affiliation has ended"));
              }
            });
    List<Group> groups = wanted.stream().flatMap(id -> terms().usable(id).stream()).toList();
    Set<InetAddress> addresses = terms().ownAddresses();
    groups.forEach(group -> addresses.add(Channels.of(group)));
    listenTo(addresses);
    groups.stream()
        .filter(group -> !watches.containsKey(group.id()))
        .forEach(group -> watches.put(group.id(), new GroupWatch(this, group)));
  }

  private void unwatch(McpttId group, String why) {
    requireNonNull(watches.remove(group)).close(why);
    alerts.forget(group);
  }

  private void listenTo(Set<InetAddress> addresses) {
    List.copyOf(listening.keySet()).stream()
        .filter(address -> !addresses.contains(address))
        .forEach(address -> requireNonNull(listening.remove(address)).cancel());
    addresses.forEach(
        address ->
            listening.computeIfAbsent(
                address,
                unused -> air.listen(new InetSocketAddress(address, Monp.PORT), this::onDatagram)));
  }

  private void onDatagram(byte[] datagram) {
    Monp message;
    try {
      message = MonpCodec.decode(datagram);
    } catch (MonpCodec.MalformedException e) {
      Air.drop("a MONP datagram", e);
      return;
    }
    if (message instanceof Monp.InPrivate own) {
      privateCalls.onMessage(own);
    } else if (message instanceof Monp.InGroup inGroup && watches.containsKey(inGroup.group())) {
      if (message instanceof Monp.GroupAlert alert) {
        alerts.onAlert(alert);
      } else if (message instanceof Monp.AlertSignal signal) {
        alerts.onSignal(signal);
      } else {
        watch(inGroup.group()).orElseThrow().onMessage(inGroup);
      }
    }
  }

  /** The group's running call, or else a new one. Only an emergency needs no selection. */
  public AbstractCall callGroup(McpttId id, Condition condition) {
    if (condition != Condition.NORMAL) {
      return urgently(id, EmergencyPolicy.Kind.of(condition)).dial(condition);
    }
    check(terms().refusal(id).or(() -> terms().missingKey(id)));
    GroupWatch watch = affiliated(id);
    check(
        Optional.of("a client calls only its selected group")
            .filter(why -> watch.call().isEmpty() && !terms().transmitsIn(id)));
    return watch.dial(condition);
  }

  public AbstractCall broadcast(McpttId id) {
    check(terms().refusal(id).or(() -> terms().missingKey(id)));
    GroupWatch watch = affiliated(id);
    check(
        Optional.of("a client calls only its selected group")
            .filter(why -> !terms().transmitsIn(id)));
    return watch.startBroadcast();
  }

  private GroupWatch affiliated(McpttId id) {
    check(terms().refusal(id));
    return watch(id)
        .orElseThrow(
            () -> new MusterException(MusterException.Reason.REFUSED, "affiliate before calling"));
  }

  /** Affiliates at once. */
  private GroupWatch urgently(McpttId id, EmergencyPolicy.Kind kind) {
    check(terms().refusal(id));
    check(terms().raise(kind, terms().usable(id).orElseThrow()).map(Denial::explanation));
    watchOnly(Stream.concat(watches.keySet().stream(), Stream.of(id)).collect(Collectors.toSet()));
    return affiliated(id);
  }

  public AbstractCall callUser(
      McpttId callee, Commencement how, Condition condition, CallKeys keys) {
    return privateCalls.dial(callee, how, condition, keys);
  }

  public void raiseAlert(McpttId group) {
    urgently(group, EmergencyPolicy.Kind.ALERT);
    alerts.raise(group);
  }

  public void cancelAlerts(McpttId user) {
    UserProfile profile = terms().profile();
    if (!profile.get(ProfileCatalogue.ALLOW_CANCEL_ANY_EMERGENCY_ALERT)) {
      check(
          Warning.NOT_ALLOWED
              .without(
                  user.equals(terms().user())
                      ? ProfileCatalogue.ALLOW_CANCEL_EMERGENCY_ALERT
                      : ProfileCatalogue.ALLOW_CANCEL_ANY_EMERGENCY_ALERT,
                  profile)
              .map(Denial::explanation));
    }
    alerts.cancel(user);
  }

  /** Any thread may ask. */
  public List<Alert> alerts() {
    return alerts.all();
  }

  /** Any thread may ask. */
  public List<Call> calls() {
    return List.copyOf(calls);
  }

  Terms terms() {
    Terms now = terms;
    if (now == null) {
      throw new MusterException(MusterException.Reason.SIGNED_OUT, "nobody is signed in");
    }
    return now;
  }

  Optional<GroupWatch> watch(McpttId group) {
    return Optional.ofNullable(watches.get(group));
  }

  @Nullable Coordinate location() {
    return location.get().orElse(null);
  }

  <C extends DirectCall> C add(C call) {
    calls.add(call);
    return call;
  }

  void onChanged(DirectCall call, Call.Status status) {
    if (status.state() == Call.State.ENDED) {
      calls.remove(call);
    }
    events.onCall(call, status);
  }

  static void check(Optional<String> refusal) {
    if (refusal.isPresent()) {
      throw new MusterException(MusterException.Reason.REFUSED, refusal.get());
    }
  }
}
