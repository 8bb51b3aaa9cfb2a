package dev.muster.server.dispatch;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.muster.core.McpttId;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.mcptt.Exchange;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.Messenger;
import dev.muster.server.presence.Unreachable;
import dev.muster.server.sip.Incoming;
import dev.muster.server.store.Journal;
import dev.muster.server.store.PowerUse;
import dev.muster.server.store.User;
import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.List;

/**
 * Relays a call-back request, its cancellation and a change of selected group (TS 24.379 10.1.4,
 * 11.1.5). A response passes only if it answers a request.
 */
public final class Exchanges {
  private static final int MAX_AWAITED = 100_000;

  private record Awaited(Exchange exchange, McpttId from, McpttId to) {}

  private final Bindings bindings;
  private final Affiliations affiliations;
  private final Messenger messenger;
  private final Journal journal;
  private final Clock clock;
  private final Cache<Awaited, Binding> awaited = bounded();
  private final Cache<Awaited, Binding> cancellable = bounded();

  public Exchanges(
      Bindings bindings,
      Affiliations affiliations,
      Messenger messenger,
      Journal journal,
      Clock clock) {
    this.bindings = bindings;
    this.affiliations = affiliations;
    this.messenger = messenger;
    this.journal = journal;
    this.clock = clock;
  }

  private static Cache<Awaited, Binding> bounded() {
    return Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_AWAITED).build();
  }

  void onRequest(Incoming incoming, Binding sender, Exchange exchange) {
    McpttId target = ResourceList.user(incoming.request());
    List<Binding> clients = bindings.connected(target);
    McpttInfo info =
        switch (exchange) {
          case CALL_BACK -> callBack(incoming.info(), sender);
          case CALL_BACK_CANCEL -> {
            SipRefusal.check(
                Warning.NO_CALL_BACK_CANCEL.without(
                    ProfileCatalogue.ALLOW_CANCEL_PRIVATE_CALL_CALL_BACK, sender.profile()));
            yield exchange.request();
          }
          case GROUP_SELECTION -> selection(incoming, sender, target, clients);
        };
    Awaited response = new Awaited(exchange, sender.user(), target);
    Messenger.Letter letter =
        Messenger.Letter.of(info.with(McpttInfo.Field.CALLING_USER, sender.user()));
    Awaited cancellation = new Awaited(Exchange.CALL_BACK_CANCEL, sender.user(), target);
    if (exchange == Exchange.CALL_BACK_CANCEL && cancellable.asMap().remove(cancellation) == null) {
      // With no request to cancel, nothing that follows may show whether the user is there.
      incoming.respond(SipResponse.of(200));
      clients.forEach(client -> messenger.send(client, letter));
      return;
    }
    if (clients.isEmpty()) {
      throw Unreachable.notSignedIn(List.of(incoming.homes().get(target)));
    }
    if (exchange == Exchange.GROUP_SELECTION) {
      journal.record(
          PowerUse.over(target, sender.account(), "a change of the selected group")
              .in(incoming.group()));
    }
    if (exchange == Exchange.CALL_BACK) {
      cancellable.put(cancellation, sender);
    }
    awaited.put(response, sender);
    messenger.relay(incoming, clients, letter);
  }

  private McpttInfo callBack(McpttInfo asked, Binding sender) {
    SipRefusal.check(
        Warning.NO_CALL_BACK.without(
            ProfileCatalogue.ALLOW_REQUEST_PRIVATE_CALL_CALL_BACK, sender.profile()));
    return Exchange.CALL_BACK
        .request()
        .with(
            McpttInfo.Field.URGENCY,
            asked
                .get(McpttInfo.Field.URGENCY)
                .filter(text -> text.matches("low|high"))
                .orElse("normal"))
        .with(McpttInfo.Field.TIME_OF_REQUEST, clock.instant().truncatedTo(ChronoUnit.SECONDS));
  }

  private McpttInfo selection(
      Incoming incoming, Binding sender, McpttId target, List<Binding> clients) {
    SipRefusal.check(
        sender
            .powers()
            .useOn(
                ProfileCatalogue.REMOTE_GROUP_SELECTION_LIST,
                Warning.NO_REMOTE_SELECTION,
                target,
                incoming.homes().get(target).organization()));
    McpttId group = incoming.group();
    User account = requireNonNull(incoming.homes().get(target).user());
    if (affiliations
        .find(group, incoming.homes())
        .flatMap(found -> account.asMemberOf(found).member(target))
        .isEmpty()) {
      throw new SipRefusal(
          Warning.NOT_AFFILIATED.by(
              GroupCatalogue.MEMBERS, target + " is not a member of " + group));
    }
    McpttInfo info = Exchange.GROUP_SELECTION.request().with(McpttInfo.Field.CALLING_GROUP, group);
    return clients.stream().allMatch(client -> client.isAffiliatedTo(group))
        ? info
        : info.with(McpttInfo.Field.AFFILIATION_REQUIRED, true);
  }

  /** Of several clients of the target, the first to respond speaks for all. */
  void onResponse(Incoming incoming, Binding sender, Exchange exchange) {
    Binding asker =
        awaited
            .asMap()
            .remove(new Awaited(exchange, ResourceList.user(incoming.request()), sender.user()));
    if (asker == null || !asker.isBound()) {
      incoming.respond(SipResponse.of(200));
      return;
    }
    McpttInfo info = exchange.response().with(McpttInfo.Field.CALLING_USER, sender.user());
    if (exchange == Exchange.GROUP_SELECTION) {
      info =
          info.with(
              McpttInfo.Field.SELECTION_OUTCOME,
              incoming
                  .info()
                  .get(McpttInfo.Field.SELECTION_OUTCOME)
                  .filter(Exchange.SUCCESS::equals)
                  .orElse(Exchange.FAIL));
    }
    messenger.relay(incoming, List.of(asker), Messenger.Letter.of(info));
  }
}
