package dev.muster.server.migration;

import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Limits;
import dev.muster.server.http.Endpoints;
import dev.muster.server.http.Forwarder;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Federation;
import dev.muster.server.identity.SigningKeys;
import dev.muster.server.identity.Tokens;
import dev.muster.server.store.Store;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import java.time.Clock;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Wires migration, for this system as a primary one and as a partner. */
public final class MigrationServer implements AutoCloseable {
  private static final Duration TICK = Duration.ofSeconds(1);

  private final Addresses addresses;
  private final SigningKeys keys;
  private final Clock clock;
  private final int maxBytes;
  private final Attendance attendance;
  private final Partners partners;
  private final Visitors visitors;
  private final Departures departures;
  private final Arrivals arrivals;
  private final Stays stays;
  private final Courier courier;

  public MigrationServer(
      Vertx vertx,
      Store store,
      SigningKeys keys,
      Addresses addresses,
      Attendance attendance,
      BooleanSupplier inControl,
      Limits limits,
      Clock clock) {
    this.addresses = addresses;
    this.keys = keys;
    this.clock = clock;
    this.attendance = attendance;
    // A profile grows as a JSON string.
    maxBytes = (int) Math.min(Integer.MAX_VALUE, 2L * limits.documentBytes() + (256 << 10));
    partners =
        new Partners(
            store,
            new Link.Plant(vertx, new Tokens(keys, addresses, clock), addresses, clock, maxBytes));
    Visits visits = new Visits();
    visitors = new Visitors(store, partners, visits, addresses);
    departures = new Departures(store, partners, visits, limits);
    arrivals = new Arrivals(store, partners, visits, visitors, limits);
    stays = new Stays(store, partners, visits, visitors, clock);
    courier = new Courier(departures, arrivals, stays, attendance::isInEmergency, inControl, clock);
    store.beforeCommit(
        tx -> {
          if (!partners.all().isEmpty()) {
            departures.follow(tx);
            stays.follow(tx);
          }
        });
  }

  public Federation federation() {
    return visitors;
  }

  /** The node in control answers, since it knows the clients and runs the procedures. */
  public void mount(
      Router router,
      Endpoints endpoints,
      Forwarder forwarder,
      Authenticator authenticator,
      AdminApi api) {
    new DeviceRoutes(authenticator, departures, arrivals, attendance, addresses)
        .mount(router, endpoints, forwarder);
    new PartnerRoutes(api.inControl(), departures, stays, courier, keys, addresses).mount();
    new PermitRoutes(api.inControl(), departures).mount();
    SystemRoutes system =
        new SystemRoutes(router, endpoints.upTo(maxBytes), forwarder, partners, clock);
    system.add("/offers", arrivals::onOffer);
    system.add("/acceptances", arrivals::onAcceptance);
    system.add("/refusals", arrivals::onRefusal);
    system.add("/fetches", departures::onFetch);
    system.add("/notices", courier::onNotices);
  }

  /** Takes up what was pending when the server stopped. */
  public void start() {
    attendance.loop().execute(this::tick);
  }

  private void tick() {
    attendance.loop().after(TICK, this::tick);
    courier.tick();
  }

  @Override
  public void close() {
    partners.all().forEach(Link::stop);
    partners.all().forEach(Link::awaitStop);
  }
}
