package dev.muster.server;

import dev.muster.protocol.net.Loop;
import dev.muster.server.admin.Accounts;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.admin.BundleRoutes;
import dev.muster.server.admin.CallExplanations;
import dev.muster.server.admin.ClientRoutes;
import dev.muster.server.admin.GroupRoutes;
import dev.muster.server.admin.ProfilePartRoutes;
import dev.muster.server.admin.ProfileRoutes;
import dev.muster.server.admin.ServiceRoutes;
import dev.muster.server.admin.TemplateRoutes;
import dev.muster.server.admin.UserRoutes;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Limits;
import dev.muster.server.configuration.Defaults;
import dev.muster.server.configuration.Documents;
import dev.muster.server.configuration.Fetches;
import dev.muster.server.configuration.Resolver;
import dev.muster.server.fleet.DeliveryRoutes;
import dev.muster.server.fleet.DirectoryRoutes;
import dev.muster.server.fleet.OverviewRoutes;
import dev.muster.server.fleet.Selection;
import dev.muster.server.history.HistoryRoutes;
import dev.muster.server.history.RollbackRoutes;
import dev.muster.server.identity.Bundles;
import dev.muster.server.identity.SigningKeys;
import dev.muster.server.migration.Attendance;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Store;
import dev.muster.server.trace.TraceRoutes;
import java.time.Clock;

/** Wires the routes under {@code /api/v1}, other than those of migration. */
record Administration(
    AdminApi api, Store store, Journal journal, Addresses addresses, Limits limits, Clock clock) {
  /** Users, their profiles, groups, templates and the history. */
  void mountRecords(
      Accounts accounts,
      Documents documents,
      Resolver resolver,
      Defaults defaults,
      SigningKeys keys) {
    new UserRoutes(api, store, accounts, limits).mount();
    new ProfileRoutes(api, store, documents, defaults).mount();
    new ProfilePartRoutes(api, store, addresses, limits).mount();
    new TemplateRoutes(api, store, limits).mount();
    new BundleRoutes(api, store, resolver, new Bundles(keys)).mount();
    new GroupRoutes(api, store, documents, addresses).mount();
    new ServiceRoutes(api, store, resolver, documents).mount();
    new HistoryRoutes(api, store, journal, defaults, addresses).mount();
    new RollbackRoutes(api, store, documents, accounts, limits).mount();
  }

  /** What asks the call server. */
  void mountLive(SipServices sip, Attendance live, Selection selection, Fetches fetches) {
    Loop loop = live.loop();
    AdminApi api = this.api.inControl();
    new ClientRoutes(api, store, journal, loop, sip.services()).mount();
    new TraceRoutes(api, store, loop, sip.traces()).mount();
    new CallExplanations(api, store, addresses, loop, sip.bindings()).mount();
    new DirectoryRoutes(api, store, journal, selection, loop, sip.bindings()).mount();
    new DeliveryRoutes(api, store, journal, fetches, addresses, loop, sip.bindings(), clock)
        .mount();
    new OverviewRoutes(
            api, store, selection, loop, sip.bindings(), live.calls(), live.emergencies())
        .mount();
  }
}
