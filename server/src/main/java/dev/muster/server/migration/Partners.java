package dev.muster.server.migration;

import dev.muster.core.Words;
import dev.muster.server.base.Json;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.PartnerToken;
import dev.muster.server.store.Store;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;

/**
 * The link to each configured partner. They change only after a commit, and before the next write.
 */
final class Partners {
  static final String TOPIC = "partners";

  private final Link.Plant plant;
  private final Map<String, Link> links = new ConcurrentSkipListMap<>();

  Partners(Store store, Link.Plant plant) {
    this.plant = plant;
    follow(store.read(tables -> tables.partners().all()));
    store.onElsewhere(
        TOPIC,
        (tables, domains) -> {
          Map<String, byte[]> stored = tables.partners().all();
          return () -> follow(stored);
        });
  }

  private void follow(Map<String, byte[]> stored) {
    stored.forEach(
        (domain, json) -> put(Partner.of(domain, Json.readObject(json), plant.addresses())));
    for (Link link : all()) {
      if (!stored.containsKey(link.domain())) {
        remove(link);
        link.stop();
      }
    }
  }

  /** By domain. */
  Collection<Link> all() {
    return links.values();
  }

  Optional<Link> find(String domain) {
    return Optional.ofNullable(links.get(domain.toLowerCase(Locale.ROOT)));
  }

  /** Refuses with 404. */
  Link named(String domain) {
    return find(domain).orElseThrow(() -> Refusal.notFound(noPartner(domain)));
  }

  /** Refuses with 403, in a way that tells a former partner that its visits have ended. */
  Link senderOf(PartnerToken token) {
    return find(token.system())
        .orElseThrow(
            () -> new Refusal(403, noPartner(token.system()), Map.of(Link.UNKNOWN_HEADER, "true")));
  }

  /** Its settings now, unless it was removed while a request was under way. */
  Partner current(Link link) {
    return find(link.domain())
        .filter(link::equals)
        .orElseThrow(() -> Refusal.forbidden(noPartner(link.domain())))
        .partner();
  }

  private String noPartner(String domain) {
    return Words.quote(domain) + " is not a partner of " + plant.addresses().domain();
  }

  void put(Partner partner) {
    find(partner.domain())
        .ifPresentOrElse(
            link -> link.follow(partner),
            () -> links.put(partner.domain(), new Link(plant, partner)));
  }

  void remove(Link link) {
    links.remove(link.domain());
  }
}
