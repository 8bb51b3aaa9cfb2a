package dev.muster.server.emergency;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import dev.muster.protocol.mcptt.LocationInfo;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.server.base.Json;
import dev.muster.server.presence.Binding;
import dev.muster.server.presence.Briefings;
import dev.muster.server.presence.Messenger;
import dev.muster.server.store.Kept;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An open emergency alert.
 *
 * @param target a group, or else a user
 * @param organization that of the user's account, which decides whose powers reach the alert
 * @param ofVisitor such an alert outlasts the visit, and is in reach of every organisation
 * @param shownOrganization that of the active profile
 */
public record Alert(
    McpttId user,
    McpttId target,
    boolean toGroup,
    String organization,
    boolean ofVisitor,
    String shownOrganization,
    @Nullable Coordinate location,
    Instant raised)
    implements Briefings.Notice {

  static Alert of(Kept kept) {
    return new Alert(
        kept.id("user"),
        kept.id("target"),
        kept.flag("toGroup"),
        kept.text("organization"),
        kept.flag("ofVisitor"),
        kept.text("shownOrganization"),
        kept.optional("location").map(Coordinate::of).orElse(null),
        Instant.parse(kept.text("raised")));
  }

  Map<String, @Nullable Object> toJson() {
    return Json.object(
        "user",
        user.toString(),
        "target",
        target.toString(),
        "toGroup",
        toGroup,
        "organization",
        organization,
        "ofVisitor",
        ofVisitor,
        "shownOrganization",
        shownOrganization,
        "location",
        location == null ? null : location.toString(),
        "raised",
        raised.toString());
  }

  /** A user has one alert for each target. */
  @Override
  public String subject() {
    return user + " " + target;
  }

  @Override
  public Messenger.Letter opening(Binding client) {
    McpttInfo info =
        about(client, true)
            .with(McpttInfo.Field.CALLING_USER, user)
            .with(McpttInfo.Field.ORGANIZATION, shownOrganization)
            .with(McpttInfo.Field.TIME_OF_REQUEST, raised);
    return location == null
        ? Messenger.Letter.of(info)
        : Messenger.Letter.of(info, LocationInfo.report(location, true));
  }

  @Override
  public Messenger.Letter closing(Binding client, @Nullable McpttId by) {
    McpttInfo info =
        about(client, false).with(McpttInfo.Field.CALLING_USER, requireNonNullElse(by, user));
    return Messenger.Letter.of(
        by == null || by.equals(user) ? info : info.with(McpttInfo.Field.ORIGINATED_BY, user));
  }

  /** To the user's own clients it is the receipt of 12.1.3.1. */
  private McpttInfo about(Binding client, boolean open) {
    McpttInfo info =
        McpttInfo.EMPTY
            .with(McpttInfo.Field.ALERT, open)
            .with(toGroup ? McpttInfo.Field.CALLING_GROUP : McpttInfo.Field.CALLED_PARTY, target);
    return client.user().equals(user)
        ? info.with(McpttInfo.Field.ALERT_RECEIVED, true)
            .with(McpttInfo.Field.CLIENT_ID, client.clientId())
        : info;
  }
}
