package dev.muster.server;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Condition;
import dev.muster.core.McService;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.server.audience.Audiences;
import dev.muster.server.audience.Composites;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Overload;
import dev.muster.server.calls.Calls;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.configuration.XcapDiffPackage;
import dev.muster.server.dispatch.BroadcastGroupRoutes;
import dev.muster.server.dispatch.Exchanges;
import dev.muster.server.dispatch.Messages;
import dev.muster.server.dispatch.PresenceRoutes;
import dev.muster.server.dispatch.Regrouping;
import dev.muster.server.dispatch.RemoteAffiliation;
import dev.muster.server.dispatch.StatusRoutes;
import dev.muster.server.dispatch.UserApi;
import dev.muster.server.emergency.Conditions;
import dev.muster.server.emergency.Emergencies;
import dev.muster.server.keys.Backlog;
import dev.muster.server.keys.ClientServerKeys;
import dev.muster.server.keys.GroupKeyServer;
import dev.muster.server.keys.GroupKeyStore;
import dev.muster.server.keys.Kms;
import dev.muster.server.media.MediaPlane;
import dev.muster.server.migration.Attendance;
import dev.muster.server.presence.AffiliationPackage;
import dev.muster.server.presence.AffiliationService;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.Briefings;
import dev.muster.server.presence.Disabling;
import dev.muster.server.presence.Messenger;
import dev.muster.server.presence.ServiceAuthorisation;
import dev.muster.server.presence.SettingsPackage;
import dev.muster.server.sip.HomeLoader;
import dev.muster.server.sip.Incoming;
import dev.muster.server.sip.SipDispatcher;
import dev.muster.server.sip.Subscriptions;
import dev.muster.server.sip.Trust;
import dev.muster.server.store.Commit;
import dev.muster.server.store.Journal;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;

/** Wires the services that run on the SIP loop. */
final class SipServices {
  private final Settings settings;
  private final Loop loop;
  private final HomeLoader loader;
  private final Journal journal;
  private final Clock clock;
  private final MeterRegistry meters;
  private final Overload overload;
  private final Trust trust;
  private final SipDispatcher dispatcher;
  private final SipEndpoint endpoint;
  private final Map<McService, Bindings> services = new EnumMap<>(McService.class);
  private final Bindings bindings;
  private final Affiliations affiliations;
  private Runnable onStop = () -> {};

  SipServices(
      Settings settings,
      Loop loop,
      HomeLoader loader,
      Journal journal,
      Clock clock,
      String publicHost,
      Overload overload,
      MeterRegistry meters) {
    this.settings = settings;
    this.loop = loop;
    this.loader = loader;
    this.journal = journal;
    this.clock = clock;
    this.overload = overload;
    this.meters = meters;
    trust = new Trust(settings.network().sipCores(), settings.network().allowInsecure());
    for (McService service : McService.values()) {
      services.put(service, new Bindings(service, loop, settings.limits(), meters));
    }
    bindings = requireNonNull(services.get(McService.MCPTT));
    affiliations = new Affiliations(bindings, loader);
    dispatcher =
        new SipDispatcher(
            loader,
            trust,
            origin -> services.values().stream().anyMatch(one -> one.hasAny(origin)),
            overload,
            meters);
    endpoint = new SipEndpoint(loop, publicHost, dispatcher);
  }

  SipSockets sockets() {
    return new SipSockets(loop, endpoint, settings.limits().sipMessageBytes());
  }

  Bindings bindings() {
    return bindings;
  }

  Map<McService, Bindings> services() {
    return services;
  }

  /** Until this, every request gets 503. */
  Attendance start(
      UserApi api,
      Resolver resolver,
      MediaPlane media,
      Kms kms,
      GroupKeyStore groupKeys,
      Executor keyWorkers) {
    Addresses addresses = api.addresses();
    Map<McService, ServiceAuthorisation> authorisations = new EnumMap<>(McService.class);
    services.forEach(
        (service, bound) ->
            authorisations.put(
                service,
                new ServiceAuthorisation(
                    bound, api.authenticator(), trust, loop, journal, resolver::defaultProfile)));
    Function<Incoming, ServiceAuthorisation> authorisation =
        incoming -> requireNonNull(authorisations.get(incoming.service()));
    Subscriptions subscriptions =
        new Subscriptions(
            endpoint,
            loop,
            incoming -> authorisation.apply(incoming).identify(incoming),
            settings.limits(),
            meters);
    XcapDiffPackage documents = new XcapDiffPackage(resolver, addresses);

    subscriptions.offer(new SettingsPackage(services));
    // In this order, a client hears of its groups, then of what stands in them, and then is
    // invited.
    AffiliationPackage status = new AffiliationPackage(bindings, affiliations, journal, loop);
    subscriptions.offer(status);
    Messenger messenger = new Messenger(endpoint, addresses);
    Briefings briefings = new Briefings(messenger, loop, affiliations);
    Composites composites = new Composites(journal);
    Audiences audiences = new Audiences(bindings, affiliations, composites, briefings);
    Conditions conditions =
        new Conditions(affiliations, audiences, briefings, journal, loop, clock);
    Backlog backlog =
        new Backlog(loop, keyWorkers, group -> conditions.of(group) != Condition.NORMAL, meters);
    conditions.onChange(backlog::review);
    GroupKeyServer.Plant keying =
        new GroupKeyServer.Plant(loop, loader, kms, groupKeys, backlog, addresses, clock, meters);
    GroupKeyServer keyServer = new GroupKeyServer(keying, api.authenticator(), documents);
    subscriptions.offer(keyServer);
    ClientServerKeys clientKeys = new ClientServerKeys(keying, bindings);
    Emergencies emergencies =
        new Emergencies(
            bindings, affiliations, audiences, conditions, briefings, journal, clock, meters);
    Calls calls =
        new Calls(
            new Calls.Plant(
                loop,
                endpoint,
                media,
                addresses,
                resolver,
                journal,
                overload,
                settings.limits().calls()),
            bindings,
            affiliations,
            audiences,
            emergencies,
            meters);

    AffiliationService ownAffiliation = new AffiliationService(bindings, affiliations, status);
    RemoteAffiliation remoteAffiliation =
        new RemoteAffiliation(bindings, affiliations, status, messenger, journal);
    Regrouping regrouping = new Regrouping(composites, emergencies, addresses, journal);
    Exchanges exchanges = new Exchanges(bindings, affiliations, messenger, journal, clock);
    Messages messages =
        new Messages(bindings, affiliations, emergencies, regrouping, remoteAffiliation, exchanges);
    new PresenceRoutes(api, journal, calls::canTakePrivateCall).mount();
    new StatusRoutes(api, journal).mount();
    new BroadcastGroupRoutes(api, regrouping, journal).mount();

    Disabling disabling = new Disabling(bindings, messenger);
    List<Consumer<Commit>> followers =
        List.of(
            commit -> disabling.onCommit(commit, () -> subscriptions.onCommit(commit)),
            composites::onCommit,
            commit ->
                affiliations.onCommit(
                    commit, () -> services.values().forEach(one -> one.onCommit(commit))),
            emergencies::onCommit,
            status::onCommit,
            documents::onCommit,
            keyServer::onCommit);
    loader
        .store()
        .onCommit(
            commit -> {
              loop.run(() -> followers.forEach(follower -> follower.accept(commit)));
              media.settle();
            });
    loop.run(
        () -> {
          conditions.resume();
          dispatcher.on("REGISTER", incoming -> authorisation.apply(incoming).onRegister(incoming));
          dispatcher.on(
              "PUBLISH",
              incoming -> {
                if (ClientServerKeys.isUpload(incoming)) {
                  clientKeys.onUpload(incoming);
                } else if (!incoming.request().event().is(Presence.EVENT)) {
                  authorisation.apply(incoming).onPublish(incoming);
                  clientKeys.onAuthorised(incoming);
                } else if (remoteAffiliation.concerns(incoming)) {
                  remoteAffiliation.onPublish(incoming);
                } else {
                  ownAffiliation.onPublish(incoming);
                }
              });
          dispatcher.on("SUBSCRIBE", subscriptions::onSubscribe);
          dispatcher.on("INVITE", calls::onInvite);
          dispatcher.on("MESSAGE", messages::onMessage);
          dispatcher.whenClosed(subscriptions::onClosed);
          services.values().forEach(one -> dispatcher.whenClosed(one::onClosed));
          dispatcher.whenCoreIsHeard(subscriptions::onCoreFlow);
          services.values().forEach(one -> dispatcher.whenCoreIsHeard(one::onCoreFlow));
          dispatcher.setOpen(true);
        });
    onStop =
        () -> {
          calls.endAll("the server is stopping");
          subscriptions.deactivateAll();
        };
    return new Attendance(loop, services.values(), emergencies, calls);
  }

  void stop() {
    loop.run(
        () -> {
          dispatcher.setOpen(false);
          onStop.run();
        });
  }
}
