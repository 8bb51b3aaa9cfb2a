package dev.muster.server;

import dev.muster.protocol.net.Loop;
import dev.muster.protocol.net.SipSockets;
import dev.muster.protocol.sip.SipEndpoint;
import dev.muster.server.base.Addresses;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.configuration.XcapDiffPackage;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.presence.Bindings;
import dev.muster.server.presence.ServiceAuthorisation;
import dev.muster.server.presence.SettingsPackage;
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
  private final Store store;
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
    this.store = store;
    this.meters = meters;
    trust = new Trust(settings.network().sipCores(), settings.network().allowInsecure());
    dispatcher = new SipDispatcher(loop, lookups, store, trust, meters);
    endpoint = new SipEndpoint(loop, publicHost, dispatcher);
    bindings = new Bindings(loop, settings.limits(), meters);
  }

  SipSockets sockets() {
    return new SipSockets(loop, endpoint, settings.limits().sipMessageBytes());
  }

  Bindings bindings() {
    return bindings;
  }

  /** Until this, every request gets 503. */
  void start(Authenticator authenticator, Resolver resolver, Addresses addresses) {
    ServiceAuthorisation authorisation =
        new ServiceAuthorisation(bindings, authenticator, trust, loop);
    Subscriptions subscriptions =
        new Subscriptions(endpoint, loop, authorisation::identify, settings.limits(), meters);
    XcapDiffPackage documents = new XcapDiffPackage(resolver, addresses);
    subscriptions.offer(documents);
    subscriptions.offer(new SettingsPackage(bindings));
    store.onCommit(
        commit ->
            loop.run(
                () -> {
                  subscriptions.onCommit(commit);
                  bindings.onCommit(commit);
                  documents.onCommit(commit);
                }));
    loop.run(
        () -> {
          dispatcher.on("REGISTER", authorisation::onRegister);
          dispatcher.on("PUBLISH", authorisation::onPublish);
          dispatcher.on("SUBSCRIBE", subscriptions::onSubscribe);
          dispatcher.whenClosed(subscriptions::onClosed);
          dispatcher.whenClosed(bindings::onClosed);
          dispatcher.setOpen(true);
        });
    onStop = subscriptions::deactivateAll;
  }

  void stop() {
    loop.run(
        () -> {
          dispatcher.setOpen(false);
          onStop.run();
        });
  }
}
