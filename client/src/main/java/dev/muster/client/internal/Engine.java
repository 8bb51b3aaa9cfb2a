package dev.muster.client.internal;

import dev.muster.client.ClientListener;
import dev.muster.client.ConnectionState;
import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.Fallbacks;
import dev.muster.core.profile.UserProfile;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.xcap.DocumentSelector;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A client's life, one step at a time on one thread.
 *
 * <ul>
 *   <li>SIGNED_OUT goes to AUTHORISED or NO_ACTIVE_PROFILE on sign-in.
 *   <li>Those two follow what the server says of this client's settings.
 *   <li>Either goes to RECONNECTING when the connection, or a fetch, fails, and comes back by doing
 *       all of sign-in again but the password.
 *   <li>Any goes to SIGNED_OUT on sign-out, or when the refresh token is refused.
 * </ul>
 */
public final class Engine implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final String SCOPE =
      String.join(" ", Mcptt.SERVICE_SCOPE, Mcptt.CONFIGURATION_SCOPE, Mcptt.GROUP_SCOPE);
  private static final long FIRST_RETRY_MS = 200;
  private static final long LONGEST_RETRY_MS = 5_000;
  private static final Duration TOKEN_CHECK_INTERVAL = Duration.ofMinutes(1);

  private record SignIn(McpttId user, TokenKeeper tokens, Profiles profiles) {}

  private final ClientSettings settings;
  private final Http http;
  private final Loop loop;
  private final Listeners listeners;
  private final ExecutorService worker = Daemons.single("muster-client");
  private volatile View view = View.SIGNED_OUT;
  private volatile @Nullable UeInitialConfiguration system;
  private @Nullable SignIn signIn;
  private @Nullable Connection connection;
  private @Nullable Integer activeIndex;
  private long retryMs = FIRST_RETRY_MS;

  public Engine(ClientSettings settings, List<ClientListener> listeners) {
    this.settings = settings;
    this.http = new Http(settings.server(), settings.tls());
    this.loop = new Loop("muster-client-sip", settings.clock());
    this.listeners = new Listeners(listeners);
  }

  public View view() {
    return view;
  }

  public void signIn(String name, String password) {
    perform(
        () -> {
          if (signIn != null) {
            throw new IllegalStateException(signIn.user() + " is signed in; sign out first");
          }
          UeInitialConfiguration initial = bootstrap();
          IdentityClient identity =
              new IdentityClient(
                  http, initial.authorizationEndpoint(), initial.tokenEndpoint(), settings.clock());
          TokenKeeper tokens =
              new TokenKeeper(identity, identity.signIn(name, password, SCOPE), settings.clock());
          McpttId user = McpttId.of(tokens.tokens().mcpttId());
          SignIn current = new SignIn(user, tokens, new Profiles(http, tokens, user));
          signIn = current;
          try {
            connect(current, initial);
          } catch (RuntimeException e) {
            endSignIn();
            throw e;
          }
          keepTokenFresh(current);
        });
  }

  /** TS 24.484 4.2.2.1. */
  private UeInitialConfiguration bootstrap() {
    String ue = settings.clientId();
    DocumentSelector selector =
        new DocumentSelector(DocumentKind.UE_INITIAL.auid(), "sip:" + ue, ue);
    byte[] document =
        Http.succeed(http.send(http.request(settings.server() + "/xcap-root/" + selector))).body();
    try {
      UeInitialConfiguration initial =
          UeInitialConfiguration.read(XmlParser.parse(document).root());
      system = initial;
      return initial;
    } catch (InvalidDocumentException e) {
      throw new MusterException(
          Reason.UNAVAILABLE, settings.server() + " gave no UE initial configuration");
    }
  }

  /** It subscribes before it fetches, so that no change falls between the two. */
  private void connect(SignIn current, UeInitialConfiguration initial) {
    SipSession sip =
        new SipSession(
            loop,
            Connection.proxy(settings, initial, http.isSecure()),
            settings.tls(),
            current.user(),
            lost -> whileOn(lost, this::reconnectLater));
    Connection next =
        new Connection(sip, initial, current.tokens(), current.user(), settings.clientId());
    connection = next;
    next.watchProfiles(notify -> whileOn(sip, () -> onProfilesChanged(current, next, notify)));
    current.profiles().fetchAll(initial.cmsXcapRoot());
    if (next.authorise(activeIndex, /* bound= */ false).isPresent() && activeIndex != null) {
      next.authorise(null, /* bound= */ false);
    }
    SipRequest first =
        next.watchSettings(
            notify -> whileOn(sip, () -> activate(current, next.activeIndexIn(notify))));
    activate(current, next.activeIndexIn(first));
    retryMs = FIRST_RETRY_MS;
  }

  private void onProfilesChanged(SignIn current, Connection on, SipRequest notify) {
    current.profiles().follow(XcapDiff.documentsIn(notify));
    if (activeIndex == null) {
      on.authorise(null, /* bound= */ false);
    }
  }

  private void activate(SignIn current, @Nullable Integer index) {
    activeIndex = index;
    if (index != null) {
      current.profiles().fetchIfMissing(index);
    }
  }

  public void selectProfile(int index) {
    perform(
        () -> {
          SignIn current = signedIn();
          Connection on = connection;
          if (on == null) {
            throw new MusterException(Reason.UNAVAILABLE, "the connection to the server is lost");
          }
          // The server reads 0 as "no choice" where there is no such profile.
          if (index <= 0 && ProfileSelection.find(current.profiles().all(), index).isEmpty()) {
            throw Profiles.missing(index);
          }
          Optional<String> refusal = on.authorise(index, activeIndex != null);
          if (refusal.isPresent()) {
            throw new MusterException(Reason.REFUSED, refusal.get());
          }
          activate(current, index);
        });
  }

  public <T> void update(int index, Parameter<T> parameter, T value) {
    Optional<UserProfile> seen = ProfileSelection.find(view.profiles(), index);
    perform(
        () ->
            signedIn()
                .profiles()
                .update(seen.orElseThrow(() -> Profiles.missing(index)), parameter, value));
  }

  public UserProfile withFallbacks(UserProfile profile) {
    UeInitialConfiguration initial = system;
    return initial == null ? profile : Fallbacks.apply(profile, initial);
  }

  public void signOut() {
    perform(this::endSignIn);
  }

  private void endSignIn() {
    SignIn old = signIn;
    if (connection != null) {
      connection.logOff();
    }
    forget();
    try {
      if (old != null) {
        old.tokens().revoke();
      }
    } catch (MusterException e) {
      LOG.debug("The sign-in is forgotten and not revoked: {}", e.getMessage());
    }
  }

  private void forget() {
    disconnect();
    signIn = null;
    activeIndex = null;
  }

  private void disconnect() {
    if (connection != null) {
      connection.sip().close();
      connection = null;
    }
  }

  /** The wait is random, so that a fleet does not come back in step. */
  private void reconnectLater() {
    disconnect();
    SignIn current = signIn;
    if (current == null) {
      return;
    }
    Duration wait = Duration.ofMillis(ThreadLocalRandom.current().nextLong(retryMs / 2, retryMs));
    retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS);
    later(wait, current, () -> reconnect(current));
  }

  private void reconnect(SignIn current) {
    if (connection != null) {
      return;
    }
    try {
      connect(current, bootstrap());
    } catch (MusterException e) {
      // The token may be revoked, and only the identity server says so for certain.
      if (e.reason() == Reason.REFUSED) {
        current.tokens().renew();
      }
      throw e;
    }
  }

  private void keepTokenFresh(SignIn current) {
    later(
        TOKEN_CHECK_INTERVAL,
        current,
        () -> {
          keepTokenFresh(current);
          try {
            current.tokens().accessToken();
          } catch (MusterException e) {
            // A binding outlives its token, so this is no reason to give up the connection.
            LOG.debug("The token is not renewed: {}", e.getMessage());
          }
        });
  }

  private SignIn signedIn() {
    if (signIn == null) {
      throw new MusterException(Reason.SIGNED_OUT, "nobody is signed in");
    }
    return signIn;
  }

  /** Runs a step for the application, which gets its failure. */
  private void perform(Runnable step) {
    Daemons.await(
        worker.submit(
            () -> {
              try {
                step.run();
              } finally {
                publish();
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

  /**
   * Runs a step of the client's own. If it fails, starting over makes up for whatever it missed.
   */
  private void background(BooleanSupplier stillWanted, Runnable step) {
    worker.execute(
        () -> {
          try {
            if (stillWanted.getAsBoolean()) {
              step.run();
            }
          } catch (RuntimeException e) {
            LOG.debug("Starting over", e);
            if (e instanceof MusterException known && known.reason() == Reason.SIGNED_OUT) {
              forget();
            } else {
              reconnectLater();
            }
          }
          publish();
        });
  }

  private void publish() {
    View before = view;
    ConnectionState state =
        connection == null
            ? ConnectionState.RECONNECTING
            : activeIndex == null ? ConnectionState.NO_ACTIVE_PROFILE : ConnectionState.AUTHORISED;
    view =
        signIn == null
            ? View.SIGNED_OUT
            : new View(state, signIn.user(), signIn.profiles().all(), activeIndex);
    listeners.tellChanges(before, view);
  }

  @Override
  public synchronized void close() {
    if (!worker.isShutdown()) {
      try {
        signOut();
      } finally {
        worker.shutdown();
        loop.close();
        listeners.close();
      }
    }
  }
}
