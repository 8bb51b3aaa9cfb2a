package dev.muster.client;

import dev.muster.client.internal.Choices;
import dev.muster.client.internal.ClientSettings;
import dev.muster.client.internal.DispatchClient;
import dev.muster.client.internal.Engine;
import dev.muster.client.internal.Gateway;
import dev.muster.client.internal.Http;
import dev.muster.client.internal.calls.Dialling;
import dev.muster.client.internal.storage.Vault;
import dev.muster.core.AnswerMode;
import dev.muster.core.Commencement;
import dev.muster.core.Coordinate;
import dev.muster.core.Internal;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.MigrationProcedure;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.group.Group;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.mcptt.Exchange;
import dev.muster.protocol.mcptt.McpttInfo;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * One MCPTT client on one device. Once signed in, it follows every change to the user's profiles,
 * and after a lost connection it comes back by itself with the same active profile.
 *
 * <p>It is thread-safe. Methods that talk to the server wait for its answer, and throw {@link
 * MusterException} if that is no.
 */
public final class MusterClient implements AutoCloseable {
  private final String clientId;
  private final Engine engine;
  private final Choices choices;
  private final @Nullable Vault vault;
  private final Dispatch dispatch;

  private MusterClient(Builder builder) {
    vault = builder.storage == null ? null : new Vault(builder.storage);
    clientId =
        "urn:uuid:"
            + Optional.ofNullable(builder.clientId)
                .or(() -> Optional.ofNullable(vault).map(Vault::identity))
                .orElseGet(UUID::randomUUID);
    engine =
        new Engine(
            new ClientSettings(
                builder.server,
                clientId,
                builder.tls,
                builder.sip,
                builder.speaker,
                builder.microphone,
                builder.clock,
                vault,
                builder.offlinePeriod,
                builder.bearer,
                builder.network,
                builder.procedure,
                builder.gateway),
            List.copyOf(builder.listeners));
    choices = new Choices(engine);
    dispatch = new DispatchClient(engine);
  }

  /** Starts from the server's HTTP address, such as {@code https://mcptt.example.org}. */
  public static Builder builder(URI server) {
    return new Builder(server);
  }

  /**
   * Signs in, fetches the profiles, subscribes to them and activates the pre-selected one. If the
   * server cannot be reached, a client with storage signs in from that, and resumes with the server
   * later.
   */
  public void signIn(String user, String password) {
    engine.signIn(user, password);
  }

  /** Logs off and revokes the sign-in. Without a connection it just forgets it. */
  public void signOut() {
    engine.signOut();
  }

  public String clientId() {
    return clientId;
  }

  public DeviceState deviceState() {
    return engine.deviceState();
  }

  /**
   * What an administrator needs to make a bundle for this device. It holds no secret. It needs
   * storage.
   */
  public String deviceCard() {
    if (vault == null) {
      throw new IllegalStateException("a client without storage has no card");
    }
    return vault.card(clientId).toString();
  }

  /**
   * Stores a bundle, after which its user can sign in offline, or the device is enrolled.
   *
   * @param systemKey the system's public key as a JWK set, from a source that the device trusts
   * @return the user whom it is of
   */
  public McpttId loadBundle(String bundle, String systemKey) {
    return engine.load(bundle, systemKey);
  }

  public OffNetwork offNetwork() {
    return engine.direct;
  }

  public Migration migration() {
    return engine.travel;
  }

  public ConnectionState state() {
    return engine.view().state();
  }

  /** Empty while nobody is signed in. */
  public Optional<McpttId> mcpttId() {
    return Optional.ofNullable(engine.view().user());
  }

  /** All of the user's profiles, by index. */
  public List<UserProfile> profiles() {
    return engine.view().profiles();
  }

  /** The profiles that the user can choose from. */
  public List<UserProfile> enabledProfiles() {
    return profiles().stream().filter(UserProfile::isEnabled).toList();
  }

  public Optional<UserProfile> activeProfile() {
    return engine.view().activeProfile();
  }

  /** Makes a profile the active one on this client. If that is refused, the old one stays. */
  public void selectProfile(int index) {
    choices.selectProfile(index);
  }

  /**
   * Changes a parameter that the user owns. Changes that others made to other parameters stay; one
   * to the same parameter that this client has not yet seen is a conflict. With storage and no
   * server, it is kept and sent later.
   */
  public <T> void update(int index, Parameter<T> parameter, T value) {
    choices.update(index, parameter, value);
  }

  /** The profile with its empty KMS and IdMS addresses taken from the initial configuration. */
  public UserProfile withFallbacks(UserProfile profile) {
    return engine.withFallbacks(profile);
  }

  /** The groups of the active profile that the user is a member of. */
  public List<Group> groups() {
    return engine.view().groups();
  }

  /** The groups whose calls this client receives. */
  public List<McpttId> affiliations() {
    return engine.view().affiliations();
  }

  /** The one group that this client transmits in. */
  public Optional<McpttId> selectedGroup() {
    return Optional.ofNullable(engine.view().selected());
  }

  public void affiliate(McpttId group) {
    choices.affiliate(group, /* select= */ false);
  }

  /** De-selects the group too, and leaves its call. */
  public void deaffiliate(McpttId group) {
    choices.deaffiliate(group);
  }

  /** Affiliates to the group too, if need be. */
  public void select(McpttId group) {
    choices.affiliate(group, /* select= */ true);
  }

  /** The client stays affiliated. */
  public void deselect() {
    choices.deselect();
  }

  /**
   * The group's running call, joined if need be, or else a new one. Only the selected group can be
   * called anew. While the group is regrouped, this is the regroup's call.
   */
  public Call callGroup(McpttId group) {
    return engine.direct.takes(group)
        ? engine.direct.callGroup(group)
        : engine.call(calls -> calls.callGroup(engine.dialling(group)));
  }

  /** A call in which only this client talks, once: in its selected group, or a broadcast group. */
  public Call broadcast(McpttId group) {
    return engine.direct.takes(group)
        ? engine.direct.call(station -> station.broadcast(group))
        : engine.call(calls -> calls.dial(engine.dialling(group).asBroadcast()));
  }

  /**
   * Returns once the call rings or is answered.
   *
   * @param floorControl false to let both talk at once; an off-network call always has it
   */
  public Call callUser(McpttId user, Commencement how, boolean floorControl) {
    return engine.direct.takesPrivateCalls()
        ? engine.direct.callUser(user, how)
        : engine.call(calls -> calls.dial(Dialling.user(user, how, floorControl)));
  }

  /** Rings all of them, and returns once one rings. The first to answer gets the call. */
  public Call callFirstToAnswer(List<McpttId> users) {
    return engine.call(calls -> calls.dial(Dialling.firstToAnswer(users)));
  }

  public void requestCallBack(McpttId user, CallBack.Urgency urgency) {
    engine
        .online()
        .message(
            user, Exchange.CALL_BACK.request().with(McpttInfo.Field.URGENCY, Keys.of(urgency)));
  }

  public void cancelCallBack(McpttId user) {
    engine.online().message(user, Exchange.CALL_BACK_CANCEL.request());
  }

  /** Who asked to be called, oldest first. A request ends with a private call to that user. */
  public List<CallBack> callBacks() {
    return engine.inbox().callBacks();
  }

  /** The regroups that this client is in, or that its user made. */
  public List<Combined> regroups() {
    return engine.inbox().regroups();
  }

  /** Reports where the device is: now, and again after each reconnection. */
  public void setLocation(Coordinate location) {
    engine.setLocation(location);
  }

  public Emergencies emergencies() {
    return engine.emergencies;
  }

  public Security security() {
    return engine.security;
  }

  public Dispatch dispatch() {
    return dispatch;
  }

  /** The calls that have not ended, oldest first. */
  public List<Call> calls() {
    return engine.calls();
  }

  /**
   * Whether private calls ring that the caller would have answered at once. At first they do not.
   */
  public void setAnswerMode(AnswerMode mode) {
    engine.setAnswerMode(mode);
  }

  /** Signs out and frees the client's threads. */
  @Override
  public void close() {
    engine.close();
  }

  /** Settings of a client. */
  public static final class Builder {
    private final URI server;
    private final List<ClientListener> listeners = new ArrayList<>();
    private @Nullable UUID clientId;
    private @Nullable Path storage;
    private @Nullable Duration offlinePeriod;
    private @Nullable Bearer bearer;
    private @Nullable BooleanSupplier network;
    private @Nullable SSLContext tls;
    private @Nullable String sip;
    private @Nullable AudioSink speaker;
    private @Nullable Supplier<AudioSource> microphone;
    private @Nullable Gateway gateway;
    private MigrationProcedure procedure = MigrationProcedure.HOME;
    private Clock clock = Clock.systemUTC();

    private Builder(URI server) {
      this.server = Http.base(server);
    }

    /**
     * The MCPTT client ID. A device should keep one for good; without this it gets a new one, or
     * that of its {@link #storage}.
     */
    public Builder clientId(UUID id) {
      clientId = id;
      return this;
    }

    /** Whom to trust for HTTPS and SIP over TLS, in place of the JDK's authorities. */
    public Builder tls(SSLContext context) {
      tls = context;
      return this;
    }

    /**
     * Where to send SIP, as in {@code sip:host:5061;transport=tls}, whatever the server says. It
     * does not apply in a partner's system.
     */
    public Builder sipProxy(String uri) {
      sip = uri;
      return this;
    }

    /** Without one, the client takes part in calls and hears nothing. */
    public Builder speaker(AudioSink sink) {
      speaker = sink;
      return this;
    }

    /**
     * Opens the microphone for ambient listening; without this, the client cannot be listened to. A
     * source that is {@link AutoCloseable} is closed afterwards.
     */
    public Builder microphone(Supplier<AudioSource> open) {
      microphone = open;
      return this;
    }

    /**
     * A folder where the device keeps its secret and, encrypted, what its users need with no
     * server.
     */
    public Builder storage(Path folder) {
      storage = folder;
      return this;
    }

    /**
     * How long after a user's last contact with the server they can sign in offline. If the system
     * sets a period too, the shorter counts. With neither it is 30 days.
     */
    public Builder offlinePeriod(Duration period) {
      offlinePeriod = period;
      return this;
    }

    /** Without one, the client makes and takes no off-network call. */
    public Builder bearer(Bearer newBearer) {
      bearer = newBearer;
      return this;
    }

    /**
     * Whether the network is up, on a platform that knows better than its routing table. It is
     * asked twice a second, and must not wait.
     */
    public Builder network(BooleanSupplier isUp) {
      network = isUp;
      return this;
    }

    /** Which system the device asks for its profile when it migrates. At first that is home. */
    public Builder migration(MigrationProcedure newProcedure) {
      procedure = newProcedure;
      return this;
    }

    public Builder listener(ClientListener listener) {
      listeners.add(listener);
      return this;
    }

    @Internal
    public Builder gateway(Gateway host) {
      gateway = host;
      return this;
    }

    @Internal
    public Builder clock(Clock newClock) {
      clock = newClock;
      return this;
    }

    /** Contacts nobody yet, unless the device is enrolled. */
    public MusterClient build() {
      return new MusterClient(this);
    }
  }
}
