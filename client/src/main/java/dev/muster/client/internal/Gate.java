package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.storage.Bundle;
import dev.muster.core.McpttId;
import dev.muster.protocol.mcptt.Mcptt;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Who is signed in: a user, online or from the cache, or else the device's enrolment, or nobody. It
 * runs on the worker.
 */
final class Gate {
  private static final Logger LOG = LoggerFactory.getLogger(Gate.class);
  static final String SCOPE =
      String.join(
          " ", Mcptt.SERVICE_SCOPE, Mcptt.CONFIGURATION_SCOPE, Mcptt.GROUP_SCOPE, Mcptt.KEY_SCOPE);
  private static final Duration UPKEEP_INTERVAL = Duration.ofMinutes(1);

  /** How often a sign-in that the server serves is stored, even if nothing has changed. */
  private static final long VOUCHING_SECONDS = 3600;

  private final Engine engine;
  private final ClientSettings settings;
  private final Optional<Cache> cache;
  private @Nullable SignIn current;

  /** Counts the sign-ins that became current, so that the upkeep of an earlier one stops. */
  private int turn;

  Gate(Engine engine) {
    this.engine = engine;
    this.settings = engine.settings;
    this.cache = Optional.ofNullable(settings.vault()).map(vault -> new Cache(vault, settings));
  }

  Optional<SignIn> current() {
    return Optional.ofNullable(current);
  }

  SignIn user() {
    return current()
        .filter(SignIn::isAttended)
        .orElseThrow(() -> new MusterException(Reason.SIGNED_OUT, "nobody is signed in"));
  }

  boolean stores() {
    return cache.isPresent();
  }

  void signIn(String name, String password) {
    if (current != null && current.isAttended()) {
      throw new IllegalStateException(current.user + " is signed in; sign out first");
    }
    try {
      signInOnline(name, password);
    } catch (MusterException e) {
      if (e.reason() == Reason.UNAVAILABLE && cache.isPresent()) {
        signInOffline(cache.get().signIn(name, password, e), password);
        return;
      }
      // A password that only the device still takes has been changed.
      if (isDisabled(e)
          || (Mcptt.WRONG_PASSWORD.equals(e.getMessage())
              && cache.flatMap(one -> one.peek(name, password)).isPresent())) {
        cache.ifPresent(one -> one.lock(name, isDisabled(e) ? e : outOfDate()));
      }
      throw e;
    }
  }

  private void signInOnline(String name, String password) {
    if (!engine.findsNetwork()) {
      throw new MusterException(Reason.UNAVAILABLE, "the network is down");
    }
    Bootstrap bootstrap = Bootstrap.fetch(engine.http, settings.clientId());
    TokenSet tokens = bootstrap.identity(engine.http, settings).signIn(name, password, SCOPE);
    Optional<Cache.Opened> before = cache.flatMap(one -> one.peek(tokens.mcpttId(), password));
    SignIn next =
        new SignIn(
            engine.http,
            engine,
            bootstrap,
            tokens,
            cache.map(one -> one.sealFor(name, password, before)).orElse(null),
            null);
    before.ifPresent(old -> next.restore(old.snapshot()));
    begin(next);
    try {
      engine.uplink.connect(next, bootstrap);
    } catch (RuntimeException e) {
      signOut();
      throw e;
    }
    engine.travel.resume(next);
  }

  /** The password stays in memory until the server has accepted the sign-in. */
  private void signInOffline(Cache.Opened opened, String password) {
    SignIn next = SignIn.offline(engine.http, engine, opened);
    next.tokens.fallBackOn(
        identity -> {
          try {
            return identity.signIn(next.user.toString(), password, SCOPE);
          } catch (MusterException e) {
            throw Mcptt.WRONG_PASSWORD.equals(e.getMessage()) ? outOfDate() : e;
          }
        });
    begin(next);
    Optional.ofNullable(next.away).ifPresent(this::moveTo);
    engine.uplink.recoverLater(user());
  }

  private static MusterException outOfDate() {
    return new MusterException(
        Reason.SIGNED_OUT, "the server no longer takes this password; sign in online");
  }

  private static boolean isDisabled(MusterException e) {
    return e.reason() == Reason.TEMPORARILY_DISABLED || e.reason() == Reason.PERMANENTLY_DISABLED;
  }

  /** The user's affiliations replace the device's. */
  private void begin(SignIn next) {
    leave("a user signed in");
    current = next;
    upkeep(next, ++turn);
  }

  /** The same user goes on in another system. */
  void moveTo(SignIn next) {
    engine.uplink.logOff(next.stay == null ? "the visit has ended" : "the user has migrated");
    engine.uplink.reset();
    engine.emergencies.sender.onMoved(user(), next);
    engine.loop.run(engine.inbox()::forget);
    next.home().away = next.stay == null ? null : next;
    current = next;
    upkeep(next, ++turn);
  }

  /** Starts the enrolment if there is one and nobody is signed in. Then it runs the task. */
  void resumeDevice(Runnable afterwards) {
    Optional<Cache.Opened> enrolment =
        current == null ? cache.flatMap(Cache::enrolment) : Optional.empty();
    if (enrolment.isEmpty()) {
      engine.afterwards(afterwards);
      return;
    }
    SignIn device = SignIn.offline(engine.http, engine, enrolment.get());
    begin(device);
    engine.uplink.seek(device, afterwards);
  }

  /** Returns the user whom it is for. */
  McpttId load(String bundle, String systemKey) {
    Bundle loaded =
        cache
            .orElseThrow(
                () -> new IllegalStateException("a client without storage cannot load a bundle"))
            .load(bundle, systemKey, current);
    if (loaded.recipe() == null && current != null && !current.isAttended()) {
      engine.uplink.logOff("the device is enrolled anew");
      forget();
    }
    return McpttId.of(loaded.user());
  }

  /** An enrolment keeps its credential. Offline, so does a user, for the next sign-in. */
  void signOut() {
    boolean online = engine.uplink.connection().isPresent();
    current()
        .filter(visiting -> visiting.stay != null)
        .ifPresent(
            visiting -> {
              engine.travel.leave(visiting);
              moveTo(visiting.home());
            });
    SignIn old = current;
    leave("the user signed out");
    if (old != null && old.isAttended() && (online || cache.isEmpty() || old.saved.equals(""))) {
      try {
        old.tokens.revoke();
        save(old, /* vouched= */ false);
      } catch (MusterException e) {
        LOG.debug("The sign-in is forgotten and not revoked: {}", e.getMessage());
      }
    }
  }

  private void leave(String why) {
    engine.uplink.logOff(why);
    current().ifPresent(old -> Cache.keep(() -> save(old, /* vouched= */ false)));
    forget();
  }

  private void forget() {
    current = null;
    engine.forgetSignIn();
    engine.states.onService(/* signedIn= */ false, /* served= */ false);
  }

  /** Follows what the failure of a step says about the sign-in. */
  void onFailure(MusterException e) {
    SignIn refused = current;
    if (refused == null || !(isDisabled(e) || e.reason() == Reason.SIGNED_OUT)) {
      return;
    }
    engine.uplink.disconnect(String.valueOf(e.getMessage()));
    // What a partner says ends the visit, and has no bearing on the sign-in at home.
    if (refused.stay != null) {
      refused.disabled = true;
      if (e.reason() != Reason.TEMPORARILY_DISABLED) {
        moveTo(refused.home());
      }
      return;
    }
    cache.ifPresent(one -> one.lock(refused.isAttended() ? refused.user.toString() : null, e));
    refused.disabled = true;
    if (e.reason() != Reason.TEMPORARILY_DISABLED) {
      forget();
      if (refused.isAttended()) {
        resumeDevice(() -> {});
      }
    }
  }

  /** Stores the sign-in if it has changed. */
  void save() {
    current()
        .ifPresent(
            signIn ->
                save(signIn.home(), signIn.stay == null && engine.uplink.connection().isPresent()));
  }

  private void save(SignIn signIn, boolean vouched) {
    Cache.Seal seal = signIn.seal;
    if (seal == null) {
      return;
    }
    long hour = settings.clock().instant().getEpochSecond() / VOUCHING_SECONDS;
    Object version = List.of(signIn.version(), vouched ? hour : -1);
    if (!version.equals(signIn.saved)) {
      cache.orElseThrow().save(signIn, seal, vouched);
      signIn.saved = version;
    }
  }

  private void upkeep(SignIn signIn, int ofTurn) {
    engine.later(
        UPKEEP_INTERVAL,
        signIn,
        () -> {
          if (ofTurn != turn) {
            return;
          }
          upkeep(signIn, ofTurn);
          if (engine.uplink.connection().isEmpty()) {
            if (++signIn.minutesOffline % 60 == 0) {
              cache.ifPresent(one -> one.age(signIn, Duration.ofHours(1)));
            }
            return;
          }
          signIn.tokens.accessToken();
          signIn.groups.refreshForeign();
          if (!signIn.isAttended() || !signIn.http.nodes().isEmpty()) {
            engine.uplink.seek(signIn, () -> {});
          }
        });
  }
}
