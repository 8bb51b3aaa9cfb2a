package dev.muster.client.internal;

import dev.muster.client.Call;
import dev.muster.client.ClientListener;
import dev.muster.client.ConnectionState;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.audio.Opus;
import dev.muster.client.internal.audio.Playout;
import dev.muster.client.internal.calls.Calls;
import dev.muster.client.internal.calls.Dialling;
import dev.muster.core.AnswerMode;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.group.Group;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.Fallbacks;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.sip.SipRequest;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A client's life, one step at a time on one thread.
 *
 * <ul>
 *   <li>SIGNED_OUT goes to AUTHORISED or NO_ACTIVE_PROFILE on sign-in.
 *   <li>Those two follow what the server says of this client's settings.
 *   <li>Either goes to RECONNECTING when the connection fails, and comes back by doing all of
 *       sign-in again but the password. A failed fetch is only tried again, and calls go on.
 *   <li>RECONNECTING goes to DISABLED when the server says so, and goes on trying.
 *   <li>Any goes to SIGNED_OUT on sign-out, when the refresh token is refused, or when the user or
 *       device is disabled for good.
 * </ul>
 */
public final class Engine implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final String SCOPE =
      String.join(" ", Mcptt.SERVICE_SCOPE, Mcptt.CONFIGURATION_SCOPE, Mcptt.GROUP_SCOPE);
  private static final long FIRST_RETRY_MS = 200;
  private static final long LONGEST_RETRY_MS = 5_000;
  private static final Duration CATCH_UP_LIMIT = Duration.ofMillis(200);
  private static final Duration UPKEEP_INTERVAL = Duration.ofMinutes(1);

  private final ClientSettings settings;
  private final Http http;
  private final Loop loop;
  private final Listeners listeners;
  private final Playout playout;
  private final Calls calls;
  private final Inbox inbox;
  private final ExecutorService worker = Daemons.single("muster-client");
  private volatile View view = View.SIGNED_OUT;
  private volatile @Nullable UeInitialConfiguration system;
  private @Nullable SignIn signIn;
  private volatile @Nullable Connection connection;
  private volatile @Nullable Coordinate location;
  private boolean disabled;
  private AnswerMode answerMode = AnswerMode.AUTOMATIC;
  private long retryMs = FIRST_RETRY_MS;
  private @Nullable SignIn recovering;

  public Engine(ClientSettings settings, List<ClientListener> listeners) {
    this.settings = settings;
    this.http = new Http(settings.server(), settings.tls());
    this.loop = new Loop("muster-client-sip", settings.clock());
    this.listeners = new Listeners(listeners);
    this.playout = new Playout(settings.speaker());
    this.inbox = new Inbox(this.listeners, new Orders(this, this.listeners), settings.clock());
    this.calls =
        new Calls(
            loop,
            playout,
            settings.microphone(),
            this::location,
            this::onCallChanged,
            this::settleSoon);
    Opus.warmUp();
  }

  private void onCallChanged(Call call, Call.Status status) {
    if (call.kind() == Call.Kind.PRIVATE && status.state() == Call.State.ACTIVE) {
      inbox.calledBack(call.peer());
    }
    listeners.tell(one -> one.onCallChanged(call, status));
  }

  void settleSoon() {
    background(() -> true, () -> {});
  }

  /** Runs a step of the client's own, in turn, unless the connection is gone by then. */
  void whileOnline(Consumer<Connection> step) {
    background(() -> connection != null, () -> step.accept(online()));
  }

  /** Runs the task once the view shows what all earlier steps did. */
  void afterwards(Runnable task) {
    worker.execute(task);
  }

  public Inbox inbox() {
    return inbox;
  }

  public View view() {
    return view;
  }

  public void signIn(String name, String password) {
    perform(
        () -> {
          if (signIn != null) {
            throw new IllegalStateException(signIn.user + " is signed in; sign out first");
          }
          UeInitialConfiguration initial = bootstrap();
          IdentityClient identity =
              new IdentityClient(
                  http, initial.authorizationEndpoint(), initial.tokenEndpoint(), settings.clock());
          SignIn current =
              new SignIn(
                  http,
                  new TokenKeeper(
                      identity, identity.signIn(name, password, SCOPE), settings.clock()));
          signIn = current;
          try {
            connect(current, initial);
          } catch (RuntimeException e) {
            endSignIn();
            throw e;
          }
          everyMinute(current);
        });
  }

  private UeInitialConfiguration bootstrap() {
    UeInitialConfiguration initial = Connection.bootstrap(http, settings.clientId());
    system = initial;
    return initial;
  }

  /** It subscribes before it fetches, so that no change falls between the two. */
  private void connect(SignIn current, UeInitialConfiguration initial) {
    SipSession sip =
        new SipSession(
            loop,
            Connection.proxy(settings, initial, http.isSecure()),
            settings.tls(),
            current.user,
            calls::onInvite,
            inbox::onMessage,
            lost -> whileOn(lost, this::onLost));
    Connection next =
        new Connection(sip, initial, current.tokens, current.user, settings.clientId());
    connection = next;
    Optional<UserProfile> before = current.activeProfile();
    loop.run(
        () -> {
          calls.use(sip.line(settings.clientId(), next.server()), "");
          inbox.doubt();
        });
    try {
      next.watchProfiles(notify -> whileOn(sip, () -> onProfilesChanged(current, next, notify)));
      current.profiles.fetchAll(initial.cmsXcapRoot());
      if (next.authorise(current.activeIndex, answerMode, /* bound= */ false).isPresent()
          && current.activeIndex != null) {
        next.authorise(null, answerMode, /* bound= */ false);
      }
      next.watchSettings(() -> whileOn(sip, () -> current.activate(next.activeIndex())));
      current.activate(next.activeIndex());
      next.affiliation().watch(() -> whileOn(sip, () -> {}));
      restoreAffiliations(current, next.affiliation(), before);
      loop.run(inbox::dropUnconfirmed);
    } catch (RuntimeException e) {
      disconnect("the connection to the server is lost");
      throw e;
    }
    retryMs = FIRST_RETRY_MS;
    disabled = false;
  }

  /** What the user had, and any implicit affiliation that is new since. */
  private static void restoreAffiliations(
      SignIn current, Affiliation affiliation, Optional<UserProfile> before) {
    if (before.isPresent() && Objects.equals(before.get().index(), current.activeIndex)) {
      Set<McpttId> groups = new LinkedHashSet<>(current.affiliations);
      affiliation.status().groups().stream()
          .filter(group -> !before.get().implicitAffiliations().contains(group))
          .forEach(groups::add);
      affiliation.publish(groups, current.selected);
    }
  }

  private void onProfilesChanged(SignIn current, Connection on, SipRequest notify) {
    List<UserProfile> before = current.profiles.all();
    current.profiles.follow(XcapDiff.documentsIn(notify));
    if (on.activeIndex() == null && !current.profiles.all().equals(before)) {
      on.authorise(null, answerMode, /* bound= */ false);
    }
  }

  /** Brings groups and affiliations in line with the active profile. Every step ends with this. */
  private void settle() {
    SignIn current = signIn;
    Connection on = connection;
    if (current == null || on == null) {
      return;
    }
    Affiliation affiliation = on.affiliation();
    if (!affiliation.status().reportsSelection()) {
      affiliation.publish(affiliation.status().groups(), null);
    }
    on.report(location);
    Presence.Client status = affiliation.status();
    current.affiliations = status.groups();
    current.selected = status.selected();
    current.groups.follow(
        current.activeProfile(),
        on,
        notify -> whileOn(on.sip(), () -> current.groups.onChanged(XcapDiff.documentsIn(notify))));
    Set<McpttId> chats =
        current.groups.all().stream()
            .filter(Group::isChat)
            .map(Group::id)
            .filter(affiliation.status().groups()::contains)
            .filter(group -> inbox.callOf(group).equals(group))
            .collect(Collectors.toSet());
    loop.execute(() -> calls.followChats(chats));
  }

  public void selectProfile(int index) {
    performOnline(
        (current, on) -> {
          // The server reads 0 as "no choice" where there is no such profile.
          if (index <= 0 && ProfileSelection.find(current.profiles.all(), index).isEmpty()) {
            throw Profiles.missing(index);
          }
          Optional<String> refusal = on.authorise(index, answerMode, current.activeIndex != null);
          if (refusal.isPresent()) {
            throw new MusterException(Reason.REFUSED, refusal.get());
          }
          current.activate(index);
          on.affiliation().fetch();
        });
  }

  public void setAnswerMode(AnswerMode mode) {
    perform(
        () -> {
          answerMode = mode;
          if (connection != null && connection.activeIndex() != null) {
            connection.authorise(null, mode, /* bound= */ true);
          }
        });
  }

  public <T> void update(int index, Parameter<T> parameter, T value) {
    Optional<UserProfile> seen = ProfileSelection.find(view.profiles(), index);
    perform(
        () ->
            signedIn()
                .profiles
                .update(seen.orElseThrow(() -> Profiles.missing(index)), parameter, value));
  }

  public UserProfile withFallbacks(UserProfile profile) {
    UeInitialConfiguration initial = system;
    return initial == null ? profile : Fallbacks.apply(profile, initial);
  }

  public void affiliate(McpttId group, boolean select) {
    performOnline((current, on) -> on.affiliation().add(group, select));
  }

  public void deaffiliate(McpttId group) {
    performOnline((current, on) -> on.affiliation().remove(group));
  }

  public void deselect() {
    performOnline(
        (current, on) -> on.affiliation().publish(on.affiliation().status().groups(), null));
  }

  /** How to call the group, or the regroup in its place. */
  public Dialling dialling(McpttId group) {
    boolean chat = view.groups().stream().anyMatch(one -> one.id().equals(group) && one.isChat());
    McpttId call = inbox.callOf(group);
    return Dialling.group(call, chat && call.equals(group));
  }

  /** It does not wait for the worker, which may be busy with a slow fetch. */
  public Call call(Function<Calls, CompletableFuture<Call>> dial) {
    online();
    return Daemons.await(loop.call(() -> dial.apply(calls)));
  }

  /** The connection, for a request that need not wait for the worker either. */
  public Connection online() {
    Connection on = connection;
    if (on != null) {
      return on;
    }
    throw switch (view.state()) {
      case SIGNED_OUT -> new MusterException(Reason.SIGNED_OUT, "nobody is signed in");
      case DISABLED ->
          new MusterException(Reason.TEMPORARILY_DISABLED, "the user or device is disabled");
      default -> SipSession.lost();
    };
  }

  /** Lets the view show what a request has brought about, unless the worker is too busy. */
  void catchUp() {
    CompletableFuture<Boolean> shown = new CompletableFuture<>();
    whileOnline(on -> on.affiliation().fetch());
    afterwards(() -> shown.complete(true));
    Daemons.await(shown.completeOnTimeout(false, CATCH_UP_LIMIT.toMillis(), TimeUnit.MILLISECONDS));
  }

  <T> T withTokens(BiFunction<Http, TokenKeeper, T> request) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    perform(() -> answer.complete(request.apply(http, signedIn().tokens)));
    return answer.join();
  }

  Optional<Coordinate> location() {
    return Optional.ofNullable(location);
  }

  public void setLocation(Coordinate place) {
    location = place;
    perform(() -> {});
  }

  public List<Call> calls() {
    return calls.all();
  }

  public void signOut() {
    perform(this::endSignIn);
  }

  private void endSignIn() {
    SignIn old = signIn;
    Connection on = connection;
    if (on != null) {
      loop.run(() -> calls.use(null, "the user signed out"));
      on.logOff();
    }
    disconnect("the user signed out");
    forgetSignIn();
    try {
      if (old != null) {
        old.tokens.revoke();
      }
    } catch (MusterException e) {
      LOG.debug("The sign-in is forgotten and not revoked: {}", e.getMessage());
    }
  }

  private void forgetSignIn() {
    signIn = null;
    disabled = false;
    loop.run(inbox::forget);
  }

  private void disconnect(String why) {
    if (connection != null) {
      loop.run(() -> calls.use(null, why));
      connection.sip().close();
      connection = null;
    }
  }

  private void onLost() {
    disconnect("the connection to the server is lost");
    recoverLater();
  }

  /** The wait is random, so that a fleet does not come back in step. */
  private void recoverLater() {
    SignIn current = signIn;
    if (current == null || current.equals(recovering)) {
      return;
    }
    recovering = current;
    Duration wait = Duration.ofMillis(ThreadLocalRandom.current().nextLong(retryMs / 2, retryMs));
    retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS);
    later(wait, current, () -> recover(current));
  }

  private void recover(SignIn current) {
    recovering = null;
    try {
      Connection on = connection;
      if (on == null) {
        connect(current, bootstrap());
      } else {
        current.groups.distrust();
        current.profiles.fetchAll(on.system().cmsXcapRoot());
        current.activate(on.activeIndex());
        if (on.activeIndex() == null) {
          on.authorise(null, answerMode, /* bound= */ false);
        }
      }
    } catch (MusterException e) {
      // The token may be revoked, and only the identity server says so for certain.
      if (e.reason() == Reason.REFUSED) {
        current.tokens.renew();
      }
      throw e;
    }
  }

  private void everyMinute(SignIn current) {
    later(
        UPKEEP_INTERVAL,
        current,
        () -> {
          everyMinute(current);
          current.tokens.accessToken();
          current.groups.refreshForeign();
        });
  }

  private SignIn signedIn() {
    if (signIn == null) {
      throw new MusterException(Reason.SIGNED_OUT, "nobody is signed in");
    }
    return signIn;
  }

  private void performOnline(BiConsumer<SignIn, Connection> step) {
    perform(() -> step.accept(signedIn(), online()));
  }

  /** Runs a step for the application, which gets its failure. */
  private void perform(Runnable step) {
    Daemons.await(
        worker.submit(
            () -> {
              try {
                step.run();
              } finally {
                attempt(() -> {});
              }
              return true;
            }));
  }

  private void later(Duration wait, SignIn current, Runnable step) {
    loop.execute(() -> loop.after(wait, () -> background(() -> current.equals(signIn), step)));
  }

  private void whileOn(SipSession sip, Runnable step) {
    background(() -> connection != null && connection.sip().equals(sip), step);
  }

  private void background(BooleanSupplier stillWanted, Runnable step) {
    worker.execute(
        () -> {
          if (stillWanted.getAsBoolean()) {
            attempt(step);
          }
        });
  }

  /** Runs a step of the client's own. If it fails, recovery makes up for whatever it missed. */
  private void attempt(Runnable step) {
    try {
      step.run();
      settle();
    } catch (RuntimeException e) {
      LOG.debug("Will try again", e);
      Reason reason = e instanceof MusterException known ? known.reason() : Reason.UNAVAILABLE;
      if (reason == Reason.SIGNED_OUT || reason == Reason.PERMANENTLY_DISABLED) {
        disconnect("the sign-in has ended");
        forgetSignIn();
      }
      disabled |= reason == Reason.TEMPORARILY_DISABLED;
      recoverLater();
    }
    View before = view;
    view =
        signIn == null
            ? View.SIGNED_OUT
            : signIn.view(
                connection == null
                    ? (disabled ? ConnectionState.DISABLED : ConnectionState.RECONNECTING)
                    : signIn.activeIndex == null
                        ? ConnectionState.NO_ACTIVE_PROFILE
                        : ConnectionState.AUTHORISED);
    listeners.tellChanges(before, view);
  }

  @Override
  public synchronized void close() {
    if (!worker.isShutdown()) {
      try {
        signOut();
      } finally {
        worker.shutdown();
        playout.close();
        loop.close();
        listeners.close();
      }
    }
  }
}
