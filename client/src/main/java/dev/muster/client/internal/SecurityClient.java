package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.client.Security;
import dev.muster.client.internal.keys.Drops;
import dev.muster.client.internal.keys.KeyAgent;
import dev.muster.client.internal.keys.Keying;
import dev.muster.client.internal.keys.Keyring;
import dev.muster.client.internal.keys.KmsClient;
import dev.muster.core.McpttId;
import dev.muster.protocol.mcptt.Mcptt;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** See {@link Security}. It also gives each sign-in's keys their threads and tokens. */
public final class SecurityClient implements Security {
  private static final Duration TOKEN_LIMIT = Duration.ofSeconds(10);

  private final Engine engine;
  private final Drops drops = new Drops();

  /** Neither starts before it has work. */
  private final ExecutorService urgent = Daemons.single("muster-keys");

  private final ExecutorService spare = Daemons.single("muster-keys-ahead");
  private volatile @Nullable SignIn shown;

  SecurityClient(Engine engine) {
    this.engine = engine;
  }

  KeyAgent agentFor(SignIn signIn) {
    Clock clock = engine.settings.clock();
    SignIn.Stay stay = signIn.stay;
    return new KeyAgent(
        signIn.user,
        new Keyring(signIn.user, clock, drops, stay == null ? null : stay.home().keys.ring()),
        new KmsClient(
            signIn.http, (address, renewed) -> token(signIn, address, renewed), signIn.user, clock),
        signIn.keyPlan(),
        new KeyAgent.Host(urgent, spare, (wait, step) -> later(signIn, wait, step)));
  }

  private void later(SignIn signIn, Duration wait, Runnable step) {
    try {
      if (wait.isZero()) {
        engine.whileSignedIn(signIn, step);
      } else {
        engine.later(wait, signIn, step);
      }
    } catch (RejectedExecutionException closed) {
      // Nothing is left to follow.
    }
  }

  /**
   * Tokens belong to the worker. A KMS of neither the present system nor home gets one that is good
   * only for keys.
   */
  private String token(SignIn signIn, String address, boolean renewed) {
    CompletableFuture<String> token =
        CompletableFuture.supplyAsync(
            () -> {
              Optional<TokenKeeper> issuer =
                  Stream.of(signIn, signIn.home())
                      .filter(
                          one ->
                              address.startsWith(one.http.server() + "/")
                                  || address.equals(one.bootstrap.system().kms()))
                      .map(one -> one.tokens)
                      .findFirst();
              issuer.filter(unused -> renewed).ifPresent(TokenKeeper::renew);
              return issuer
                  .map(TokenKeeper::accessToken)
                  .orElseGet(() -> signIn.tokens.narrowedTo(Mcptt.KEY_SCOPE));
            },
            engine::afterwards);
    String given =
        Daemons.await(token.completeOnTimeout("", TOKEN_LIMIT.toMillis(), TimeUnit.MILLISECONDS));
    if (given.isEmpty()) {
      throw new MusterException(
          MusterException.Reason.UNAVAILABLE, "the identity server does not answer");
    }
    return given;
  }

  /** On the worker. */
  void follow(@Nullable SignIn current) {
    if (current != null) {
      Stream.of(current, current.home()).distinct().forEach(one -> one.keys.use(one.keyPlan()));
    }
    shown = current;
  }

  /** Any thread may ask. */
  Keying keying() {
    return signIn().keying;
  }

  private SignIn signIn() {
    return Optional.ofNullable(shown)
        .orElseThrow(
            () -> new MusterException(MusterException.Reason.SIGNED_OUT, "nobody is signed in"));
  }

  @Override
  public Optional<String> groupKeyId(McpttId group) {
    return Optional.ofNullable(shown).flatMap(one -> one.keys.ring().activeId(group));
  }

  @Override
  public Optional<String> missingKey(McpttId group) {
    return Optional.ofNullable(shown).flatMap(one -> one.keys.missingKey(group));
  }

  @Override
  public List<LmrKey> lmrKeys() {
    SignIn user =
        Optional.of(signIn())
            .filter(SignIn::isAttended)
            .orElseThrow(
                () ->
                    new MusterException(MusterException.Reason.SIGNED_OUT, "nobody is signed in"));
    List<LmrKey> opened = user.home().keys.lmrKeys();
    engine.settleSoon();
    return opened;
  }

  @Override
  public Map<String, Long> dropped() {
    return drops.all();
  }

  void close() {
    urgent.shutdownNow();
    spare.shutdownNow();
  }
}
