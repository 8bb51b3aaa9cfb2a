package dev.muster.client.internal.keys;

import static java.util.Objects.requireNonNullElse;

import dev.muster.client.MusterException;
import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.protocol.keys.KeyException;
import dev.muster.protocol.keys.KmsCertificate;
import dev.muster.protocol.keys.Mikey;
import dev.muster.protocol.keys.ReplayGuard;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.media.Sdp;
import dev.muster.protocol.srtp.Contexts;
import dev.muster.protocol.srtp.Srtcp;
import dev.muster.protocol.srtp.Srtp;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Gives each call its keys, or the reason why it has none. A result is ready at once for a call in
 * clear, and for a group whose keys are here.
 */
public final class Keying {
  private static final Duration LIMIT = Duration.ofSeconds(10);

  /** Each needs a message of its own in the SDP. */
  private static final int MAX_CALLEES = 12;

  private static final int REMEMBERED_MESSAGES = 10_000;

  private final KeyAgent agent;
  private final ReplayGuard guard = new ReplayGuard(REMEMBERED_MESSAGES);

  /** A private call's key, and the messages that carry it. */
  private record Pck(TrafficKey key, List<String> messages) {}

  public Keying(KeyAgent agent) {
    this.agent = agent;
  }

  public CompletableFuture<CallKeys> toCallGroup(McpttId group, Condition raised) {
    if (raised != Condition.NORMAL) {
      agent.askAgain(group);
    }
    return ofGroup(group, agent.plan().ofGroup(group));
  }

  /** The offer may ask for more than the device's copy of the group, and never for less. */
  public CompletableFuture<CallKeys> toJoinGroup(McpttId group, Sdp offer) {
    Protection own = agent.plan().ofGroup(group).withFloor(offer.floor() != null);
    Protection offered = offer.protection();
    return (own.media() && !offered.media()) || (own.floor() && !offered.floor())
        ? CompletableFuture.failedFuture(
            new MusterException(MusterException.Reason.REFUSED, group + " takes no call in clear"))
        : ofGroup(group, offered);
  }

  private CompletableFuture<CallKeys> ofGroup(McpttId group, Protection protection) {
    if (!protection.any()) {
      return CompletableFuture.completedFuture(CallKeys.CLEAR);
    }
    CompletableFuture<Boolean> held =
        agent
            .plan()
            .barred(group)
            .map(why -> CompletableFuture.<Boolean>failedFuture(CallKeys.missing(why)))
            .orElseGet(
                () ->
                    protection.media()
                        ? agent.ring.await(group)
                        : CompletableFuture.completedFuture(true));
    return inTime(
        held.thenCompose(unused -> throughServer(protection, agent.ring.speech(group), List.of())),
        () ->
            protection.media() && !held.isDone()
                ? agent.ring.noKeys(group)
                : "the server has not taken the floor control key");
  }

  /** As the caller's two rights say. */
  public CompletableFuture<CallKeys> toCallUsers(
      List<McpttId> callees, boolean withFloor, boolean offNetwork) {
    return ofPrivateCall(
        agent.plan().ofPrivateCalls().withFloor(withFloor),
        offNetwork,
        /* isCaller= */ true,
        () -> {
          if (callees.size() > MAX_CALLEES) {
            throw CallKeys.missing("a protected call rings at most " + MAX_CALLEES + " users");
          }
          TrafficKey key = TrafficKey.random(TrafficKey.Purpose.PCK);
          return new Pck(
              key,
              callees.stream()
                  .map(
                      callee ->
                          Base64.getEncoder()
                              .encodeToString(
                                  agent.seal(
                                      key, callee.toString(), agent.plan().kmsOfUser(callee))))
                  .toList());
        });
  }

  public CompletableFuture<CallKeys> toAnswer(McpttId caller, Sdp offer, boolean offNetwork) {
    return ofPrivateCall(
        offer.protection(),
        offNetwork,
        /* isCaller= */ false,
        () -> {
          Mikey message =
              offer.keyMessages().stream()
                  .map(Mikey::parse)
                  .filter(
                      one ->
                          one.receiver().isEmpty() || one.receiver().equals(agent.user.toString()))
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new KeyException(
                              KeyException.Fault.WRONG_KEY,
                              "the call has no key message for " + agent.user));
          String own = agent.plan().ownKms();
          KmsCertificate callers = agent.kms.certificate(agent.plan().kmsOfUser(caller), own);
          return new Pck(
              guard.once(
                  message,
                  agent.kms.now(),
                  () ->
                      message.open(
                          TrafficKey.Purpose.PCK,
                          caller.toString(),
                          callers,
                          agent.kms.keySet(own, message.time()))),
              List.of());
        });
  }

  private CompletableFuture<CallKeys> ofPrivateCall(
      Protection protection, boolean offNetwork, boolean isCaller, Supplier<Pck> work) {
    if (!protection.any()) {
      return CompletableFuture.completedFuture(CallKeys.CLEAR);
    }
    CompletableFuture<CallKeys> keys =
        !protection.media() && !offNetwork
            ? throughServer(protection, Cipher.CLEAR, List.of())
            : CompletableFuture.supplyAsync(work, agent.host.urgent())
                .thenComposeAsync(
                    pck -> {
                      Contexts.warmUp();
                      Cipher speech =
                          Cipher.of(isCaller ? Srtp.ofCaller(pck.key()) : Srtp.ofCallee(pck.key()));
                      if (!offNetwork) {
                        return throughServer(protection, speech, pck.messages());
                      }
                      Cipher floor = Cipher.of(Srtcp.ofPrivateCall(pck.key(), isCaller));
                      return CompletableFuture.completedFuture(
                          new CallKeys(
                              protection, speech, ssrc -> floor, pck.messages(), agent.ring.drops));
                    },
                    agent.host.urgent());
    return inTime(keys, () -> "the KMS or the server does not answer");
  }

  private CompletableFuture<CallKeys> throughServer(
      Protection protection, Cipher speech, List<String> messages) {
    return protection.floor()
        ? agent
            .clientKey()
            .thenApply(
                key ->
                    new CallKeys(
                        protection,
                        speech,
                        ssrc -> Cipher.of(Srtcp.ofClient(key, ssrc)),
                        messages,
                        agent.ring.drops))
        : CompletableFuture.completedFuture(
            new CallKeys(protection, speech, ssrc -> Cipher.CLEAR, messages, agent.ring.drops));
  }

  private CompletableFuture<CallKeys> inTime(
      CompletableFuture<CallKeys> keys, Supplier<String> ifLate) {
    return keys.orTimeout(LIMIT.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(
            failure -> {
              Throwable cause = causeOf(failure);
              String why = cause instanceof TimeoutException ? ifLate.get() : agent.explain(cause);
              throw CallKeys.missing(why.replace(CallKeys.MISSING, ""));
            });
  }

  /** Runs one of the two on the loop, within this turn if the keys are ready. */
  @SuppressWarnings("FutureReturnValueIgnored") // Either outcome is passed on.
  public static void then(
      CompletableFuture<CallKeys> keys,
      Executor loop,
      Consumer<CallKeys> onReady,
      Consumer<String> onFailure) {
    if (isReady(keys)) {
      onReady.accept(keys.join());
    } else {
      keys.whenCompleteAsync(
          (ready, failure) -> {
            if (failure == null) {
              onReady.accept(ready);
            } else {
              onFailure.accept(String.valueOf(causeOf(failure).getMessage()));
            }
          },
          loop);
    }
  }

  public static boolean isReady(CompletableFuture<CallKeys> keys) {
    return keys.isDone() && !keys.isCompletedExceptionally();
  }

  private static Throwable causeOf(Throwable failure) {
    return failure instanceof CompletionException
        ? requireNonNullElse(failure.getCause(), failure)
        : failure;
  }
}
