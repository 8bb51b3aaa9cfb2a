package dev.muster.client.internal;

import static dev.muster.protocol.mcptt.McpttInfo.Field.CALLING_GROUP;
import static dev.muster.protocol.mcptt.McpttInfo.Field.CALLING_USER;

import dev.muster.client.Alert;
import dev.muster.client.CallBack;
import dev.muster.client.Combined;
import dev.muster.client.Order;
import dev.muster.core.Condition;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.Words;
import dev.muster.protocol.mcptt.AffiliationCommand;
import dev.muster.protocol.mcptt.Exchange;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.RegroupInfo;
import dev.muster.protocol.sip.ServerTransaction;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import java.time.Clock;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Takes in each MESSAGE from the server, on the loop. Any thread may read what it keeps. */
public final class Inbox {
  private final Orders orders;
  private final Clock clock;
  private final Standing<List<McpttId>, Alert> alerts;
  private final Standing<McpttId, Condition> conditions;
  private final Standing<McpttId, Combined> regroups;
  private final Standing<McpttId, CallBack> callBacks;
  private final Map<McpttId, CompletableFuture<Boolean>> selections = new ConcurrentHashMap<>();

  Inbox(Listeners listeners, Orders orders, Clock clock) {
    this.orders = orders;
    this.clock = clock;
    alerts = new Standing<>((key, alert, open) -> listeners.tell(one -> one.onAlert(alert, open)));
    conditions =
        new Standing<>(
            (group, condition, stands) ->
                listeners.tell(
                    one -> one.onConditionChanged(group, stands ? condition : Condition.NORMAL)));
    regroups =
        new Standing<>(
            (id, regroup, stands) -> {
              List<Combined> all = regroups();
              listeners.tell(one -> one.onRegroupsChanged(all));
              orders.followRegroups();
            });
    callBacks =
        new Standing<>(
            (from, request, stands) -> {
              List<CallBack> all = callBacks();
              listeners.tell(one -> one.onCallBacksChanged(all));
            });
  }

  List<Alert> alerts() {
    return List.copyOf(alerts.all().values());
  }

  Map<McpttId, Condition> conditions() {
    return conditions.all();
  }

  public List<Combined> regroups() {
    return List.copyOf(regroups.all().values());
  }

  public List<CallBack> callBacks() {
    return List.copyOf(callBacks.all().values());
  }

  /** The ID under which the group has its calls now. */
  McpttId callOf(McpttId group) {
    return regroups().stream()
        .filter(regroup -> regroup.groups().contains(group))
        .map(Combined::id)
        .findFirst()
        .orElse(group);
  }

  /** Whether the user's client made the selection that is about to be asked for. */
  CompletableFuture<Boolean> expectSelection(McpttId user) {
    return selections.computeIfAbsent(user, unused -> new CompletableFuture<>());
  }

  void stopExpecting(McpttId user) {
    selections.remove(user);
  }

  void calledBack(McpttId user) {
    callBacks.remove(user);
  }

  void doubt() {
    Stream.of(alerts, conditions, regroups).forEach(Standing::doubt);
  }

  void dropUnconfirmed() {
    Stream.of(alerts, conditions, regroups).forEach(Standing::dropUnconfirmed);
  }

  void forget() {
    Stream.of(alerts, conditions, regroups, callBacks).forEach(Standing::forget);
  }

  void onMessage(ServerTransaction transaction) {
    SipRequest message = transaction.request();
    McpttInfo info = McpttInfo.in(message);
    info.flag(McpttInfo.Field.ALERT).ifPresent(open -> onAlert(message, info, open));
    info.id(CALLING_GROUP).ifPresent(group -> onCondition(group, info));
    RegroupInfo.in(message).ifPresent(this::onRegroup);
    info.get(McpttInfo.Field.NOTICE)
        .flatMap(key -> Keys.find(ServiceStatus.class, key))
        .ifPresent(status -> orders.disable(info.get(McpttInfo.Field.CLIENT_ID).isPresent()));
    AffiliationCommand.in(message)
        .ifPresent(
            command ->
                orders.tell(
                    new Order(
                        info.get(McpttInfo.Field.NOTICE).isPresent()
                            ? Order.Kind.AFFILIATIONS_CHANGED
                            : Order.Kind.AFFILIATIONS_RECOMMENDED,
                        required(info, CALLING_USER),
                        command.affiliate(),
                        command.deaffiliate())));
    Exchange.requestedIn(info).ifPresent(exchange -> onRequest(exchange, info));
    Exchange.answeredIn(info)
        .filter(Exchange.GROUP_SELECTION::equals)
        .map(exchange -> selections.remove(required(info, CALLING_USER)))
        .ifPresent(
            outcome ->
                outcome.complete(
                    info.get(McpttInfo.Field.SELECTION_OUTCOME)
                        .equals(Optional.of(Exchange.SUCCESS))));
    transaction.respond(SipResponse.of(200));
  }

  private void onAlert(SipRequest message, McpttInfo info, boolean open) {
    Optional<McpttId> group = info.id(CALLING_GROUP);
    McpttId user =
        info.id(McpttInfo.Field.ORIGINATED_BY).orElseGet(() -> required(info, CALLING_USER));
    McpttId target =
        group
            .or(() -> info.id(McpttInfo.Field.CALLED_PARTY))
            .orElseGet(() -> required(info, McpttInfo.Field.REQUEST_URI));
    if (open) {
      String organization = Words.oneLine(info.get(McpttInfo.Field.ORGANIZATION).orElse(""));
      alerts.put(
          List.of(user, target),
          new Alert(
              user,
              target,
              group.isPresent(),
              organization,
              LocationInfo.ifReadableIn(message),
              time(info)));
    } else {
      alerts.remove(List.of(user, target));
    }
  }

  private void onCondition(McpttId group, McpttInfo info) {
    Condition now = info.after(conditions.all().getOrDefault(group, Condition.NORMAL));
    if (now == Condition.NORMAL) {
      conditions.remove(group);
    } else if (info.raised() != Condition.NORMAL) {
      conditions.put(group, now);
    }
  }

  private void onRegroup(RegroupInfo regroup) {
    if (regroup.create()) {
      regroups.put(regroup.id(), new Combined(regroup.id(), regroup.groups(), regroup.users()));
    } else {
      regroups.remove(regroup.id());
    }
  }

  private void onRequest(Exchange exchange, McpttInfo info) {
    McpttId from = required(info, CALLING_USER);
    switch (exchange) {
      case CALL_BACK -> {
        CallBack.Urgency urgency =
            info.get(McpttInfo.Field.URGENCY)
                .flatMap(key -> Keys.find(CallBack.Urgency.class, key))
                .orElse(CallBack.Urgency.NORMAL);
        callBacks.put(from, new CallBack(from, urgency, time(info)));
        orders.reply(from, exchange.response());
      }
      case CALL_BACK_CANCEL -> {
        callBacks.remove(from);
        orders.reply(from, exchange.response());
      }
      case GROUP_SELECTION -> orders.select(required(info, CALLING_GROUP), from);
    }
  }

  private Instant time(McpttInfo info) {
    try {
      return info.get(McpttInfo.Field.TIME_OF_REQUEST)
          .map(Instant::parse)
          .orElseGet(clock::instant);
    } catch (DateTimeParseException withoutZone) {
      return clock.instant();
    }
  }

  private static McpttId required(McpttInfo info, McpttInfo.Field field) {
    return info.id(field)
        .orElseThrow(() -> new SipRefusal(400, "mcptt-info lacks the " + Keys.words(field)));
  }
}
