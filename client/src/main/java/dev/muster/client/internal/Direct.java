package dev.muster.client.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.client.Alert;
import dev.muster.client.Bearer;
import dev.muster.client.Call;
import dev.muster.client.MusterException;
import dev.muster.client.OffNetwork;
import dev.muster.client.internal.audio.Playout;
import dev.muster.client.internal.calls.AbstractCall;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.client.internal.offnetwork.Air;
import dev.muster.client.internal.offnetwork.Station;
import dev.muster.client.internal.offnetwork.Terms;
import dev.muster.core.Commencement;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.media.Codec;
import dev.muster.protocol.media.Sdp;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** See {@link OffNetwork}. It joins the {@link Station} to the rest of the client. */
public final class Direct implements OffNetwork {
  private static final String NO_BEARER = "the device has no off-network bearer";

  private final Engine engine;
  private final @Nullable Air air;
  private final @Nullable Station station;
  private final Map<McpttId, Condition> conditions = new ConcurrentHashMap<>();
  private volatile @Nullable Terms terms;
  private List<Listed> told = List.of();

  Direct(Engine engine, Playout playout) {
    this.engine = engine;
    Bearer bearer = engine.settings.bearer();
    air =
        bearer == null
            ? null
            : new Air(
                engine.loop, engine.loop, engine.settings.clock(), new SecureRandom(), bearer);
    station = air == null ? null : new Station(air, engine::location, new Reporter(playout));
  }

  private final class Reporter implements Station.Events {
    private final Playout playout;

    Reporter(Playout playout) {
      this.playout = playout;
    }

    /** Off-network, a group's condition lasts as long as its call. */
    @Override
    public void onCall(Call call, Call.Status status) {
      engine.onCallChanged(call, status);
      if (call.kind() == Call.Kind.PREARRANGED || call.kind() == Call.Kind.CHAT) {
        Condition now = status.state() == Call.State.ENDED ? Condition.NORMAL : status.condition();
        Condition before =
            now == Condition.NORMAL
                ? conditions.remove(call.peer())
                : conditions.put(call.peer(), now);
        if (now != requireNonNullElse(before, Condition.NORMAL)
            && !engine.inbox().conditions().containsKey(call.peer())) {
          engine.listeners.tell(one -> one.onConditionChanged(call.peer(), now));
        }
      }
    }

    @Override
    public void onSpeech(Call call, Codec codec, ByteBuffer packet) {
      playout.add(call, codec, packet);
    }

    @Override
    public CompletableFuture<CallKeys> keysToAnswer(McpttId caller, Sdp offer) {
      return engine.security.keying().toAnswer(caller, offer, /* offNetwork= */ true);
    }

    /** Where the server has the alert too, its word counts. */
    @Override
    public void onAlert(Alert alert, boolean open) {
      if (engine.inbox().alerts().stream()
          .noneMatch(other -> EmergencyClient.isSame(alert, other))) {
        engine.listeners.tell(one -> one.onAlert(alert, open));
      }
    }
  }

  /** On the worker. */
  void follow(@Nullable Terms next) {
    if (station != null && !Objects.equals(next, terms)) {
      engine.loop.run(() -> requireNonNull(station).configure(next));
    }
    terms = next;
    List<Listed> now = groups();
    if (!now.equals(told)) {
      told = now;
      engine.listeners.tell(one -> one.onOffNetworkGroupsChanged(now));
    }
  }

  @Override
  public List<Listed> groups() {
    Terms now = terms;
    return now == null
        ? List.of()
        : now.profile().offNetworkGroups().stream()
            .map(
                id ->
                    new Listed(
                        id,
                        Optional.ofNullable(now.held().get(id)),
                        refusal(now, id).or(() -> now.missingKey(id))))
            .toList();
  }

  private Optional<String> refusal(Terms now, McpttId group) {
    return now.refusal(group).or(() -> air == null ? Optional.of(NO_BEARER) : air.failure());
  }

  /** Whether the device could use the group off-network. */
  boolean offers(McpttId group) {
    Terms now = terms;
    return now != null && refusal(now, group).isEmpty();
  }

  void check(McpttId group) {
    Terms now = requireNonNull(terms);
    now.refusal(group)
        .or(() -> Optional.of(NO_BEARER).filter(why -> air == null))
        .ifPresent(
            why -> {
              throw new MusterException(MusterException.Reason.REFUSED, why);
            });
  }

  /** Whether the group is used off-network now: the server is away, or does not serve it. */
  public boolean takes(McpttId group) {
    Terms now = terms;
    return now != null
        && now.profile().offNetworkGroups().contains(group)
        && (!now.profile().groups().contains(group) || takesPrivateCalls());
  }

  public boolean takesPrivateCalls() {
    return station != null && terms != null && engine.uplink.connection().isEmpty();
  }

  boolean hasBearer() {
    return station != null;
  }

  @Override
  public Call callGroup(McpttId group) {
    return call(one -> one.callGroup(group, Condition.NORMAL));
  }

  @Override
  public Call callUser(McpttId user, Commencement how) {
    return callUser(user, how, Condition.NORMAL);
  }

  Call callUser(McpttId user, Commencement how, Condition condition) {
    CallKeys keys =
        terms == null
            ? CallKeys.CLEAR
            : Daemons.await(
                engine
                    .security
                    .keying()
                    .toCallUsers(List.of(user), /* withFloor= */ true, /* offNetwork= */ true));
    return call(one -> one.callUser(user, how, condition, keys));
  }

  public Call call(Function<Station, AbstractCall> dial) {
    return Daemons.await(ask(dial).progress);
  }

  <T> T ask(Function<Station, T> request) {
    Station present = station;
    if (present == null) {
      throw new MusterException(MusterException.Reason.REFUSED, NO_BEARER);
    }
    return engine.loop.call(() -> request.apply(present));
  }

  /** After an emergency, whose affiliation the station has made already. */
  void affiliate(McpttId group) {
    engine.background(
        () -> true,
        () ->
            engine
                .current()
                .ifPresent(signIn -> signIn.affiliated.addLocally(group, /* select= */ false)));
    engine.catchUp();
  }

  @Override
  public void switchTo(boolean offNetwork) {
    engine.perform(
        () -> {
          Optional<UserProfile> profile = engine.gate.user().activeProfile();
          if (offNetwork) {
            UserProfile active =
                profile.orElseThrow(
                    () ->
                        new MusterException(
                            MusterException.Reason.REFUSED, "no profile is active"));
            Stream.of(
                    ProfileCatalogue.ALLOW_MANUAL_OFF_NETWORK_SWITCH,
                    ProfileCatalogue.ALLOW_OFFNETWORK)
                .flatMap(
                    right ->
                        Warning.NOT_ALLOWED
                            .without(right, active)
                            .map(Denial::explanation)
                            .stream())
                .findFirst()
                .or(() -> Optional.of(NO_BEARER).filter(why -> station == null))
                .ifPresent(
                    why -> {
                      throw new MusterException(MusterException.Reason.REFUSED, why);
                    });
            engine.uplink.logOff("the user switched to off-network");
          }
          engine.states.onSwitch(offNetwork);
          engine.followNetwork();
        });
  }

  List<Call> calls() {
    return station == null ? List.of() : station.calls();
  }

  List<Alert> alerts() {
    return station == null ? List.of() : station.alerts();
  }

  Map<McpttId, Condition> conditions() {
    return Map.copyOf(conditions);
  }

  void close() {
    Optional.ofNullable(engine.settings.bearer()).ifPresent(Bearer::close);
  }
}
