package dev.muster.server.identity;

import static java.util.stream.Collectors.joining;

import dev.muster.core.McService;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.store.Role;
import dev.muster.server.store.User;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The scopes of TS 33.180 B.4.2.2, and Muster's own for administration. */
public final class Scopes {
  public static final String OPENID = "openid";
  public static final String ADMIN = "muster:admin";

  /** With a client ID after it, marks the credential of an enrolled device. No login grants it. */
  static final String DEVICE = "muster:device:";

  /** Marks the tokens of the browser gateway's clients. No login grants it. */
  static final String GATEWAY = "muster:gateway";

  /** Release 13 names, which mean the same as today's. */
  private static final Map<String, String> OLDER =
      Map.of(
          "3gpp:mcptt:ptt_server", Mcptt.SERVICE_SCOPE,
          "3gpp:mcptt:config_management_server", Mcptt.CONFIGURATION_SCOPE,
          "3gpp:mcptt:group_management_server", Mcptt.GROUP_SCOPE,
          "3gpp:mcptt:key_management_server", Mcptt.KEY_SCOPE);

  static final List<String> SUPPORTED = supported();

  private Scopes() {}

  private static List<String> supported() {
    List<String> all = new ArrayList<>(List.of(OPENID, ADMIN));
    Stream.of(McService.values()).forEach(service -> all.addAll(service.scopes()));
    all.add("3gpp:mc:location_management_service");
    all.addAll(new TreeSet<>(OLDER.keySet()));
    return List.copyOf(all);
  }

  static List<String> parse(String scope) {
    return Arrays.stream(scope.split(" ", -1)).filter(one -> !one.isEmpty()).distinct().toList();
  }

  /** What the user gets of what was asked. Unknown scopes are left out (OIDC Core 3.1.2.1). */
  static String grant(String requested, User user) {
    return parse(requested).stream()
        .filter(SUPPORTED::contains)
        .filter(scope -> !scope.equals(ADMIN) || user.role() != Role.USER)
        .collect(joining(" "));
  }

  /** A visitor gets only the scopes of the services that they came for. */
  static String grant(String requested, List<McService> services) {
    return parse(requested).stream()
        .filter(
            scope ->
                scope.equals(OPENID)
                    || services.stream()
                        .anyMatch(
                            service -> service.scopes().contains(OLDER.getOrDefault(scope, scope))))
        .collect(joining(" "));
  }

  static Optional<String> deviceIn(Collection<String> scopes) {
    return scopes.stream().filter(scope -> scope.startsWith(DEVICE)).findFirst();
  }

  /** The scopes under today's names. */
  static Set<String> meaning(String scope) {
    return parse(scope).stream()
        .map(one -> OLDER.getOrDefault(one, one))
        .collect(Collectors.toUnmodifiableSet());
  }
}
