package dev.muster.server.dispatch;

import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.mcptt.AffiliationCommand;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.presence.AffiliationPackage;
import dev.muster.server.presence.AffiliationService;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.Messenger;
import dev.muster.server.sip.Incoming;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Kept;
import dev.muster.server.store.PowerUse;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Changes another user's affiliations, or recommends a change (TS 24.379 9.2.1.2, 9.2.1.4). */
public record RemoteAffiliation(
    Bindings bindings,
    Affiliations affiliations,
    AffiliationPackage status,
    Messenger messenger,
    Journal journal) {
  /** Whether the PUBLISH names another user than its sender. */
  public boolean concerns(Incoming incoming) {
    Optional<McpttId> sender =
        bindings
            .senderOf(incoming, incoming.info().get(McpttInfo.Field.CLIENT_ID).orElse(null))
            .map(Binding::user);
    Optional<McpttId> named = incoming.info().id(McpttInfo.Field.REQUEST_URI);
    return sender.isPresent() && named.isPresent() && !named.equals(sender);
  }

  public void onPublish(Incoming incoming) {
    Binding sender = bindings.senderOf(incoming);
    long expires = AffiliationService.expires(incoming.request());
    List<Binding> clients =
        targets(incoming, sender, ProfileCatalogue.ALLOW_REQUEST_TO_AFFILIATE_OTHER_USERS);
    Optional<Presence> published = Presence.in(incoming.request());
    Map<Binding, List<McpttId>> wanted =
        AffiliationCommand.in(incoming.request())
            .map(command -> afterCommand(clients, command, incoming.homes()))
            .orElseGet(() -> asPublished(clients, published, expires));
    incoming
        .homes()
        .getAll(
            wanted.values().stream()
                .flatMap(groups -> Kept.texts(groups).stream())
                .distinct()
                .toList());

    List<Denial> denials = new ArrayList<>();
    Map<Binding, List<McpttId>> before = new LinkedHashMap<>();
    // All leave first, since N2 counts over the user's clients.
    wanted.forEach(
        (client, groups) -> {
          before.put(client, client.affiliations());
          denials.addAll(affiliations.keepOnly(client, groups));
        });
    wanted.forEach(
        (client, groups) ->
            groups.forEach(
                group ->
                    affiliations
                        .add(client, group, affiliations.find(group, incoming.homes()).orElse(null))
                        .ifPresent(denials::add)));
    AffiliationService.accept(incoming, Secrets.randomTag(), denials);
    status.published(clients.get(0).user(), published.map(Presence::publicationId).orElse(""));
    before.forEach((client, old) -> tell(client, old, sender));
  }

  /** Ours: a command list in place of PIDF changes all of the user's clients, or none. */
  private Map<Binding, List<McpttId>> afterCommand(
      List<Binding> clients, AffiliationCommand command, Homes homes) {
    homes.getAll(Kept.texts(command.affiliate()));
    Map<Binding, List<McpttId>> wanted = new LinkedHashMap<>();
    for (Binding client : clients) {
      for (McpttId group : command.deaffiliate()) {
        if (client.isAffiliatedTo(group) && affiliations.hasEmergency(client.user(), group)) {
          throw new SipRefusal(Affiliations.inEmergency(group));
        }
      }
      for (McpttId group : command.affiliate()) {
        SipRefusal.check(
            affiliations.admits(
                client,
                group,
                affiliations.find(group, homes).orElse(null),
                command.affiliate(),
                command.deaffiliate()));
      }
      wanted.put(
          client,
          Stream.concat(
                  without(client.affiliations(), command.deaffiliate()).stream(),
                  command.affiliate().stream())
              .distinct()
              .toList());
    }
    return wanted;
  }

  private static Map<Binding, List<McpttId>> asPublished(
      List<Binding> clients, Optional<Presence> published, long expires) {
    Map<Binding, List<McpttId>> wanted = new LinkedHashMap<>();
    for (Binding client : clients) {
      Optional<List<McpttId>> groups =
          published
              .flatMap(presence -> presence.client(client.clientId()))
              .map(Presence.Client::groups);
      if (groups.orElse(List.of()).size() > AffiliationService.MAX_GROUPS) {
        throw new SipRefusal(
            400, "the PIDF has more than " + AffiliationService.MAX_GROUPS + " groups");
      }
      if (groups.isPresent() || (expires == 0 && published.isEmpty())) {
        wanted.put(client, expires == 0 ? List.of() : groups.orElseThrow());
      }
    }
    if (wanted.isEmpty()) {
      throw new SipRefusal(400, "the PIDF has no tuple for a client of that user");
    }
    return wanted;
  }

  private void tell(Binding client, List<McpttId> before, Binding sender) {
    AffiliationCommand change =
        new AffiliationCommand(
            without(client.affiliations(), before), without(before, client.affiliations()));
    affiliations.tell(client);
    journal.record(
        use(client.user(), sender, "a change of affiliations", change)
            .with("client", client.clientId()));
    if (!change.isEmpty()) {
      McpttInfo notice =
          McpttInfo.EMPTY
              .with(McpttInfo.Field.CALLING_USER, sender.user())
              .with(McpttInfo.Field.NOTICE, Mcptt.AFFILIATIONS_CHANGED);
      messenger.send(client, Messenger.Letter.of(notice, change.toBody()));
    }
  }

  void recommend(Incoming incoming, Binding sender) {
    List<Binding> clients =
        targets(incoming, sender, ProfileCatalogue.ALLOW_RECOMMEND_TO_AFFILIATE_OTHER_USERS);
    AffiliationCommand command = AffiliationCommand.in(incoming.request()).orElseThrow();
    if (command.isEmpty()) {
      throw new SipRefusal(400, "the command list names no group");
    }
    journal.record(use(clients.get(0).user(), sender, "a recommendation of affiliations", command));
    messenger.relay(
        incoming,
        clients,
        Messenger.Letter.of(
            McpttInfo.EMPTY.with(McpttInfo.Field.CALLING_USER, sender.user()), command.toBody()));
  }

  private List<Binding> targets(Incoming incoming, Binding sender, Parameter<Boolean> right) {
    SipRefusal.check(Warning.NOT_ALLOWED.without(right, sender.profile()));
    McpttId user =
        incoming
            .info()
            .id(McpttInfo.Field.REQUEST_URI)
            .orElseThrow(
                () ->
                    new SipRefusal(
                        Warning.NO_CALLED_PARTY.because("mcptt-request-uri must name the user")));
    SipRefusal.check(
        sender.powers().reach(Warning.NOT_ALLOWED, incoming.homes().get(user).organization()));
    List<Binding> clients = bindings.connected(user);
    if (clients.isEmpty()) {
      throw new SipRefusal(404, user + " has no client signed in");
    }
    return clients;
  }

  private static PowerUse use(
      McpttId target, Binding sender, String power, AffiliationCommand command) {
    return PowerUse.over(target, sender.account(), power)
        .with("affiliate", command.affiliate())
        .with("deaffiliate", command.deaffiliate());
  }

  private static List<McpttId> without(List<McpttId> groups, List<McpttId> others) {
    return groups.stream().filter(group -> !others.contains(group)).toList();
  }
}
