package dev.muster.server.calls;

import dev.muster.core.Condition;
import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.core.policy.CallRank;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.audience.Members;
import dev.muster.server.base.Overload;
import dev.muster.server.presence.Binding;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The calls that are running, and who yields when there is no room for another. */
final class Running {
  /** The most that N10 of a UE configuration can be. */
  private static final int MAX_PRIVATE_CALLS = 4;

  static final String PRE_EMPTED = "pre-empted by a call of higher priority";

  final Set<Session> sessions = new LinkedHashSet<>();

  /** Each client's legs, oldest first. */
  final Index<Binding, Leg> legs = new Index<>();

  private final Map<McpttId, GroupSession> byGroup = new HashMap<>();

  /** Those that no affiliation leads to. */
  private final Set<GroupSession> ofCombinations = new LinkedHashSet<>();

  private final int maxCalls;
  private final Overload overload;

  Running(int maxCalls, Overload overload) {
    this.maxCalls = maxCalls;
    this.overload = overload;
  }

  Optional<GroupSession> of(McpttId group) {
    return Optional.ofNullable(byGroup.get(group));
  }

  /** The calls that the client might belong in. */
  List<GroupSession> near(Binding client) {
    return Stream.concat(
            client.affiliations().stream().flatMap(group -> of(group).stream()),
            ofCombinations.stream())
        .toList();
  }

  /** Refuses with 500 or 503 unless a new call of that rank fits. An emergency always does. */
  void checkCapacity(CallRank rank) {
    if (rank.condition() == Condition.NORMAL) {
      overload.check(Overload.Work.CALL);
    }
    if (maxCalls > 0
        && sessions.size() >= maxCalls
        && rank.condition() != Condition.EMERGENCY
        && victim(rank).isEmpty()) {
      throw new SipRefusal(500, "the server holds its limit of " + maxCalls + " calls (max-calls)");
    }
  }

  private Optional<Session> victim(CallRank rank) {
    return sessions.stream()
        .filter(other -> rank.displaces(other.rank()))
        .min(Comparator.comparing(Session::rank));
  }

  /** Takes a call's first steps. Another call yields only once they have worked. */
  void start(Session session, Runnable steps) {
    sessions.add(session);
    if (session instanceof GroupSession ofGroup) {
      byGroup.put(ofGroup.groupId(), ofGroup);
      if (!(ofGroup.audience() instanceof Members)) {
        ofCombinations.add(ofGroup);
      }
    }
    try {
      steps.run();
    } catch (RuntimeException e) {
      session.end(
          e instanceof SipRefusal refusal ? refusal : new SipRefusal(500, "internal error"));
      throw e;
    }
    if (maxCalls > 0 && sessions.size() > maxCalls && !session.isEnded()) {
      victim(session.rank()).ifPresent(other -> other.end(PRE_EMPTED));
    }
  }

  void forget(Session session) {
    sessions.remove(session);
    if (session instanceof GroupSession ofGroup) {
      byGroup.remove(ofGroup.groupId(), ofGroup);
      ofCombinations.remove(ofGroup);
    }
  }

  /** N6: empty if the client has room for one more group call, or one of its calls would yield. */
  Optional<Denial> roomInGroupCall(Binding client, CallRank rank) {
    List<Leg> own = groupLegs(client);
    return client
        .policy(null)
        .takePartAmong(own.size() + 1)
        .filter(full -> own.stream().noneMatch(leg -> yields(leg, rank)));
  }

  /** Nobody is pulled out of their own emergency by another's call. */
  private static boolean yields(Leg leg, CallRank rank) {
    return rank.displaces(leg.session().rank()) && declared(leg) != Condition.EMERGENCY;
  }

  private static Condition declared(Leg leg) {
    return leg.session().declaredBy(leg.binding);
  }

  /** Keeps a client to N6. The lowest calls go, and of equal ones the newest. */
  void keepToN6(Binding client, @Nullable Leg newcomer) {
    for (List<Leg> own = groupLegs(client); ; own = groupLegs(client)) {
      Optional<Denial> full = client.policy(null).takePartAmong(own.size());
      if (full.isEmpty()) {
        return;
      }
      List<Leg> others = new ArrayList<>(own);
      others.remove(newcomer);
      Collections.reverse(others);
      Leg last =
          Collections.min(
              others,
              Comparator.comparing(
                      (Leg leg) -> newcomer != null && !yields(leg, newcomer.session().rank()))
                  .thenComparing(Running::declared)
                  .thenComparing(leg -> leg.session().rank()));
      last.session()
          .drop(
              last,
              newcomer == null ? new SipRefusal(full.get()) : new SipRefusal(480, PRE_EMPTED));
    }
  }

  private List<Leg> groupLegs(Binding client) {
    return legs.get(client).stream()
        .filter(leg -> leg.session() instanceof GroupSession && !leg.session().isEnded())
        .toList();
  }

  /** Ambient listening counts apart, or a refusal would tell the user of it. */
  Optional<Denial> roomInPrivateCall(Binding client, boolean ambient, CallRank rank) {
    List<Leg> own = privateLegs(client, ambient);
    return own.size() < MAX_PRIVATE_CALLS || own.stream().anyMatch(leg -> yields(leg, rank))
        ? Optional.empty()
        : Optional.of(
            Warning.TOO_MANY_PRIVATE_CALLS.because(
                "a client can be in " + MAX_PRIVATE_CALLS + " private calls"));
  }

  void makeRoomInPrivateCall(Leg newcomer) {
    List<Leg> own = privateLegs(newcomer.binding, /* ambient= */ false);
    if (own.size() > MAX_PRIVATE_CALLS) {
      own.stream()
          .filter(leg -> yields(leg, newcomer.session().rank()))
          .findFirst()
          .ifPresent(leg -> leg.session().drop(leg, new SipRefusal(480, PRE_EMPTED)));
    }
  }

  private List<Leg> privateLegs(Binding client, boolean ambient) {
    return legs.get(client).stream()
        .filter(leg -> leg.session() instanceof PrivateSession call && call.isAmbient() == ambient)
        .toList();
  }
}
