package dev.muster.protocol.xcap;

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

  private static final Pattern PROFILE_NAME =
      Pattern.compile("mcptt-user-profile-(0|[1-9]\\d{0,2})\\.xml");

  public static DocumentSelector profile(McpttId user, int index) {
    return profiles(user).named("mcptt-user-profile-" + index + ".xml");
  }

  /** The collection of all of a user's profiles. */
  public static DocumentSelector profiles(McpttId user) {
    return new DocumentSelector(DocumentKind.USER_PROFILE.auid(), user.toString(), "");
  }

  public DocumentSelector named(String newName) {
    return new DocumentSelector(auid, xui, newName);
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
    return isGlobal() && slash > 0 ? Optional.of(name.substring(0, slash)) : Optional.empty();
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
    return auid + directory + Percent.encode(name, ":@+/");
  }
}
