package dev.muster.server.keys;

import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.protocol.keys.KmsCertificate;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.mcptt.XcapDiff;
import dev.muster.protocol.sip.Body;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.Watch;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.User;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One subscription to the keys of some groups. */
final class KeyWatch extends Watch {
  final McpttId user;

  /** Empty for a user of this system's KMS. */
  final Optional<KmsCertificate> ownKms;

  final List<Delivery> deliveries = new ArrayList<>();

  private final GroupKeyServer owner;
  private final Caller subscriber;
  private final Set<String> held;
  private @Nullable User account;

  KeyWatch(
      GroupKeyServer owner, Caller subscriber, Optional<KmsCertificate> ownKms, Set<String> held) {
    this.owner = owner;
    this.subscriber = subscriber;
    this.user = subscriber.user().id();
    this.account = subscriber.user();
    this.ownKms = ownKms;
    this.held = held;
  }

  /** An administrator is no member, and gets no key. */
  boolean isEntitledTo(Group group) {
    return account != null
        && account.status() == ServiceStatus.ENABLED
        && account.asMemberOf(group).member(user).isPresent()
        && !(subscriber.isGateway() && group.get(GroupCatalogue.FORBID_GATEWAY));
  }

  /**
   * Whether the subscriber said that it has the key. That counts once, since a client drops the
   * keys of a group that it leaves.
   */
  boolean claims(TrafficKey key) {
    return held.remove(key.name());
  }

  void follow(HomeDirectory home) {
    account = subscriber.in(xui -> home).map(Caller::user).orElse(null);
    deliveries.forEach(Delivery::review);
  }

  @Override
  protected Optional<Body> report(boolean full) {
    List<XcapDiff.Change> changes =
        deliveries.stream().flatMap(delivery -> delivery.report(full).stream()).toList();
    return changes.isEmpty() && !full
        ? Optional.empty()
        : Optional.of(new XcapDiff(owner.xcapRoot(), changes).toBody());
  }

  @Override
  protected void release() {
    owner.release(this);
  }
}
