package dev.muster.client.internal;

import static java.util.Objects.requireNonNullElse;

import dev.muster.client.MusterException;
import dev.muster.client.MusterException.Reason;
import dev.muster.client.internal.storage.Account;
import dev.muster.client.internal.storage.Bundle;
import dev.muster.client.internal.storage.Snapshot;
import dev.muster.client.internal.storage.Vault;
import dev.muster.protocol.crypto.DeviceCard;
import dev.muster.protocol.crypto.PasswordRecipe;
import dev.muster.protocol.crypto.SealingKey;
import dev.muster.protocol.mcptt.Mcptt;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides who may sign in with no server, and keeps that in step with what the server says. Not
 * thread-safe.
 */
final class Cache {
  private static final Logger LOG = LoggerFactory.getLogger(Cache.class);
  private static final Duration USUAL_PERIOD = Duration.ofDays(30);
  private static final int FREE_ATTEMPTS = 5;
  private static final long FIRST_PAUSE_SECONDS = 30;
  private static final int MAX_DOUBLINGS = 5;

  /** What seals one sign-in's snapshot. An enrolment has no password, and so no key of its own. */
  record Seal(List<String> names, String recipe, @Nullable SealingKey key) {
    static final Seal NONE = new Seal(List.of(), "", null);

    static Seal of(List<String> names, PasswordRecipe recipe, String password) {
      return new Seal(
          names,
          recipe.toString(),
          new SealingKey(recipe.derive(password), DeviceCard.SIGN_IN_PURPOSE));
    }

    Optional<Snapshot> open(Account account) {
      return (key == null ? Optional.of(account.snapshot()) : key.open(account.snapshot()))
          .flatMap(json -> Vault.fromJson(json, Snapshot.class));
    }
  }

  record Opened(Account account, Seal seal, Snapshot snapshot) {}

  private final Vault vault;
  private final ClientSettings settings;

  Cache(Vault vault, ClientSettings settings) {
    this.vault = vault;
    this.settings = settings;
  }

  private long now() {
    return settings.clock().instant().getEpochSecond();
  }

  /** What is stored of the user, if this password opens it, whether or not it may be used. */
  Optional<Opened> peek(String user, String password) {
    return vault.find(user).flatMap(account -> open(account, password));
  }

  private static Optional<Opened> open(Account account, String password) {
    return PasswordRecipe.parse(account.recipe())
        .map(recipe -> Seal.of(account.names(), recipe, password))
        .flatMap(seal -> seal.open(account).map(snapshot -> new Opened(account, seal, snapshot)));
  }

  /** For a sign-in that the server has accepted. */
  Seal sealFor(String name, String password, Optional<Opened> before) {
    List<String> names =
        Stream.concat(
                before.stream().flatMap(old -> old.seal().names().stream()),
                Stream.of(name.strip()))
            .distinct()
            .toList();
    return before
        .map(old -> new Seal(names, old.seal().recipe(), old.seal().key()))
        .orElseGet(() -> Seal.of(names, PasswordRecipe.fresh(), password));
  }

  /** An offline sign-in. {@code why} is the reason that the server could not do it. */
  Opened signIn(String name, String password, MusterException why) {
    vault
        .device()
        .map(Account::lock)
        .filter(Cache::isOfDevice)
        .ifPresent(
            lock -> {
              throw refusal(lock);
            });
    Account account =
        vault
            .find(name)
            .orElseThrow(
                () ->
                    new MusterException(
                        why.reason(),
                        why.getMessage()
                            + (vault.hasDamage()
                                ? ", and what the device stored of a user is damaged"
                                : ", and the device has nothing stored of this user")));
    if (account.wiped()) {
      throw refusal(account.lock());
    }
    throttle(account);
    Opened opened = open(account, password).orElseThrow(() -> refusal(Mcptt.WRONG_PASSWORD));
    // Noting the time first keeps a clock that is set back from reviving what has expired.
    keep(() -> vault.put(account.seen(now())));
    if (!account.lock().isEmpty()) {
      throw refusal(account.lock());
    }

    Instant end = Instant.ofEpochSecond(account.contactAt()).plus(period(opened.snapshot()));
    long latest = Math.max(now(), account.seenAt());
    if (latest >= end.getEpochSecond()) {
      throw refusal(
          "the offline period ended at %s, and the device's clock has shown %s; sign in online, or load a new bundle"
              .formatted(end, Instant.ofEpochSecond(latest)));
    }
    return opened;
  }

  /** Time that the device has run counts, whatever its clock is set to. */
  void age(SignIn signIn, Duration time) {
    stored(signIn)
        .filter(account -> signIn.isAttended())
        .ifPresent(
            account -> keep(() -> vault.put(account.seen(account.seenAt() + time.toSeconds()))));
  }

  /** The attempt is counted on disk before it is made, so that switching off does not undo it. */
  private void throttle(Account account) {
    long since = Math.min(account.failedAt(), now());
    long pause =
        account.failures() < FREE_ATTEMPTS
            ? 0
            : FIRST_PAUSE_SECONDS << Math.min(account.failures() - FREE_ATTEMPTS, MAX_DOUBLINGS);
    if (now() < since + pause) {
      keep(() -> vault.put(account.failed(account.failures(), since)));
      throw new MusterException(
          Reason.UNAVAILABLE,
          "too many wrong passwords; try again in " + (since + pause - now()) + " s");
    }
    keep(() -> vault.put(account.failed(account.failures() + 1, now())));
  }

  /** The shorter of the system's and the application's. */
  private Duration period(Snapshot snapshot) {
    return Stream.concat(
            Stream.ofNullable(settings.offlinePeriod()),
            Documents.of(snapshot).system().offlinePeriod().stream())
        .min(Comparator.naturalOrder())
        .orElse(USUAL_PERIOD);
  }

  Optional<Opened> enrolment() {
    return vault
        .device()
        .filter(account -> !account.wiped())
        .flatMap(
            account ->
                Seal.NONE.open(account).map(snapshot -> new Opened(account, Seal.NONE, snapshot)));
  }

  /** {@code vouched} says that the server serves this sign-in now, which lifts any lock. */
  void save(SignIn signIn, Seal seal, boolean vouched) {
    Snapshot snapshot = signIn.snapshot();
    byte[] json = Vault.toJson(snapshot);
    byte[] sealed = seal.key() == null ? json : seal.key().seal(json);
    boolean hasDrafts = signIn.profiles.hasDrafts();
    String user = signIn.user.toString();
    Optional<Account> account =
        vouched
            ? Optional.of(
                Account.vouchedAt(now(), user, seal.names(), seal.recipe(), sealed, hasDrafts))
            : stored(signIn)
                .filter(old -> !old.wiped() && old.recipe().equals(seal.recipe()))
                .map(old -> old.with(sealed, hasDrafts));
    account.ifPresent(signIn.isAttended() ? vault::put : vault::putDevice);
    if (vouched) {
      vault
          .device()
          .filter(device -> isOfDevice(device.lock()))
          .ifPresent(device -> vault.putDevice(device.locked("", 0)));
    }
  }

  private Optional<Account> stored(SignIn signIn) {
    return signIn.isAttended() ? vault.find(signIn.user.toString()) : vault.device();
  }

  /**
   * Follows the server's refusal of a user or, with null, of the enrolment. What is disabled for
   * good is wiped, and anything else locked until the server accepts it again.
   */
  void lock(@Nullable String user, MusterException refusal) {
    String why = String.valueOf(refusal.getMessage());
    boolean ofDevice = isOfDevice(why);
    boolean wipes = refusal.reason() == Reason.PERMANENTLY_DISABLED;
    // A sign-in that merely ended yields to a bundle that was made to replace it.
    long since = refusal.reason() == Reason.SIGNED_OUT ? 0 : now();
    UnaryOperator<Account> lock =
        account -> (wipes ? account.with(new byte[0], false) : account).locked(why, since);
    Predicate<Account> isNews =
        account -> !account.lock().equals(why) && (ofDevice || !isOfDevice(account.lock()));
    keep(
        () -> {
          if (ofDevice || user == null) {
            Account none = Account.vouchedAt(0, "", List.of(), "", new byte[0], false);
            Optional.of(vault.device().orElse(none))
                .filter(isNews)
                .map(lock)
                .ifPresent(vault::putDevice);
          }
          (ofDevice && wipes
                  ? vault.users().stream()
                  : Stream.ofNullable(user)
                      .filter(name -> !ofDevice)
                      .flatMap(name -> vault.find(name).stream()))
              .filter(isNews)
              .map(lock)
              .forEach(vault::put);
        });
  }

  private static boolean isOfDevice(String why) {
    return why.contains(Mcptt.DEVICE_IS);
  }

  /** Returns the bundle once it is stored. It never replaces what is newer, or edits that wait. */
  Bundle load(String text, String systemKey, @Nullable SignIn current) {
    Bundle bundle =
        Bundle.open(text, systemKey, vault, settings.clientId(), settings.clock().instant());
    String recipe = bundle.recipe();
    if (recipe != null
        && current != null
        && current.isAttended()
        && current.user.toString().equals(bundle.user())) {
      throw refusal("sign out first: the bundle is of the user who is signed in");
    }
    Optional<Account> old = recipe == null ? vault.device() : vault.find(bundle.user());
    Optional<Account> deviceLock = vault.device().filter(device -> isOfDevice(device.lock()));

    if (Stream.concat(old.stream(), deviceLock.stream())
        .anyMatch(
            held ->
                held.contactAt() > bundle.issuedAt()
                    || (held.contactAt() == bundle.issuedAt()
                        && !held.lock().isEmpty()
                        && (recipe != null || held.wiped() || isOfDevice(held.lock()))))) {
      throw refusal("the bundle is older than what the device knows");
    }
    if (old.filter(Account::hasDrafts).isPresent()) {
      throw refusal("the user has edits that wait for the server, which the bundle would lose");
    }
    Account account =
        Account.vouchedAt(
            bundle.issuedAt(),
            bundle.user(),
            Stream.ofNullable(bundle.name()).toList(),
            requireNonNullElse(recipe, ""),
            bundle.snapshot(),
            false);
    deviceLock.ifPresent(device -> vault.putDevice(device.locked("", 0)));
    if (recipe == null) {
      vault.putDevice(account);
    } else {
      // The same bundle again must not forgive wrong passwords, or a clock that went back.
      vault.put(
          old.filter(held -> held.contactAt() == bundle.issuedAt())
              .map(held -> account.seen(held.seenAt()).failed(held.failures(), held.failedAt()))
              .orElse(account));
    }
    return bundle;
  }

  /** A full disk must not keep a device from working. */
  static void keep(Runnable write) {
    try {
      write.run();
    } catch (MusterException e) {
      LOG.warn("The device's cache is out of date: {}", e.getMessage());
    }
  }

  private static MusterException refusal(String why) {
    return new MusterException(Reason.REFUSED, why);
  }
}
