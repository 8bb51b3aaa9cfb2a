package dev.muster.server.admin;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.GroupPolicy;
import dev.muster.core.policy.PrivateCallPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.net.Loop;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.groups.GroupAccess;
import dev.muster.server.http.Call;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Caller;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import io.vertx.core.http.HttpMethod;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Whether a user could call another, or a group. It asks the policy that the call server asks. */
public final class CallExplanations {
  private final AdminApi api;
  private final Store store;
  private final Addresses addresses;
  private final Loop loop;
  private final Bindings bindings;

  public CallExplanations(
      AdminApi api, Store store, Addresses addresses, Loop loop, Bindings bindings) {
    this.api = api;
    this.store = store;
    this.addresses = addresses;
    this.loop = loop;
    this.bindings = bindings;
  }

  public void mount() {
    api.add(HttpMethod.GET, "/users/:name/explanations/call/:target", this::explain);
  }

  /**
   * A profile to judge by, the groups of the clients which use it, and whether those are all
   * outside its area.
   */
  private record InUse(
      UserProfile profile, int clients, Set<McpttId> affiliations, Optional<Denial> outside) {}

  private Reply explain(Caller caller, Call call) {
    User user = api.user(caller, call);
    String name = call.path("target");
    McpttId id =
        store
            .read(tables -> tables.users().named(name))
            .map(User::id)
            .orElseGet(() -> addresses.groupId(name));
    HomeDirectory target = store.homes().get(id);
    User callee = target.user();
    Group group = target.group().orElse(null);
    if (callee == null && group == null) {
      throw Refusal.notFound("there is no user or group " + Words.quote(name));
    }
    if (!(callee == null
        ? GroupAccess.oversees(caller, requireNonNull(group))
        : caller.oversees(callee.organization()))) {
      throw caller.notYours();
    }
    List<Map<String, @Nullable Object>> profiles =
        inUse(user).stream()
            .map(
                own ->
                    callee == null
                        ? inGroup(user, own, requireNonNull(group))
                        : toUser(user, own, callee))
            .toList();
    return Reply.json(
        200,
        Json.object(
            "target",
            id.toString(),
            "allowed",
            profiles.stream().anyMatch(one -> Objects.equals(one.get("allowed"), true)),
            "profiles",
            profiles));
  }

  /** The active profiles, or the pre-selected one if the user has no client. */
  private List<InUse> inUse(User user) {
    List<UserProfile> profiles = store.homes().get(user.id()).profiles();
    return loop.call(
        () -> {
          List<Binding> clients =
              bindings.of(user.id()).stream().filter(Binding::isConnected).toList();
          List<InUse> used = new ArrayList<>();
          for (UserProfile profile : profiles) {
            List<Binding> using =
                clients.stream().filter(one -> one.profile().index() == profile.index()).toList();
            if (clients.isEmpty() ? profile.isPreSelected() : !using.isEmpty()) {
              used.add(
                  new InUse(
                      profile,
                      using.size(),
                      using.stream()
                          .flatMap(one -> one.affiliations().stream())
                          .collect(Collectors.toSet()),
                      using.stream().allMatch(one -> one.outsideServiceArea().isPresent())
                          ? using.stream().findFirst().flatMap(Binding::outsideServiceArea)
                          : Optional.empty()));
            }
          }
          return used;
        });
  }

  private Map<String, @Nullable Object> toUser(User user, InUse own, User callee) {
    List<InUse> theirs = inUse(callee);
    List<Denial> unable =
        theirs.stream()
            .flatMap(
                one -> usable(one).or(() -> PrivateCallPolicy.beCalled(one.profile())).stream())
            .toList();
    Optional<Denial> callers =
        usable(own)
            .or(
                () ->
                    PrivateCallPolicy.call(
                        own.profile(), callee.id(), PrivateCallPolicy.usual(own.profile())));
    Optional<Denial> denial =
        callers.or(
            () -> unable.size() == theirs.size() ? unable.stream().findFirst() : Optional.empty());
    String obstacle =
        own.clients() == 0
            ? user + " has no client signed in"
            : theirs.get(0).clients() == 0 ? callee + " has no client signed in" : null;
    return verdict(
        own,
        denial,
        ProfileCatalogue.ALLOW_PRIVATE_CALL,
        denial.equals(callers) ? "caller" : "callee",
        obstacle);
  }

  private static Map<String, @Nullable Object> inGroup(User user, InUse own, Group group) {
    GroupPolicy policy = new GroupPolicy(user.id(), own.profile(), user.asMemberOf(group));
    Optional<Denial> denial =
        usable(own)
            .or(group.isChat() ? policy::join : policy::initiate)
            .or(policy::transmit)
            .or(() -> policy.affiliateAmong(1));
    String obstacle =
        own.clients() == 0
            ? user + " has no client signed in"
            : group.isChat() || own.affiliations().contains(group.id())
                ? null
                : user + " must affiliate first";
    return verdict(
        own,
        denial,
        group.isChat() ? GroupCatalogue.ALLOW_JOIN : GroupCatalogue.ALLOW_INITIATE,
        denial
                .filter(
                    one ->
                        ProfileCatalogue.all().stream()
                            .anyMatch(key -> key.key().equals(one.key())))
                .isPresent()
            ? "caller"
            : "group",
        obstacle);
  }

  private static Optional<Denial> usable(InUse used) {
    UserProfile profile = used.profile();
    return profile.isEnabled()
        ? used.outside()
        : Optional.of(Warning.NOT_ALLOWED.by(ProfileCatalogue.ENABLED, profile + " is disabled"));
  }

  private static Map<String, @Nullable Object> verdict(
      InUse own,
      Optional<Denial> denial,
      Parameter<?> granting,
      String whose,
      @Nullable String obstacle) {
    return Json.object(
        "index",
        own.profile().index(),
        "name",
        own.profile().name(),
        "clients",
        own.clients(),
        "allowed",
        denial.isEmpty(),
        "key",
        denial.map(Denial::key).orElse(granting.key()),
        "of",
        whose,
        "status",
        denial.map(one -> one.warning().status()).orElse(null),
        "warning",
        denial.map(one -> one.warning().code()).orElse(null),
        "cause",
        denial.map(Denial::cause).orElse(obstacle));
  }
}
