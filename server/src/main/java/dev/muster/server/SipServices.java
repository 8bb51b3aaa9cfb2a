package dev.muster.server;

import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.server.base.Addresses;
import dev.muster.server.calls.Calls;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.configuration.XcapDiffPackage;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.media.MediaPlane;
import dev.muster.server.presence.AffiliationService;
import dev.muster.server.presence.Affiliations;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.ServiceAuthorisation;
import dev.muster.server.presence.SettingsPackage;
import dev.muster.server.sip.HomeLoader;
import dev.muster.server.sip.SipDispatcher;
import dev.muster.server.sip.Subscriptions;
import dev.muster.server.sip.Trust;
import dev.muster.server.store.Store;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.Executor;

/** Wires the services that run on the SIP loop. */
final class SipServices {
  private final Settings settings;
  private final Loop loop;
  private final HomeLoader loader;
  private final MeterRegistry meters;
  private final Trust trust;
  private final SipDispatcher dispatcher;
  private final SipEndpoint endpoint;
  private final Bindings bindings;
  private Runnable onStop = () -> {};

  SipServices(
      Settings settings,
      Loop loop,
      Executor lookups,
      Store store,
      String publicHost,
      MeterRegistry meters) {
    this.settings = settings;
    this.loop = loop;
    this.loader = new HomeLoader(store, loop, lookups);
    this.meters = meters;
    trust = new Trust(settings.network().sipCores(), settings.network().allowInsecure());
    bindings = new Bindings(loop, settings.limits(), meters);
    dispatcher = new SipDispatcher(loader, trust, bindings::hasAny, meters);
    endpoint = new SipEndpoint(loop, publicHost, dispatcher);
  }

  SipSockets sockets() {
    return new SipSockets(loop, endpoint, settings.limits().sipMessageBytes());
  }

  Bindings bindings() {
    return bindings;
  }

  /** Until this, every request gets 503. */
  void start(
      Authenticator authenticator, Resolver resolver, Addresses addresses, MediaPlane media) {
    ServiceAuthorisation authorisation =
        new ServiceAuthorisation(bindings, authenticator, trust, loop);
    Subscriptions subscriptions =
        new Subscriptions(endpoint, loop, authorisation::identify, settings.limits(), meters);
    XcapDiffPackage documents = new XcapDiffPackage(resolver, addresses);
    subscriptions.offer(documents);
    // In this order, a client hears of its profile, then of its groups, and then is invited.
    subscriptions.offer(new SettingsPackage(bindings));
    Affiliations affiliations = new Affiliations(bindings, loader);
    AffiliationService affiliation = new AffiliationService(bindings, affiliations);
    subscriptions.offer(affiliation);
    Calls calls =
        new Calls(loop, endpoint, media, addresses, bindings, affiliations, resolver, meters);
    loader
        .store()
        .onCommit(
            commit -> {
              loop.run(
                  () -> {
                    subscriptions.onCommit(commit);
                    affiliations.onCommit(commit, () -> bindings.onCommit(commit));
                    documents.onCommit(commit);
                  });
              media.settle();
            });
    loop.run(
        () -> {
          dispatcher.on("REGISTER", authorisation::onRegister);
          dispatcher.on(
              "PUBLISH",
              incoming -> {
                if (incoming.request().event().is(Presence.EVENT)) {
                  affiliation.onPublish(incoming);
                } else {
                  authorisation.onPublish(incoming);
                }
              });
          dispatcher.on("SUBSCRIBE", subscriptions::onSubscribe);
          dispatcher.on("INVITE", calls::onInvite);
          dispatcher.whenClosed(subscriptions::onClosed);
          dispatcher.whenClosed(bindings::onClosed);
          dispatcher.whenCoreIsHeard(subscriptions::onCoreFlow);
          dispatcher.whenCoreIsHeard(bindings::onCoreFlow);
          dispatcher.setOpen(true);
        });
    onStop =
        () -> {
          calls.endAll("the server is stopping");
          subscriptions.deactivateAll();
        };
  }

  void stop() {
    loop.run(
        () -> {
          dispatcher.setOpen(false);
          onStop.run();
        });
  }
}
