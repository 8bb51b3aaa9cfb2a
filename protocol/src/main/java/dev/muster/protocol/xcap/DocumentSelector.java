package dev.muster.protocol.xcap;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.core.document.DocumentKind;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A document below the XCAP root (RFC 4825 6.2), decoded and in canonical spelling.
 *
 * @param xui the user or UE whose directory it is in, or {@link #GLOBAL}
 * @param name its path in that directory; empty or ending in a slash for a collection
 */
public record DocumentSelector(String auid, String xui, String name) {
  public static final String GLOBAL = "";

  private static final String BY_GROUP_ID = "byGroupID/";
  private static final String MIGRATION = "migration/";
  private static final Pattern PROFILE_NAME =
      Pattern.compile("mc(?:ptt|video|data)-user-profile-(0|[1-9]\\d{0,2})\\.xml");

  public static DocumentSelector profile(McpttId user, int index) {
    return profile(McService.MCPTT, user, index);
  }

  public static DocumentSelector profile(McService service, McpttId user, int index) {
    return new DocumentSelector(
        DocumentKind.profileOf(service).auid(),
        user.toString(),
        service.key() + "-user-profile-" + index + ".xml");
  }

  /** Ours: where the primary system keeps this profile as a partner has modified it. */
  public DocumentSelector modifiedBy(String partner) {
    return named(MIGRATION + partner + "/" + name);
  }

  /** Whether it is such a profile, which is none of the user's own. */
  public boolean isMigrated() {
    return name.startsWith(MIGRATION)
        && DocumentKind.withAuid(auid).filter(DocumentKind::isProfile).isPresent();
  }

  /** Where a group is read and subscribed to (TS 24.481 7.2.10). */
  public static DocumentSelector group(McpttId id) {
    return new DocumentSelector(DocumentKind.GROUP.auid(), GLOBAL, BY_GROUP_ID + id);
  }

  /** The group, if this is such an address. */
  public Optional<McpttId> groupId() {
    return isGlobal() && auid.equals(DocumentKind.GROUP.auid()) && name.startsWith(BY_GROUP_ID)
        ? McpttId.parse(name.substring(BY_GROUP_ID.length()))
        : Optional.empty();
  }

  /** The key under which it is stored and cached. Each group has its own, like a user. */
  public String home() {
    return isGlobal() ? groupId().map(McpttId::toString).orElse(GLOBAL) : xui;
  }

  /** The collection of all of a user's profiles. */
  public static DocumentSelector profiles(McpttId user) {
    return new DocumentSelector(DocumentKind.USER_PROFILE.auid(), user.toString(), "");
  }

  public DocumentSelector named(String newName) {
    return new DocumentSelector(auid, xui, newName);
  }

  /** MCPTT, unless it is another service's document. */
  public McService service() {
    return DocumentKind.withAuid(auid).map(DocumentKind::service).orElse(McService.MCPTT);
  }

  public boolean isGlobal() {
    return xui.equals(GLOBAL);
  }

  public boolean isCollection() {
    return name.isEmpty() || name.endsWith("/");
  }

  /** The organisation whose folder of the global tree it is in (TS 24.484 8.4.2.8). */
  public Optional<String> organization() {
    int slash = name.lastIndexOf('/');
    return isGlobal() && slash > 0 && auid.equals(DocumentKind.SERVICE.auid())
        ? Optional.of(name.substring(0, slash))
        : Optional.empty();
  }

  /** The index in a name of the standard form. */
  public OptionalInt profileIndex() {
    Matcher matcher = PROFILE_NAME.matcher(name);
    return matcher.matches()
        ? OptionalInt.of(Integer.parseInt(matcher.group(1)))
        : OptionalInt.empty();
  }

  /** The path relative to the XCAP root. */
  @Override
  public String toString() {
    String directory = isGlobal() ? "/global/" : "/users/" + Percent.encodeSegment(xui) + "/";
    // As a step of its own, ~~ would begin a node selector, however it is encoded.
    return auid
        + directory
        + Percent.encode(name, ("/" + name + "/").contains("/~~/") ? ":@+" : ":@+/");
  }
}
