package dev.muster.server.presence;

import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.Denial;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.mcptt.GroupPresence;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.EventPackage;
import dev.muster.server.sip.Watch;
import dev.muster.server.store.Commit;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Journal;
import dev.muster.server.store.PowerUse;
import dev.muster.server.store.User;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Affiliation status by subscription: a user's own, another user's, or a group's (TS 24.379
 * 9.2.1.3, 9.2.1.6). A subscription about others ends with the right to it.
 */
public final class AffiliationPackage implements EventPackage {
  private final Bindings bindings;
  private final Affiliations affiliations;
  private final Journal journal;

  /** Under the ID of what each is about, and under that of its subscriber. */
  private final Index<McpttId, StatusWatch> watches = new Index<>();

  public AffiliationPackage(
      Bindings bindings, Affiliations affiliations, Journal journal, Executor loop) {
    this.bindings = bindings;
    this.affiliations = affiliations;
    this.journal = journal;
    affiliations.onChange(
        client -> {
          changed(client.user());
          client.affiliations.forEach(this::changed);
        });
    affiliations.onDropped(
        (client, group) -> {
          if (watches.count(group) > 0) {
            loop.execute(() -> changed(group));
          }
        });
  }

  private void changed(McpttId subject) {
    watches.get(subject).forEach(Watch::changed);
  }

  /** The next NOTIFY about the user echoes it. */
  public void published(McpttId user, String publicationId) {
    watches.get(user).stream()
        .filter(watch -> watch.subject.equals(user))
        .forEach(watch -> watch.publicationId = publicationId);
  }

  public void onCommit(Commit commit) {
    for (HomeDirectory home : commit.homes()) {
      for (StatusWatch watch : McpttId.parse(home.xui()).map(watches::get).orElse(List.of())) {
        if (watch.home != null && watch.home.xui().equals(home.xui())) {
          watch.home = home;
          watch.changed();
        }
      }
    }
  }

  @Override
  public String event() {
    return Presence.EVENT;
  }

  @Override
  public String mediaType() {
    return Presence.MEDIA_TYPE;
  }

  @Override
  public Optional<Watch> watch(Caller caller, SipRequest request, Homes homes) {
    McpttId own = caller.require(Mcptt.SERVICE_SCOPE).user().id();
    Optional<McpttId> named = McpttInfo.in(request).id(McpttInfo.Field.REQUEST_URI);
    if (named.isEmpty() && !request.to().tag().isEmpty()) {
      return Optional.empty();
    }
    McpttId subject = named.orElse(own);
    StatusWatch watch =
        new StatusWatch(caller, subject, subject.equals(own) ? null : homes.get(subject));
    SipRefusal.check(watch.denial());
    if (watch.home != null) {
      journal.record(
          watch.isOfGroup()
              ? PowerUse.of(caller.user(), "the list of affiliated members").in(subject)
              : PowerUse.over(subject, caller.user(), "the list of affiliations"));
    }
    watches.add(subject, watch);
    watches.add(own, watch);
    return Optional.of(watch);
  }

  private final class StatusWatch extends Watch {
    private final Caller caller;
    private final McpttId subject;

    /** That of the subject; null for the subscriber's own status. */
    private @Nullable HomeDirectory home;

    private String publicationId = "";
    private Object told = "";

    StatusWatch(Caller caller, McpttId subject, @Nullable HomeDirectory home) {
      this.caller = caller;
      this.subject = subject;
      this.home = home;
    }

    /** To anyone but a member, a group is like an ID that nobody has. */
    boolean isOfGroup() {
      return home != null
          && home.group()
              .flatMap(group -> account().asMemberOf(group).member(caller.user().id()))
              .isPresent();
    }

    private User account() {
      return bindings.of(caller).map(Binding::account).orElse(caller.user());
    }

    Optional<Denial> denial() {
      if (home == null) {
        return Optional.empty();
      }
      Binding client = bindings.of(caller).orElse(null);
      if (client == null) {
        return Optional.of(Warning.NOT_ALLOWED.because("only an authorised client watches others"));
      }
      if (!isOfGroup()) {
        return client
            .powers()
            .use(
                ProfileCatalogue.ALLOW_REQUEST_AFFILIATED_GROUPS,
                Warning.NOT_ALLOWED,
                home.organization());
      }
      Group group = account().asMemberOf(home.group().orElseThrow());
      Parameter<Boolean> right = GroupCatalogue.ALLOW_GETTING_AFFILIATION_LIST;
      return client
          .policy(group)
          .affiliate()
          .or(
              () ->
                  group.allows(client.user(), right)
                      ? Optional.empty()
                      : Optional.of(
                          Warning.NOT_ALLOWED.by(right, "members cannot list who is affiliated")));
    }

    @Override
    protected Optional<Body> report(boolean full) {
      denial()
          .ifPresent(
              denial -> {
                throw Refusal.forbidden(denial.cause());
              });
      if (isOfGroup()) {
        GroupPresence now =
            new GroupPresence(
                subject,
                affiliations.of(subject).stream()
                    .filter(Binding::isConnected)
                    .collect(
                        Collectors.groupingBy(
                            Binding::user,
                            LinkedHashMap::new,
                            Collectors.mapping(Binding::clientId, Collectors.toList()))));
        return isNews(now) || full ? Optional.of(now.toBody()) : Optional.empty();
      }
      List<Binding> clients = home == null ? bindings.of(subject) : bindings.connected(subject);
      Presence now =
          new Presence(subject, clients.stream().map(Binding::status).toList(), publicationId);
      boolean news = isNews(now.clients()) || full || !publicationId.isEmpty();
      publicationId = "";
      return news ? Optional.of(now.toBody(/* withStatus= */ true)) : Optional.empty();
    }

    private boolean isNews(Object state) {
      Object before = told;
      told = state;
      return !state.equals(before);
    }

    @Override
    protected void release() {
      watches.remove(subject, this);
      watches.remove(caller.user().id(), this);
    }
  }
}
