package dev.muster.client.internal;

import static java.util.Objects.requireNonNullElse;

import dev.muster.client.Call;
import dev.muster.client.ClientListener;
import dev.muster.client.DeviceState;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.audio.Opus;
import dev.muster.client.internal.audio.Playout;
import dev.muster.client.internal.calls.Calls;
import dev.muster.client.internal.calls.Dialling;
import dev.muster.core.AnswerMode;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.profile.Fallbacks;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.net.Loop;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A client's life, one step at a time on one thread. Every step ends by settling with the server,
 * storing what changed, and showing the result. Calls run on the loop, and never wait for a step.
 */
public final class Engine implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final Duration CATCH_UP_LIMIT = Duration.ofMillis(200);

  /** How long an enrolled device's start waits for its server. */
  private static final Duration CONTACT_LIMIT = Duration.ofSeconds(2);

  private static final Duration NETWORK_POLL = Duration.ofMillis(500);

  private static final Duration NAME_POLL = Duration.ofSeconds(30);

  public final EmergencyClient emergencies = new EmergencyClient(this);
  public final SecurityClient security = new SecurityClient(this);
  public final Travel travel = new Travel(this);
  public final Direct direct;

  final ClientSettings settings;
  final Http http;
  final Loop loop;
  final Listeners listeners;
  final Calls calls;
  final NetworkProbe probe;
  final DeviceStates states;
  final Uplink uplink = new Uplink(this);
  final Gate gate;

  private final Playout playout;
  private final Inbox inbox;
  private final ExecutorService worker = Daemons.single("muster-client");
  private volatile View view = View.SIGNED_OUT;
  private volatile @Nullable UeInitialConfiguration system;
  private volatile @Nullable Coordinate location;
  private AnswerMode answerMode = AnswerMode.AUTOMATIC;

  public Engine(ClientSettings settings, List<ClientListener> listeners) {
    this.settings = settings;
    Gateway gateway = settings.gateway();
    this.http = gateway == null ? new Http(settings.server(), settings.tls()) : gateway.http();
    this.loop = new Loop("muster-client-sip", settings.clock());
    this.listeners = new Listeners(listeners);
    this.playout = new Playout(settings.speaker());
    this.inbox = new Inbox(this.listeners, new Orders(this, this.listeners), settings.clock());
    this.calls =
        new Calls(
            loop,
            requireNonNullElse(gateway, playout),
            settings.microphone(),
            this::location,
            this::onCallChanged,
            this::settleSoon);
    this.probe = new NetworkProbe(settings.server());
    this.states =
        new DeviceStates(
            isNetworkUp(), state -> this.listeners.tell(one -> one.onDeviceStateChanged(state)));
    this.gate = new Gate(this);
    this.direct = new Direct(this, playout);
    Opus.warmUp();
    loop.execute(this::watchNetwork);
    loop.execute(this::watchName);
    if (gate.stores()) {
      thenResumeDevice(() -> {});
    }
  }

  private boolean isNetworkUp() {
    return requireNonNullElse(settings.network(), probe).getAsBoolean();
  }

  private void watchNetwork() {
    loop.after(NETWORK_POLL, this::watchNetwork);
    if (states.onNetwork(isNetworkUp())) {
      if (!states.usesNetwork()) {
        uplink.abort();
      }
      background(() -> true, this::followNetwork);
    }
  }

  /** A name may lead where its last address did not. */
  private void watchName() {
    loop.after(NAME_POLL, this::watchName);
    if (settings.network() == null && !probe.getAsBoolean()) {
      uplink.lookUpServer();
    }
  }

  boolean findsNetwork() {
    if (settings.network() == null && !states.usesNetwork()) {
      probe.lookUp();
      states.onNetwork(isNetworkUp());
    }
    return states.usesNetwork();
  }

  void followNetwork() {
    if (!states.usesNetwork()) {
      uplink.disconnect("the network is down");
    } else if (uplink.connection().isEmpty()) {
      current().ifPresent(signIn -> uplink.seek(signIn, () -> {}));
    }
  }

  void onCallChanged(Call call, Call.Status status) {
    if (call.kind() == Call.Kind.PRIVATE && status.state() == Call.State.ACTIVE) {
      inbox.calledBack(call.peer());
    }
    calls.yieldMicrophoneTo(call, status);
    listeners.tell(one -> one.onCallChanged(call, status));
  }

  public Inbox inbox() {
    return inbox;
  }

  public View view() {
    return view;
  }

  public DeviceState deviceState() {
    return states.state();
  }

  Optional<SignIn> current() {
    return gate.current();
  }

  AnswerMode answerMode() {
    return answerMode;
  }

  Optional<Coordinate> location() {
    return Optional.ofNullable(location);
  }

  public void signIn(String name, String password) {
    Runnable carryOver = emergencies.sender.carryOver();
    thenResumeDevice(() -> gate.signIn(name, password));
    carryOver.run();
  }

  public void signOut() {
    thenResumeDevice(() -> current().filter(SignIn::isAttended).ifPresent(user -> gate.signOut()));
  }

  public McpttId load(String bundle, String systemKey) {
    CompletableFuture<McpttId> user = new CompletableFuture<>();
    thenResumeDevice(() -> user.complete(gate.load(bundle, systemKey)));
    return user.join();
  }

  /**
   * After a step that may leave nobody signed in, an enrolled device is ready when this returns.
   */
  private void thenResumeDevice(Runnable step) {
    CompletableFuture<Boolean> ready = new CompletableFuture<>();
    perform(
        () -> {
          try {
            step.run();
          } finally {
            gate.resumeDevice(() -> ready.complete(true));
          }
        });
    Daemons.await(ready.completeOnTimeout(false, CONTACT_LIMIT.toMillis(), TimeUnit.MILLISECONDS));
  }

  void forgetSignIn() {
    emergencies.sender.forgetOwedAlerts();
    direct.follow(null);
    loop.run(inbox::forget);
  }

  public void setAnswerMode(AnswerMode mode) {
    perform(
        () -> {
          answerMode = mode;
          uplink
              .connection()
              .filter(on -> on.activeIndex() != null)
              .ifPresent(on -> on.authorise(null, mode, /* bound= */ true));
        });
  }

  public void setLocation(Coordinate place) {
    location = place;
    perform(() -> {});
  }

  public UserProfile withFallbacks(UserProfile profile) {
    UeInitialConfiguration initial = system;
    return initial == null ? profile : Fallbacks.apply(profile, initial);
  }

  /** How to call the group, or the regroup in its place. */
  public Dialling dialling(McpttId group) {
    boolean chat = view.groups().stream().anyMatch(one -> one.id().equals(group) && one.isChat());
    McpttId call = inbox.callOf(group);
    return Dialling.group(call, chat && call.equals(group));
  }

  public Call call(Function<Calls, CompletableFuture<Call>> dial) {
    return Daemons.await(dial(dial));
  }

  CompletableFuture<Call> dial(Function<Calls, CompletableFuture<Call>> dial) {
    online();
    return loop.call(() -> dial.apply(calls));
  }

  public List<Call> calls() {
    return Stream.concat(calls.all().stream(), direct.calls().stream()).toList();
  }

  /** The connection, for a request that need not wait for the worker. */
  public Connection online() {
    return uplink
        .connection()
        .orElseThrow(
            () ->
                switch (view.state()) {
                  case SIGNED_OUT ->
                      view.activeProfile().isPresent()
                          ? SipSession.lost()
                          : new MusterException(Reason.SIGNED_OUT, "nobody is signed in");
                  case DISABLED ->
                      new MusterException(
                          Reason.TEMPORARILY_DISABLED, "the user or device is disabled");
                  default -> SipSession.lost();
                });
  }

  <T> T withTokens(BiFunction<Http, TokenKeeper, T> request) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    perform(
        () -> {
          SignIn user = gate.user();
          online();
          answer.complete(request.apply(user.http, user.tokens));
        });
    return answer.join();
  }

  /** Lets the view show what a request has brought about, unless the worker is too busy. */
  void catchUp() {
    CompletableFuture<Boolean> shown = new CompletableFuture<>();
    whileOnline(on -> on.affiliation().fetch());
    afterwards(() -> shown.complete(true));
    Daemons.await(shown.completeOnTimeout(false, CATCH_UP_LIMIT.toMillis(), TimeUnit.MILLISECONDS));
  }

  /** Runs a step for the application, which gets its failure. */
  void perform(Runnable step) {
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

  void settleSoon() {
    background(() -> true, () -> {});
  }

  /** Runs a step of the client's own, in turn, unless the connection is gone by then. */
  void whileOnline(Consumer<Connection> step) {
    background(() -> uplink.connection().isPresent(), () -> step.accept(online()));
  }

  void whileSignedIn(SignIn signIn, Runnable step) {
    background(() -> current().equals(Optional.of(signIn)), step);
  }

  void later(Duration wait, SignIn signIn, Runnable step) {
    loop.execute(() -> loop.after(wait, () -> whileSignedIn(signIn, step)));
  }

  /** Runs the task once the view shows what all earlier steps did. */
  void afterwards(Runnable task) {
    worker.execute(task);
  }

  void background(BooleanSupplier stillWanted, Runnable step) {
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
      current().ifPresent(uplink::settle);
    } catch (RuntimeException e) {
      LOG.debug("Will try again", e);
      if (e instanceof MusterException known) {
        gate.onFailure(known);
      }
      current().ifPresent(uplink::recoverLater);
    }
    Cache.keep(gate::save);
    show();
  }

  private void show() {
    Optional<SignIn> signIn = current();
    boolean connected = uplink.connection().isPresent();
    View before = view;
    signIn.ifPresent(one -> system = one.bootstrap.system());
    security.follow(signIn.orElse(null));
    direct.follow(signIn.map(one -> one.terms(answerMode)).orElse(null));
    view = signIn.map(one -> one.view(connected)).orElse(View.SIGNED_OUT);
    states.onService(view.user() != null, connected);
    listeners.tellChanges(before, view);
  }

  @Override
  public synchronized void close() {
    if (!worker.isShutdown()) {
      try {
        perform(gate::signOut);
      } finally {
        worker.shutdown();
        uplink.close();
        security.close();
        loop.run(() -> {});
        playout.close();
        loop.close();
        direct.close();
        listeners.close();
      }
    }
  }
}
