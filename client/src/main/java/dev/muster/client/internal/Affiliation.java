package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.Presence;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipMessage;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.protocol.sip.SipResponse;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** This client's affiliations and selected group, as the server has them (TS 24.379 9.2.1). */
final class Affiliation {
  private final Connection connection;
  private final SipSession sip;

  /** Written on the loop, in the order of the notifications. */
  private volatile Presence.Client status;

  Affiliation(Connection connection) {
    this.connection = connection;
    this.sip = connection.sip();
    this.status = none();
  }

  private Presence.Client none() {
    return new Presence.Client(connection.clientId(), List.of(), true, null);
  }

  Presence.Client status() {
    return status;
  }

  void watch(Runnable onChange) {
    subscribe(SipMessage.FOREVER, onChange);
  }

  /** Returns once {@link #status} is at least as new as every request that was answered. */
  void fetch() {
    subscribe(0, () -> {});
  }

  /** The status of another user, or of a group, as it is now. */
  SipRequest fetch(McpttId subject) {
    CompletableFuture<SipRequest> status = new CompletableFuture<>();
    sip.subscribe(subscription().with(about(subject)), 0, status::complete);
    return status.join();
  }

  /** The same, now and after each change, for as long as the server permits. */
  SipSession.Subscription watch(McpttId subject, Consumer<SipRequest> onNotify) {
    return sip.subscribe(
        subscription().with(about(subject)), SipMessage.FOREVER, /* lasting= */ false, onNotify);
  }

  private Body about(McpttId subject) {
    return connection.identity().with(McpttInfo.Field.REQUEST_URI, subject).toBody();
  }

  private SipRequest subscription() {
    return sip.request("SUBSCRIBE", connection.server())
        .with("Event", Presence.EVENT)
        .with("Accept", Presence.MEDIA_TYPE);
  }

  SipResponse publish(McpttId user, Body wanted) {
    return SipSession.succeed(
        sip.send(
            sip.request("PUBLISH", connection.server())
                .with("Event", Presence.EVENT)
                .with("Expires", SipMessage.FOREVER)
                .with(about(user), wanted)));
  }

  private void subscribe(long expires, Runnable onChange) {
    sip.subscribe(
        subscription()
            .with(expires == 0 ? connection.identity().toBody() : connection.credentials()),
        expires,
        notify -> {
          status =
              Presence.in(notify)
                  .flatMap(presence -> presence.client(connection.clientId()))
                  .orElse(none());
          onChange.run();
        });
  }

  /**
   * Asks for these groups and this selection. Returns the server's reasons for what it left out.
   */
  List<String> publish(Collection<McpttId> groups, @Nullable McpttId selected) {
    Presence.Client wanted =
        new Presence.Client(connection.clientId(), List.copyOf(groups), true, selected);
    SipResponse response =
        publish(
            connection.user(),
            new Presence(connection.user(), List.of(wanted), Secrets.randomTag()).toBody(false));
    fetch();
    return response.warnings();
  }

  /** Affiliates, and selects the group if asked. A refusal leaves both as they were. */
  void add(McpttId group, boolean select) {
    Presence.Client before = status;
    Set<McpttId> groups = new LinkedHashSet<>(before.groups());
    groups.add(group);
    List<String> warnings = publish(groups, select ? group : before.selected());
    if (!status.groups().contains(group) || (select && !group.equals(status.selected()))) {
      if (!status.groups().equals(before.groups())) {
        publish(before.groups(), before.selected());
      }
      throw refusal(warnings);
    }
  }

  void remove(McpttId group) {
    Presence.Client before = status;
    List<String> warnings =
        publish(
            before.groups().stream().filter(other -> !other.equals(group)).toList(),
            group.equals(before.selected()) ? null : before.selected());
    if (status.groups().contains(group)) {
      throw refusal(warnings);
    }
  }

  private static MusterException refusal(List<String> warnings) {
    return new MusterException(
        MusterException.Reason.REFUSED,
        String.join("; ", warnings.subList(0, Math.min(2, warnings.size()))));
  }
}
