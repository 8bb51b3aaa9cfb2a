package dev.muster.console.gateway;

import static java.util.Objects.requireNonNull;

import dev.muster.client.Alert;
import dev.muster.client.Call;
import dev.muster.client.CallBack;
import dev.muster.client.ClientListener;
import dev.muster.client.Combined;
import dev.muster.client.ConnectionState;
import dev.muster.client.MusterClient;
import dev.muster.client.Order;
import dev.muster.client.internal.Gateway;
import dev.muster.client.internal.keys.CallKeys;
import dev.muster.core.Condition;
import dev.muster.core.Coordinate;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Keeps the page's state as the client has it. Each entry is sent when it changes. */
final class Picture implements ClientListener {
  private final Outbox outbox;
  private final People people;
  private final Addresses addresses;
  private final Consumer<Ending> end;
  private final Map<Call, Integer> numbers = new ConcurrentHashMap<>();
  private final AtomicInteger lastNumber = new AtomicInteger();
  private volatile @Nullable MusterClient client;

  Picture(Outbox outbox, People people, Addresses addresses, Consumer<Ending> end) {
    this.outbox = outbox;
    this.people = people;
    this.addresses = addresses;
    this.end = end;
  }

  void follow(MusterClient made) {
    client = made;
  }

  private MusterClient client() {
    return requireNonNull(client);
  }

  int numberOf(Call call) {
    return numbers.computeIfAbsent(call, unused -> lastNumber.incrementAndGet() & 0xFFFF);
  }

  Call call(@Nullable Object number) {
    return numbers.entrySet().stream()
        .filter(entry -> entry.getValue().equals(number))
        .map(Map.Entry::getKey)
        .findFirst()
        .orElseThrow(() -> Refusal.conflict("that call has ended"));
  }

  void drawAll() {
    drawUser();
    drawGroups();
    drawAffiliations();
    drawEmergencies();
  }

  private synchronized void drawUser() {
    Optional<UserProfile> active = client().activeProfile();
    outbox.put(
        "user",
        Json.object(
            "id",
            client().mcpttId().map(people::introduce).orElse(""),
            "domain",
            addresses.domain(),
            "clientId",
            client().clientId(),
            "connection",
            Keys.of(client().state()),
            "profiles",
            client().enabledProfiles().stream()
                .map(one -> Json.object("index", one.index(), "name", one.name()))
                .toList()));
    outbox.put("profile", active.map(profile -> profile.values().toJson()).orElse(null));
  }

  private synchronized void drawGroups() {
    Optional<McpttId> user = client().mcpttId();
    Optional<UserProfile> profile = client().activeProfile();
    outbox.put(
        "groups",
        user.isEmpty() || profile.isEmpty()
            ? List.of()
            : client().groups().stream()
                .map(group -> draw(group, new GroupPolicy(user.get(), profile.get(), group)))
                .toList());
  }

  private Map<String, @Nullable Object> draw(Group group, GroupPolicy policy) {
    String name = group.get(GroupCatalogue.DISPLAY_NAME);
    Optional<Denial> barred = GroupPolicy.throughGateway(group);
    return Json.object(
        "id",
        group.id().toString(),
        "name",
        name.isEmpty() ? addresses.nameOf(group.id()) : name,
        "area",
        group.get(GroupCatalogue.ACKNOWLEDGEMENT_AREA),
        "protected",
        group.protection().any(),
        "cannotListen",
        policy
            .affiliate()
            .or(policy::takePart)
            .or(() -> barred)
            .map(Denial::explanation)
            .orElse(""),
        "cannotTalk",
        policy
            .transmit()
            .or(policy::takePart)
            .or(() -> barred)
            .map(Denial::explanation)
            .orElse(""));
  }

  private synchronized void drawAffiliations() {
    outbox.put("affiliations", texts(client().affiliations()));
    outbox.put("selected", client().selectedGroup().map(McpttId::toString).orElse(null));
  }

  private synchronized void drawEmergencies() {
    outbox.put(
        "alerts",
        client().emergencies().alerts().stream()
            .map(
                alert ->
                    Json.object(
                        "user",
                        people.introduce(alert.user()),
                        "target",
                        alert.target().toString(),
                        "organization",
                        alert.organization(),
                        "location",
                        place(alert.location()),
                        "raised",
                        alert.raised().toString()))
            .toList());
    outbox.put(
        "conditions",
        client().emergencies().conditions().entrySet().stream()
            .collect(
                Collectors.toMap(
                    entry -> entry.getKey().toString(), entry -> Keys.of(entry.getValue()))));
  }

  void onRoster(McpttId group, Gateway.@Nullable Roster roster) {
    outbox.put(
        "roster/" + group,
        roster == null
            ? null
            : Json.object(
                "members", people.introduce(roster.members()), "refusal", roster.refusal()));
  }

  @Override
  public void onStateChanged(ConnectionState state) {
    if (state == ConnectionState.SIGNED_OUT) {
      end.accept(Ending.lasting("the sign-in has ended; sign in again"));
    }
    drawUser();
  }

  @Override
  public void onProfilesChanged(List<UserProfile> profiles) {
    drawUser();
  }

  @Override
  public void onActiveProfileChanged(Optional<UserProfile> profile) {
    drawUser();
    drawGroups();
  }

  @Override
  public void onGroupsChanged(List<Group> groups) {
    drawGroups();
  }

  @Override
  public void onAffiliationsChanged(List<McpttId> groups, Optional<McpttId> selected) {
    drawAffiliations();
  }

  @Override
  public void onAlert(Alert alert, boolean open) {
    drawEmergencies();
  }

  @Override
  public void onConditionChanged(McpttId group, Condition condition) {
    drawEmergencies();
  }

  /** No listener hears of a call until it is answered, and its caller must be able to give up. */
  synchronized void drawCalling(Call call) {
    Call.Status status = call.status();
    if (status.state() == Call.State.CALLING) {
      onCallChanged(call, status);
    }
  }

  @Override
  public synchronized void onCallChanged(Call call, Call.Status status) {
    int number = numberOf(call);
    boolean ofUser = call.kind() == Call.Kind.PRIVATE || call.kind() == Call.Kind.AMBIENT_LISTENING;
    // Dialling a name must not reveal whose it is.
    if (ofUser && (status.state() == Call.State.RINGING || status.state() == Call.State.ACTIVE)) {
      people.introduce(call.peer());
    }
    if (status.state() == Call.State.ENDED) {
      numbers.remove(call);
      outbox.put("call/" + number, null);
      outbox.tell(
          "call-ended",
          "kind",
          Keys.of(call.kind()),
          "peer",
          call.peer().toString(),
          "reason",
          status.reason(),
          "keyless",
          status.reason().contains(CallKeys.MISSING));
      return;
    }
    outbox.put(
        "call/" + number,
        Json.object(
            "number",
            number,
            "kind",
            Keys.of(call.kind()),
            "peer",
            call.peer().toString(),
            "state",
            Keys.of(status.state()),
            "condition",
            Keys.of(status.condition()),
            "floor",
            Keys.of(status.floor()),
            "queuePosition",
            status.queuePosition(),
            "protected",
            status.protection().any(),
            "silence",
            status.silence(),
            "talkers",
            status.talkerDetails().stream()
                .map(
                    talker ->
                        Json.object(
                            "id",
                            people.introduce(talker.id()),
                            "alias",
                            talker.alias(),
                            "location",
                            place(talker.location())))
                .toList()));
  }

  @Override
  public void onRegroupsChanged(List<Combined> regroups) {
    outbox.put(
        "regroups",
        regroups.stream()
            .map(
                one ->
                    Json.object(
                        "id",
                        one.id().toString(),
                        "name",
                        addresses.nameOf(one.id()),
                        "groups",
                        texts(one.groups()),
                        "listed",
                        client().mcpttId().filter(one.users()::contains).isPresent()))
            .toList());
  }

  @Override
  public void onCallBacksChanged(List<CallBack> requests) {
    outbox.put(
        "callBacks",
        requests.stream()
            .map(
                one ->
                    Json.object(
                        "from", people.introduce(one.from()), "urgency", Keys.of(one.urgency())))
            .toList());
  }

  @Override
  public void onOrder(Order order) {
    // The page words it once, so the name must be there first.
    String from = people.introduce(order.from());
    people.afterNames(
        () ->
            outbox.tell(
                "order",
                "kind",
                Keys.of(order.kind()),
                "from",
                from,
                "join",
                texts(order.join()),
                "leave",
                texts(order.leave())));
  }

  private static @Nullable List<Double> place(Optional<Coordinate> location) {
    return location.map(one -> List.of(one.latitude(), one.longitude())).orElse(null);
  }

  private static List<String> texts(List<McpttId> ids) {
    return ids.stream().map(McpttId::toString).toList();
  }
}
