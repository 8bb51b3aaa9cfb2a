package dev.muster.client.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.client.ConnectionState;
import dev.muster.client.Migration;
import dev.muster.client.internal.keys.KeyAgent;
import dev.muster.client.internal.keys.KeyPlan;
import dev.muster.client.internal.keys.Keying;
import dev.muster.client.internal.offnetwork.Terms;
import dev.muster.client.internal.storage.Snapshot;
import dev.muster.core.AnswerMode;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.catalogue.Values;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.group.Group;
import dev.muster.core.policy.DevicePolicy;
import dev.muster.core.policy.EmergencyPolicy;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a client knows for one signed-in user, or for its enrolment. It outlives connections. Not
 * thread-safe.
 */
final class SignIn {
  /** What makes a sign-in one at a partner. */
  record Stay(String partner, SignIn home) {}

  final Http http;
  final McpttId user;
  final TokenKeeper tokens;
  final Profiles profiles;
  final Groups groups;
  final KeyAgent keys;
  final Keying keying;
  final Affiliated affiliated = new Affiliated();

  /** Null if the client stores nothing. */
  final Cache.@Nullable Seal seal;

  /** Null at home. */
  final @Nullable Stay stay;

  /** Of a sign-in at home: the one at a partner that stands in for it just now. */
  @Nullable SignIn away;

  /** Of a sign-in at home: one at a partner that has ended, which neither system knows yet. */
  @Nullable SignIn unreported;

  Bootstrap bootstrap;
  @Nullable Integer activeIndex;

  /**
   * Whether the server has said that the user or the device is disabled, and has not served it
   * since.
   */
  boolean disabled;

  /** The {@link #version} that is on disk. */
  Object saved = "";

  /** While it rests: whether its server may still have an alert that the user has cancelled. */
  boolean owesCancellation;

  int minutesOffline;

  private final boolean attended;
  private final ClientSettings settings;
  private final Engine engine;

  SignIn(
      Http http,
      Engine engine,
      Bootstrap bootstrap,
      TokenSet tokenSet,
      Cache.@Nullable Seal seal,
      @Nullable Stay stay) {
    ClientSettings settings = engine.settings;
    this.user = McpttId.of(tokenSet.mcpttId());
    this.tokens = new TokenKeeper(bootstrap.identity(http, settings), tokenSet, settings.clock());
    this.profiles = new Profiles(http, tokens, user);
    this.groups = new Groups(http, tokens);
    this.bootstrap = bootstrap;
    this.seal = seal;
    this.attended = !Cache.Seal.NONE.equals(seal);
    this.settings = settings;
    this.engine = engine;
    this.http = http;
    this.stay = stay;
    this.keys = engine.security.agentFor(this);
    this.keying = new Keying(keys);
  }

  /** From the device's cache alone. */
  static SignIn offline(Http http, Engine engine, Cache.Opened opened) {
    SignIn signIn =
        restored(http, engine, opened.account().user(), opened.snapshot(), opened.seal(), null);
    signIn.disabled = !opened.account().lock().isEmpty();
    return signIn;
  }

  private static SignIn restored(
      Http http,
      Engine engine,
      String user,
      Snapshot snapshot,
      Cache.@Nullable Seal seal,
      @Nullable Stay stay) {
    TokenSet tokens =
        TokenSet.stored(
            user,
            requireNonNullElse(snapshot.refreshToken(), ""),
            Optional.ofNullable(snapshot.retryKey())
                .filter(key -> !key.isEmpty())
                .orElseGet(Secrets::randomToken));
    SignIn signIn =
        new SignIn(
            http, engine, Bootstrap.of(Documents.of(snapshot).initial()), tokens, seal, stay);
    signIn.restore(snapshot);
    signIn.activateOffline();
    return signIn;
  }

  /** Itself, unless it is at a partner. */
  SignIn home() {
    return stay == null ? this : stay.home();
  }

  void restore(Snapshot snapshot) {
    Documents documents = Documents.of(snapshot);
    profiles.restore(
        documents.of(DocumentKind.USER_PROFILE), requireNonNullElse(snapshot.drafts(), List.of()));
    groups.restore(documents.of(DocumentKind.GROUP));
    Optional.ofNullable(snapshot.keys()).ifPresent(keys::restore);
    if (http.nodes().isEmpty()) {
      http.learn(requireNonNullElse(snapshot.nodes(), List.of()));
    }
    Snapshot.Visit visit = snapshot.visit();
    if (visit != null) {
      away =
          restored(
              http.at(visit.url()),
              engine,
              user.toString(),
              visit.snapshot(),
              null,
              new Stay(visit.partner(), this));
    }
  }

  /** As the server would: the pre-selected profile, or a device's default one. */
  void activateOffline() {
    activeIndex =
        profiles().stream()
            .filter(profile -> profile.isEnabled() && (!attended || profile.isPreSelected()))
            .map(UserProfile::index)
            .findFirst()
            .orElse(null);
    affiliated.follow(activeProfile().orElse(null), /* online= */ false);
  }

  Snapshot snapshot() {
    Stream<DocumentSet.Member> initial =
        Stream.of(
            Documents.member(Bootstrap.selector(settings.clientId()), "", bootstrap.document()));
    Documents documents =
        new Documents(
            Stream.of(initial, profiles.members(), groups.members())
                .flatMap(members -> members)
                .toList());
    return new Snapshot(
        documents.toText(),
        tokens.tokens().refreshToken(),
        tokens.tokens().retryKey(),
        profiles.drafts(),
        away == null
            ? null
            : new Snapshot.Visit(
                requireNonNull(away.stay).partner(),
                away.http.server().toString(),
                away.snapshot()),
        keys.store(),
        http.nodes());
  }

  /** Equal as long as its snapshot is. */
  Object version() {
    return List.of(
        bootstrap.system(),
        tokens.tokens(),
        profiles.version(),
        groups.version(),
        keys.store(),
        http.nodes(),
        away == null ? "" : away.version());
  }

  /** False for the enrolment, which serves while no user is signed in. */
  boolean isAttended() {
    return attended;
  }

  List<UserProfile> profiles() {
    return attended
        ? profiles.all()
        : bootstrap
            .system()
            .defaultProfile()
            .filter(named -> named.user().equals(user))
            .flatMap(named -> ProfileSelection.find(profiles.all(), named.index()))
            .map(DevicePolicy::narrow)
            .stream()
            .toList();
  }

  Optional<UserProfile> activeProfile() {
    return activeIndex == null ? Optional.empty() : ProfileSelection.find(profiles(), activeIndex);
  }

  void activate(@Nullable Integer index) {
    activeIndex = index;
    if (index != null) {
      profiles.fetchIfMissing(index);
    }
  }

  KeyPlan keyPlan() {
    return new KeyPlan(
        bootstrap.system(), activeProfile(), profiles(), groups.all(), settings.gateway() != null);
  }

  /** Null while it may do nothing off-network. */
  @Nullable Terms terms(AnswerMode answerMode) {
    // A partner has none of home's groups, which still serve off-network.
    Map<McpttId, Group> held = new HashMap<>(home().groups.all());
    held.putAll(groups.all());
    return activeProfile()
        .filter(profile -> !disabled)
        .map(
            profile ->
                new Terms(
                    user,
                    stay == null ? profile : withoutTargets(profile),
                    held,
                    Set.copyOf(affiliated.groups()),
                    affiliated.selected(),
                    answerMode,
                    attended,
                    keys.ring()))
        .orElse(null);
  }

  /** A target that the partner has fixed must not keep an emergency from the crew. */
  private static UserProfile withoutTargets(UserProfile profile) {
    UserProfile free = profile;
    for (EmergencyPolicy.Kind kind : EmergencyPolicy.Kind.values()) {
      free = free.with(kind.target(), Values.NONE);
    }
    return free;
  }

  View view(boolean connected) {
    ConnectionState state =
        !attended
            ? ConnectionState.SIGNED_OUT
            : connected
                ? (activeIndex == null
                    ? ConnectionState.NO_ACTIVE_PROFILE
                    : ConnectionState.AUTHORISED)
                : disabled ? ConnectionState.DISABLED : ConnectionState.RECONNECTING;
    Map<McpttId, Group> held = groups.all();
    List<Group> listed =
        activeProfile().stream()
            .flatMap(profile -> profile.groups().stream())
            .flatMap(id -> Stream.ofNullable(held.get(id)))
            .toList();
    return new View(
        state,
        attended ? user : null,
        profiles(),
        activeIndex,
        listed,
        affiliated.groups(),
        affiliated.selected(),
        attended ? List.copyOf(home().profiles.partners().keySet()) : List.of(),
        stay == null ? null : new Migration.Visit(stay.partner(), changes()),
        stay == null ? null : stay.home().view(/* connected= */ false));
  }

  private List<Migration.Change> changes() {
    return activeProfile().stream()
        .flatMap(
            modified ->
                ProfileSelection.find(home().profiles(), modified.index()).stream()
                    .flatMap(
                        own ->
                            own
                                .with(ProfileCatalogue.PRE_SELECTED, modified.isPreSelected())
                                .values()
                                .differences(modified.values())
                                .stream()))
        .map(one -> new Migration.Change(one.key(), one.before(), one.after()))
        .toList();
  }
}
