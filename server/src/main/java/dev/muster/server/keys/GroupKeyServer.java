package dev.muster.server.keys;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.protocol.keys.GroupKeys;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.ResourceList;
import dev.muster.protocol.net.Loop;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.base.Addresses;
import dev.muster.server.identity.Authenticator;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.EventPackage;
import dev.muster.server.sip.HomeLoader;
import dev.muster.server.sip.Watch;
import dev.muster.server.store.Commit;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The group server's subscriptions to keys (TS 24.481 6.3.13, TS 33.180 5.7), on the SIP loop. It
 * passes those to documents on.
 */
public final class GroupKeyServer implements EventPackage {
  private static final int MAX_GROUPS = 256;

  /** What it works with. */
  public record Plant(
      Loop loop,
      HomeLoader loader,
      Kms kms,
      GroupKeyStore keys,
      Backlog backlog,
      Addresses addresses,
      Clock clock,
      MeterRegistry meters) {}

  private final Plant plant;
  private final Authenticator authenticator;
  private final EventPackage documents;
  private final Map<String, KeyedGroup> groups = new HashMap<>();
  private final Index<String, KeyWatch> byUser = new Index<>();

  public GroupKeyServer(Plant plant, Authenticator authenticator, EventPackage documents) {
    this.authenticator = authenticator;
    this.plant = plant;
    this.documents = documents;
    // Within the write's turn, so that the loop sees each generation with the members that it is
    // for.
    plant
        .keys()
        .onChange(
            id ->
                plant
                    .loop()
                    .run(
                        () ->
                            Optional.ofNullable(groups.get(id.toString()))
                                .ifPresent(KeyedGroup::followKeys)));
  }

  @Override
  public String event() {
    return documents.event();
  }

  @Override
  public String mediaType() {
    return documents.mediaType();
  }

  @Override
  public Optional<Watch> watch(Caller caller, SipRequest request, Homes homes) {
    List<String> selectors = ResourceList.in(request).map(ResourceList::uris).orElse(List.of());
    if (selectors.stream().noneMatch(GroupKeys::isSelector)) {
      return documents.watch(caller, request, homes);
    }
    caller.require(Mcptt.GROUP_SCOPE);
    // An administrator's token outlives the disabling of its device.
    authenticator.checkService(caller);
    Map<String, String> byGroup = new LinkedHashMap<>();
    selectors.forEach(
        selector ->
            byGroup.put(
                GroupKeys.groupOf(selector)
                    .orElseThrow(
                        () ->
                            new SipRefusal(
                                400,
                                "a subscription to keys lists only the keys of groups, unlike "
                                    + Words.quote(selector)))
                    .toString(),
                selector));
    if (byGroup.size() > MAX_GROUPS) {
      throw new SipRefusal(400, "the list must have at most " + MAX_GROUPS + " entries");
    }
    List<HomeDirectory> found = homes.getAll(byGroup.keySet());
    KeyWatch watch =
        new KeyWatch(
            this,
            caller,
            plant.kms().broughtBy(homes.get(caller.user().id()), request),
            new HashSet<>(request.headers().list(GroupKeys.HELD_HEADER)));
    byUser.add(watch.user.toString(), watch);
    for (HomeDirectory home : found) {
      KeyedGroup group = groups.get(home.xui());
      if (group == null) {
        group = new KeyedGroup(plant, McpttId.of(home.xui()));
        groups.put(home.xui(), group);
        group.follow(home);
      }
      Delivery delivery =
          new Delivery(plant, watch, group, requireNonNull(byGroup.get(home.xui())));
      group.deliveries.add(delivery);
      watch.deliveries.add(delivery);
    }
    watch.deliveries.forEach(Delivery::review);
    return Optional.of(watch);
  }

  String xcapRoot() {
    return plant.addresses().xcapRoot();
  }

  void release(KeyWatch watch) {
    byUser.remove(watch.user.toString(), watch);
    for (Delivery delivery : watch.deliveries) {
      delivery.end();
      if (delivery.group.deliveries.isEmpty()) {
        groups.remove(delivery.group.id.toString());
      }
    }
  }

  public void onCommit(Commit commit) {
    for (HomeDirectory home : commit.homes()) {
      byUser.get(home.xui()).forEach(watch -> watch.follow(home));
      Optional.ofNullable(groups.get(home.xui())).ifPresent(group -> group.follow(home));
    }
  }
}
