package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.client.internal.calls.Line;
import dev.muster.core.McpttId;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.group.Group;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.sip.SipRequest;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The way to the server for whoever is signed in. After a lost connection it does all of sign-in
 * again but the password. A failed fetch is only tried again, and calls go on. It runs on the
 * worker.
 */
final class Uplink {
  private static final long FIRST_RETRY_MS = 200;
  private static final long LONGEST_RETRY_MS = 5_000;

  private final Engine engine;
  private final Rosters rosters;

  /**
   * Looks for the server off the worker, so that a silent one delays nothing that works offline.
   */
  private final ExecutorService scout = Daemons.single("muster-scout");

  private volatile @Nullable Connection connection;

  /** Until the server has bound the connection, an emergency must take another way. */
  private volatile boolean ready;

  private long retryMs = FIRST_RETRY_MS;
  private @Nullable SignIn recovering;

  Uplink(Engine engine) {
    this.engine = engine;
    this.rosters = new Rosters(engine);
  }

  /** Any thread may ask. */
  Optional<Connection> connection() {
    return Optional.ofNullable(connection).filter(on -> ready);
  }

  /** Any thread may. It frees a step that waits for an answer. */
  void abort() {
    Optional.ofNullable(connection).ifPresent(on -> on.sip().close());
  }

  /** It subscribes before it fetches, so that no change falls between the two. */
  void connect(SignIn current, Bootstrap bootstrap) {
    ClientSettings settings = engine.settings;
    UeInitialConfiguration system = bootstrap.system();
    Optional<UserProfile> before = current.activeProfile();
    current.bootstrap = bootstrap;
    current.tokens.use(bootstrap.identity(current.http, settings));
    current.tokens.accessToken();
    SipSession sip =
        new SipSession(
            engine.loop,
            Connection.proxy(
                current.stay == null ? settings.sipProxy() : null, system, current.http.isSecure()),
            settings.tls(),
            current.user,
            engine.calls::onInvite,
            engine.inbox()::onMessage,
            lost -> whileOn(lost, this::onLost));
    Connection next =
        new Connection(sip, system, current.tokens, current.user, settings.clientId());
    sip.urgent = engine.emergencies.sender.owesAlert();
    ready = false;
    connection = next;
    current.keys.connect(next);
    Line line = sip.line(settings, next.server(), current.keying);
    engine.probe.found(line.flow().remote().getAddress());
    engine.loop.run(
        () -> {
          engine.calls.use(line, "");
          engine.inbox().doubt();
        });
    try {
      next.watchProfiles(notify -> whileOn(sip, () -> onProfilesChanged(current, next, notify)));
      current.profiles.fetchAll(system.cmsXcapRoot());
      if (next.authorise(current.activeIndex, engine.answerMode(), /* bound= */ false).isPresent()
          && current.activeIndex != null) {
        next.authorise(null, engine.answerMode(), /* bound= */ false);
      }
      next.watchSettings(() -> whileOn(sip, () -> current.activate(next.activeIndex())));
      current.activate(next.activeIndex());
      next.affiliation().watch(() -> whileOn(sip, () -> {}));
      restoreAffiliations(current, next.affiliation(), before);
      engine.loop.run(engine.inbox()::dropUnconfirmed);
    } catch (RuntimeException e) {
      disconnect("the connection to the server is lost");
      // A node may answer HTTP and still be cut off from the others.
      current.http.alternatives().stream().findFirst().ifPresent(current.http::moveTo);
      throw e;
    }
    retryMs = FIRST_RETRY_MS;
    sip.urgent = false;
    ready = true;
    current.disabled = false;
    current.tokens.fallBackOn(null);
  }

  /** What the user had, and any implicit affiliation that is new since. */
  private static void restoreAffiliations(
      SignIn current, Affiliation affiliation, Optional<UserProfile> before) {
    if (before.isPresent() && Objects.equals(before.get().index(), current.activeIndex)) {
      List<McpttId> served = current.activeProfile().map(UserProfile::groups).orElse(List.of());
      Set<McpttId> groups = new LinkedHashSet<>(current.affiliated.groups());
      groups.retainAll(served);
      affiliation.status().groups().stream()
          .filter(group -> !before.get().implicitAffiliations().contains(group))
          .forEach(groups::add);
      affiliation.publish(
          groups,
          Optional.ofNullable(current.affiliated.selected()).filter(served::contains).orElse(null));
    }
  }

  private void onProfilesChanged(SignIn current, Connection on, SipRequest notify) {
    List<UserProfile> before = current.profiles.all();
    current.profiles.follow(XcapDiff.documentsIn(notify));
    if (on.activeIndex() == null && !current.profiles.all().equals(before)) {
      on.authorise(null, engine.answerMode(), /* bound= */ false);
    }
  }

  /**
   * Brings the server in line with the client, and groups and affiliations with the active profile.
   */
  void settle(SignIn current) {
    Connection on = connection;
    current.affiliated.follow(current.activeProfile().orElse(null), on != null);
    if (on == null) {
      return;
    }
    if (current.stay != null && current.profiles().isEmpty()) {
      throw new MusterException(MusterException.Reason.SIGNED_OUT, "the visit has ended");
    }
    Affiliation affiliation = on.affiliation();
    if (!affiliation.status().reportsSelection()) {
      affiliation.publish(affiliation.status().groups(), null);
    }
    on.report(engine.location().orElse(null));
    engine.emergencies.sender.sendOwedAlerts(on, current);
    current.affiliated.follow(affiliation.status());
    current.groups.follow(
        current.activeProfile(),
        current.profiles(),
        on,
        notify -> whileOn(on.sip(), () -> current.groups.onChanged(XcapDiff.documentsIn(notify))));
    current.keys.use(current.keyPlan());
    if (on.activeIndex() != null) {
      current.keys.follow();
    }
    Set<McpttId> chats =
        current.groups.all().values().stream()
            .filter(Group::isChat)
            .map(Group::id)
            .filter(affiliation.status().groups()::contains)
            .filter(group -> engine.inbox().callOf(group).equals(group))
            .collect(Collectors.toSet());
    engine.loop.execute(() -> engine.calls.followChats(chats));
    current.profiles.sendDrafts(
        (index, parameter, wanted, reason) ->
            engine.listeners.tell(one -> one.onEditConflict(index, parameter, wanted, reason)));
    engine.travel.reportReturn(current);
    rosters.follow(on, current);
  }

  /** For another sign-in, which starts without the last one's delays. */
  void reset() {
    recovering = null;
    retryMs = FIRST_RETRY_MS;
  }

  void logOff(String why) {
    Connection on = connection;
    if (on != null) {
      engine.loop.run(() -> engine.calls.use(null, why));
      on.logOff();
    }
    disconnect(why);
  }

  void disconnect(String why) {
    Connection on = connection;
    if (on != null) {
      connection = null;
      engine.loop.run(() -> engine.calls.use(null, why));
      on.sip().close();
    }
  }

  private void onLost() {
    disconnect("the connection to the server is lost");
    engine.current().ifPresent(this::recoverLater);
  }

  /** The wait is random, so that a fleet does not come back in step. */
  void recoverLater(SignIn current) {
    if (!current.equals(recovering) && engine.states.usesNetwork()) {
      recovering = current;
      Duration wait = Duration.ofMillis(ThreadLocalRandom.current().nextLong(retryMs / 2, retryMs));
      retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS);
      engine.later(wait, current, () -> recover(current));
    }
  }

  private void recover(SignIn current) {
    Connection on = connection;
    if (on == null) {
      seek(current, () -> {});
      return;
    }
    recovering = null;
    checkingToken(
        current,
        () -> {
          current.groups.distrust();
          current.profiles.fetchAll(on.system().cmsXcapRoot());
          current.activate(on.activeIndex());
          if (on.activeIndex() == null) {
            on.authorise(null, engine.answerMode(), /* bound= */ false);
          }
        });
  }

  /**
   * Looks for the server now, and learns its nodes. An enrolled device also follows a change to its
   * initial configuration.
   */
  void seek(SignIn current, Runnable afterwards) {
    if (!engine.states.usesNetwork()) {
      recovering = null;
      engine.afterwards(afterwards);
      return;
    }
    scout.execute(
        () -> {
          Supplier<Bootstrap> found = fetchBootstrap(current.http);
          engine.whileSignedIn(
              current,
              () -> {
                recovering = null;
                Bootstrap bootstrap = found.get();
                if (!current.isAttended()
                    && !bootstrap.system().equals(current.bootstrap.system())) {
                  logOff("the device has a new configuration");
                }
                if (connection == null && engine.states.usesNetwork()) {
                  checkingToken(current, () -> connect(current, bootstrap));
                }
              });
          engine.afterwards(afterwards);
        });
  }

  void lookUpServer() {
    scout.execute(engine.probe::lookUp);
  }

  private Supplier<Bootstrap> fetchBootstrap(Http http) {
    try {
      Bootstrap bootstrap = Bootstrap.fetch(http, engine.settings.clientId());
      return () -> bootstrap;
    } catch (RuntimeException e) {
      return () -> {
        throw e;
      };
    }
  }

  /** The token may be revoked, and only the identity server says so for certain. */
  private static void checkingToken(SignIn current, Runnable step) {
    try {
      step.run();
    } catch (MusterException e) {
      if (e.reason() == MusterException.Reason.REFUSED) {
        current.tokens.renew();
      }
      throw e;
    }
  }

  private void whileOn(SipSession sip, Runnable step) {
    engine.background(() -> connection().filter(on -> on.sip().equals(sip)).isPresent(), step);
  }

  void close() {
    scout.shutdownNow();
  }
}
