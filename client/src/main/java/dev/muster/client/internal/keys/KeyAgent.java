package dev.muster.client.internal.keys;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.muster.client.MusterException;
import dev.muster.client.Security;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.keys.GroupKeys;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.KmsCertificate;
import dev.muster.protocol.keys.KmsResponse;
import dev.muster.protocol.keys.Mikey;
import dev.muster.protocol.keys.SealedValue;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.srtp.Contexts;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets one sign-in's keys ahead of need, on threads of its own. For a user with nothing to protect
 * it does nothing.
 */
public final class KeyAgent {
  private static final Logger LOG = LoggerFactory.getLogger(KeyAgent.class);
  private static final Duration FIRST_RETRY = Duration.ofSeconds(2);
  private static final int MAX_DOUBLINGS = 5;
  private static final int PER_SUBSCRIPTION = 256;

  /**
   * What it gets from the rest of the client.
   *
   * @param urgent the thread for what a call may be waiting for
   * @param spare the thread for the rest
   * @param later runs a step on the worker after that time, and then {@link #follow}, and stores
   *     the keys
   */
  public record Host(Executor urgent, Executor spare, BiConsumer<Duration, Runnable> later) {}

  final McpttId user;
  final Keyring ring;
  final KmsClient kms;
  final Host host;

  private volatile KeyPlan plan;
  private volatile @Nullable Session session;

  /** One connection's subscriptions and CSK. */
  private final class Session {
    final KeyLink link;
    final AtomicInteger failures = new AtomicInteger();
    final AtomicBoolean retrying = new AtomicBoolean();
    final CompletableFuture<Boolean> authorised = new CompletableFuture<>();
    final List<Runnable> subscriptions = new ArrayList<>();
    Object subscribed = "";
    Object prepared = "";
    @Nullable CompletableFuture<TrafficKey> clientKey;
    int binding;

    Session(KeyLink link) {
      this.link = link;
    }

    /** It is sent once for each binding, and again after a failure. */
    synchronized CompletableFuture<TrafficKey> clientKey() {
      if (clientKey == null || clientKey.isCompletedExceptionally() || binding != link.bindings()) {
        binding = link.bindings();
        clientKey = authorised.thenComposeAsync(unused -> upload(link), host.urgent());
      }
      return clientKey;
    }
  }

  public KeyAgent(McpttId user, Keyring ring, KmsClient kms, KeyPlan plan, Host host) {
    this.user = user;
    this.ring = ring;
    this.kms = kms;
    this.plan = plan;
    this.host = host;
  }

  public Keyring ring() {
    return ring;
  }

  KeyPlan plan() {
    return plan;
  }

  public void use(KeyPlan next) {
    plan = next;
  }

  /** Before the server can invite this client on it. */
  public void connect(KeyLink link) {
    session = new Session(link);
  }

  /** On the worker, while the client is authorised. */
  public void follow() {
    Session on = requireNonNull(session);
    on.authorised.complete(true);

    KeyPlan now = plan;
    Set<McpttId> groups = now.protectedGroups();
    ring.forget(id -> !groups.contains(id));
    if (!groups.isEmpty() || !on.subscriptions.isEmpty()) {
      subscribe(on, now, groups);
    }
    if (!groups.isEmpty() || now.ofPrivateCalls().any()) {
      // A new day is a new reason, so the next period's keys come long before it begins.
      Object reason =
          List.of(
              now.profiles(),
              now.needsClientKey(),
              on.link.bindings(),
              kms.now().getEpochSecond() / Duration.ofDays(1).toSeconds());
      if (!reason.equals(on.prepared)) {
        on.prepared = reason;
        host.spare().execute(() -> attempt(() -> prepare(on, now), why -> {}));
      }
    }
  }

  private void subscribe(Session on, KeyPlan now, Set<McpttId> groups) {
    Object wanted =
        List.of(now.ownKms(), groups.stream().collect(Collectors.toMap(id -> id, now::kmsOfGroup)));
    if (wanted.equals(on.subscribed)) {
      return;
    }
    on.subscribed = wanted;
    on.subscriptions.forEach(Runnable::run);
    on.subscriptions.clear();
    if (groups.isEmpty()) {
      return;
    }
    Optional<List<Body>> certificate = heldCertificate(now);
    if (certificate.isEmpty()) {
      host.urgent()
          .execute(
              () ->
                  attempt(
                      () -> {
                        kms.certificate(now.ownKms(), now.ownKms());
                        host.later().accept(Duration.ZERO, () -> on.subscribed = "");
                      },
                      why -> groups.forEach(group -> ring.fail(group, why))));
      return;
    }
    List<McpttId> all = List.copyOf(groups);
    for (int from = 0; from < all.size(); from += PER_SUBSCRIPTION) {
      List<McpttId> some = all.subList(from, Math.min(all.size(), from + PER_SUBSCRIPTION));
      List<String> held =
          some.stream()
              .flatMap(id -> ring.of(id).stream())
              .flatMap(StoredKeys.OfGroup::current)
              .map(TrafficKey::name)
              .toList();
      try {
        on.subscriptions.add(
            on.link.watchKeys(
                some,
                held,
                certificate.get(),
                notify -> host.urgent().execute(() -> onNotify(notify, some))));
      } catch (MusterException e) {
        some.forEach(group -> ring.fail(group, String.valueOf(e.getMessage())));
        retry();
      }
    }
  }

  /**
   * What tells the server of the user's KMS: nothing, if that is the system's. Empty until it is
   * fetched.
   */
  private Optional<List<Body>> heldCertificate(KeyPlan now) {
    return now.ownKms().equals(now.system().kms())
        ? Optional.of(List.of())
        : kms.held(now.ownKms())
            .map(
                own ->
                    List.of(
                        new Body(
                            KmsResponse.CERTIFICATE_TYPE,
                            KmsResponse.init(own, user.toString(), kms.now(), now.ownKms()))));
  }

  private void onNotify(SipRequest notify, List<McpttId> groups) {
    GroupKeyReader reader = new GroupKeyReader(ring, kms, plan);
    attempt(
        () -> {
          Contexts.warmUp();
          for (GroupKeys news : GroupKeys.in(notify)) {
            if (groups.contains(news.group())) {
              attempt(() -> reader.readMediaKeys(news), why -> ring.fail(news.group(), why));
              host.spare().execute(() -> attempt(() -> reader.readFloorKey(news), why -> {}));
            }
          }
        },
        why -> groups.forEach(group -> ring.fail(group, why)));
  }

  /** Fetches all that a call may need, with a server or without. */
  private void prepare(Session on, KeyPlan now) {
    String own = now.ownKms();
    KmsCertificate certificate = kms.fetchCertificate(own, own);
    kms.keySet(own, kms.now());
    Contexts.warmUp();
    if (now.needsClientKey()) {
      on.clientKey()
          .exceptionally(
              failure -> {
                retry();
                return null;
              });
    }
    kms.keySet(own, certificate.startOf(certificate.periodAt(kms.now()) + 1));
    Stream.of(
            Stream.of(now.system().kms()),
            now.kmsOfUsers(),
            now.protectedGroups().stream().map(now::kmsOfGroup))
        .flatMap(addresses -> addresses)
        .filter(address -> !address.equals(own))
        .distinct()
        .forEach(
            address -> {
              try {
                kms.fetchCertificate(address, own);
              } catch (MusterException | KeyException e) {
                LOG.debug("It is asked again when a call needs it: {}", e.getMessage());
              }
            });
  }

  CompletableFuture<TrafficKey> clientKey() {
    return requireNonNull(session).clientKey();
  }

  private CompletableFuture<TrafficKey> upload(KeyLink link) {
    KeyPlan now = plan;
    TrafficKey key = TrafficKey.random(TrafficKey.Purpose.CSK);
    List<Body> bodies =
        new ArrayList<>(
            List.of(
                new Body(Mikey.MEDIA_TYPE, seal(key, now.server("mcptt"), now.system().kms()))));
    bodies.addAll(heldCertificate(now).orElseThrow());
    Contexts.warmUp();
    return link.uploadKey(bodies)
        .thenApply(
            response -> {
              if (!response.isSuccess()) {
                throw new MusterException(
                    MusterException.Reason.REFUSED,
                    "the server has not taken the floor control key: " + response.cause());
              }
              return key;
            });
  }

  /** On a key thread. */
  byte[] seal(TrafficKey key, String receiver, String receiversKms) {
    String own = plan.ownKms();
    kms.certificate(own, own);
    Instant now = kms.now();
    return Mikey.seal(
        key, kms.keySet(own, now), receiver, kms.certificate(receiversKms, own), now, new byte[0]);
  }

  private void attempt(Runnable step, Consumer<String> onFailure) {
    try {
      step.run();
    } catch (RuntimeException e) {
      onFailure.accept(explain(e));
      retry();
    }
    host.later().accept(Duration.ZERO, () -> {});
  }

  /** It also counts what was refused. */
  String explain(Throwable failure) {
    if (failure instanceof KeyException refused) {
      ring.drops.count(refused);
    }
    LOG.debug("A key is missing", failure);
    return requireNonNullElse(failure.getMessage(), failure.toString());
  }

  /** It subscribes and fetches anew, ever less often. */
  private void retry() {
    Session on = requireNonNull(session);
    if (!on.retrying.getAndSet(true)) {
      Duration wait =
          FIRST_RETRY.multipliedBy(1L << Math.min(on.failures.getAndIncrement(), MAX_DOUBLINGS));
      host.later()
          .accept(
              wait,
              () -> {
                on.retrying.set(false);
                on.subscribed = "";
                on.prepared = "";
              });
    }
  }

  /** An emergency does not take an earlier failure for an answer, nor wait for the next retry. */
  void askAgain(McpttId group) {
    Session on = session;
    if (on != null && ring.forgetTrouble(group)) {
      host.later().accept(Duration.ZERO, () -> on.subscribed = "");
    }
  }

  public Optional<String> missingKey(McpttId group) {
    return plan.barred(group)
        .or(() -> Optional.ofNullable(plan.groups().get(group)).flatMap(ring::lack));
  }

  /** On the application's thread. */
  public List<Security.LmrKey> lmrKeys() {
    KeyPlan now = plan;
    return now.active().stream()
        .flatMap(profile -> profile.get(ProfileCatalogue.LMR_KEYS).stream())
        .map(
            entry ->
                new Security.LmrKey(
                    entry.get(EntryFields.LMR_TECHNOLOGY),
                    entry.get(EntryFields.LMR_ENTITY_URI),
                    entry.get(EntryFields.LMR_ENTITY_IDENTITY),
                    open(now, entry, EntryFields.LMR_IDENTITY),
                    entry.get(EntryFields.LMR_MESSAGE_NUMBER_PERIOD),
                    open(now, entry, EntryFields.LMR_UKEK)))
        .toList();
  }

  private String open(KeyPlan now, Values entry, Parameter<String> field) {
    if (entry.get(field).isEmpty()) {
      return "";
    }
    try {
      Mikey message = Mikey.parse(entry.get(field));
      return SealedValue.open(
          field.key(), message, now.server("cms"), kms.keySet(now.ownKms(), message.time()));
    } catch (KeyException e) {
      throw new MusterException(
          MusterException.Reason.REFUSED,
          "cannot open the %s of %s: %s"
              .formatted(field.key(), entry.get(EntryFields.LMR_TECHNOLOGY), explain(e)));
    }
  }

  /** Equal as long as nothing has changed. */
  public StoredKeys store() {
    return kms.store(
        ring.all().entrySet().stream()
            .collect(Collectors.toMap(entry -> entry.getKey().toString(), Map.Entry::getValue)));
  }

  public void restore(StoredKeys stored) {
    kms.restore(stored);
    stored.groups().forEach((group, keys) -> ring.set(McpttId.of(group), keys));
    if (!stored.groups().isEmpty() || !stored.keySets().isEmpty()) {
      host.spare().execute(Contexts::warmUp);
    }
  }
}
