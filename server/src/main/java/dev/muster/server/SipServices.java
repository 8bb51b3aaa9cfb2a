package dev.muster.server;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Condition;
import dev.muster.core.Index;
import dev.muster.core.McService;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.net.Flow;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.server.audience.Audiences;
import dev.muster.server.audience.Composites;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Overload;
import dev.muster.server.calls.Calls;
import dev.muster.server.cluster.CallServer;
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
import dev.muster.server.identity.Authenticator;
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
import dev.muster.server.presence.BindingCheckpoints;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.Briefings;
import dev.muster.server.presence.Disabling;
import dev.muster.server.presence.Messenger;
import dev.muster.server.presence.Provisions;
import dev.muster.server.presence.ServiceAuthorisation;
import dev.muster.server.presence.SettingsPackage;
import dev.muster.server.sip.HomeLoader;
import dev.muster.server.sip.Incoming;
import dev.muster.server.sip.Orphans;
import dev.muster.server.sip.SipDispatcher;
import dev.muster.server.sip.Subscriptions;
import dev.muster.server.sip.Trust;
import dev.muster.server.store.Checkpoints;
import dev.muster.server.store.Commit;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Kept;
import dev.muster.server.store.KeptState;
import dev.muster.server.trace.Traces;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Wires the services that run on the SIP loop. */
final class SipServices implements CallServer {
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
  private final Checkpoints checkpoints;
  private final KeptState kept;
  private final Orphans orphans;
  private final BindingCheckpoints clients;
  private @Nullable Started started;
  private Takeover takeover;

  /** What a change of control needs of the services. */
  private record Started(
      Authenticator authenticator,
      Subscriptions subscriptions,
      Briefings briefings,
      Composites composites,
      Emergencies emergencies,
      Calls calls) {
    Stream<Briefings.Notice> standing() {
      return Stream.concat(composites.all().stream(), emergencies.notices());
    }
  }

  SipServices(
      Settings settings,
      Loop loop,
      HomeLoader loader,
      Journal journal,
      Checkpoints checkpoints,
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
    affiliations.onChange(new Provisions(loader)::stock);
    dispatcher =
        new SipDispatcher(
            loader,
            trust,
            origin -> services.values().stream().anyMatch(one -> one.hasAny(origin)),
            overload,
            meters);
    endpoint = new SipEndpoint(loop, publicHost, dispatcher);
    this.checkpoints = checkpoints;
    kept = new KeptState(loader.store(), journal, checkpoints, loop);
    clients = new BindingCheckpoints(services, affiliations, checkpoints, loop, clock);
    orphans = new Orphans(endpoint, checkpoints);
    orphans.record();
    takeover = new Takeover(loop, loader);
  }

  @Override
  public Flow.Listener endpoint() {
    return endpoint;
  }

  Traces traces() {
    return new Traces(endpoint, services.values(), loop, clock);
  }

  Bindings bindings() {
    return bindings;
  }

  Map<McService, Bindings> services() {
    return services;
  }

  /** Every request gets 503 until {@link #assume}. */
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
                    bound, api.authenticator(), trust, journal, resolver::defaultProfile)));
    Function<Incoming, ServiceAuthorisation> authorisation =
        incoming -> requireNonNull(authorisations.get(incoming.service()));
    Subscriptions subscriptions =
        new Subscriptions(
            endpoint,
            loop,
            incoming -> authorisation.apply(incoming).identify(incoming),
            checkpoints,
            clock,
            settings.limits(),
            meters);
    XcapDiffPackage documents = new XcapDiffPackage(resolver, addresses);

    subscriptions.offer(new SettingsPackage(services));
    // In this order, a client hears of its groups, then of what stands in them, and then is
    // invited.
    AffiliationPackage status = new AffiliationPackage(bindings, affiliations, journal, loop);
    subscriptions.offer(status);
    Messenger messenger = new Messenger(endpoint, addresses);
    Briefings briefings = new Briefings(messenger, loop, affiliations, checkpoints);
    Composites composites = new Composites(kept);
    Audiences audiences = new Audiences(bindings, affiliations, composites, briefings);
    Conditions conditions = new Conditions(affiliations, audiences, briefings, kept, loop, clock);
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
            bindings, affiliations, audiences, conditions, briefings, journal, kept, clock, meters);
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
        });
    started =
        new Started(api.authenticator(), subscriptions, briefings, composites, emergencies, calls);
    return new Attendance(loop, services.values(), emergencies, calls);
  }

  @Override
  public CompletableFuture<?> assume(
      Map<Checkpoints.Kind, Map<String, Supplier<Checkpoints.Checkpoint>>> left) {
    Function<Checkpoints.Kind, Map<String, Supplier<Checkpoints.Checkpoint>>> of =
        kind -> left.getOrDefault(kind, Map.of());
    Started parts = requireNonNull(started);
    Homes homes = loader.cached();
    Index<String, Kept> stored =
        kept.recover(
            of.apply(Checkpoints.Kind.STATE).values().stream().map(Supplier::get).toList());
    CompletableFuture<Boolean> serving = new CompletableFuture<>();
    loop.run(
        () -> {
          load(stored);
          takeover =
              new Takeover(loop, loader)
                  .thenEach(
                      of.apply(Checkpoints.Kind.STATE),
                      (id, one) -> checkpoints.remove(Checkpoints.Kind.STATE, id))
                  .thenEach(
                      of.apply(Checkpoints.Kind.BINDING),
                      (id, one) -> clients.resume(id, one, parts.authenticator(), homes))
                  .thenEach(
                      of.apply(Checkpoints.Kind.BRIEFING),
                      (id, one) -> parts.briefings().resume(id, one, bindings, parts.standing()))
                  .thenEach(of.apply(Checkpoints.Kind.CALL), orphans::hangUp)
                  .then(() -> dispatcher.setOpen(true))
                  .then(() -> serving.complete(true))
                  // The calls that were cut come back first.
                  .thenPause(Duration.ofSeconds(1))
                  .thenEach(
                      of.apply(Checkpoints.Kind.SUBSCRIPTION),
                      (id, one) ->
                          parts.subscriptions().resume(id, one, parts.authenticator(), homes));
          takeover.run();
        });
    return serving;
  }

  private void load(Index<String, Kept> stored) {
    requireNonNull(started).composites().load(stored);
    started.emergencies().load(stored);
  }

  @Override
  public void relinquish() {
    takeover.cancel();
    stop(flow -> true);
    services
        .values()
        .forEach(
            bound ->
                bound.all().forEach(client -> bound.remove(client, "another node controls calls")));
    load(new Index<>());
    kept.disown();
  }

  /** Ends all calls, and the subscriptions on those flows. On the loop. */
  void stop(Predicate<Flow> leaving) {
    dispatcher.setOpen(false);
    requireNonNull(started).calls().endAll("the server is stopping");
    started.subscriptions().deactivate(leaving);
  }
}
