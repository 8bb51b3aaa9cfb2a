package dev.muster.protocol.mcptt;

import dev.muster.core.McService;
import dev.muster.protocol.sip.SipRequest;
import java.util.List;
import java.util.stream.Stream;

/** Fixed names of the MCPTT service. */
public final class Mcptt {
  public static final String ICSI = "urn:urn-7:3gpp-service.ims.icsi.mcptt";

  /** OAuth scopes of TS 33.180 B.4.2.2. */
  public static final String SERVICE_SCOPE = "3gpp:mc:ptt_service";

  public static final String CONFIGURATION_SCOPE = "3gpp:mc:ptt_config_management_service";
  public static final String GROUP_SCOPE = "3gpp:mc:ptt_group_management_service";
  public static final String KEY_SCOPE = "3gpp:mc:ptt_key_management_service";
  public static final String PASSWORD_ACR = "3gpp:acr:password";

  /** The two steps to another system's identity server (TS 33.180 B.7). */
  public static final String TOKEN_EXCHANGE = "urn:ietf:params:oauth:grant-type:token-exchange";

  public static final String JWT_BEARER = "urn:ietf:params:oauth:grant-type:jwt-bearer";
  public static final String JWT_TOKEN_TYPE = "urn:ietf:params:oauth:token-type:jwt";

  /** Ours: the routes that a user calls with an own token. */
  public static final String USER_ROUTES = "/mcptt/v1";

  /** Ours: the routes of migration, for devices and between systems. */
  public static final String MIGRATION_ROUTES = "/migration/v1";

  /** Ours: with the UE initial configuration, the HTTP addresses of a cluster's nodes. */
  public static final String NODES_HEADER = "Muster-Nodes";

  /** Ours: in a refusal, says that the user or device is disabled, and for how long. */
  public static final String STATUS_HEADER = "Muster-Status";

  /** Ours: how the cause of such a refusal begins if it is the device that is disabled. */
  public static final String DEVICE_IS = "the device is ";

  /**
   * Ours: the cause of a refused login, by which a device knows that its stored password is out of
   * date.
   */
  public static final String WRONG_PASSWORD = "wrong user name or password";

  /** Ours: the notice that another user changed the receiver's affiliations. */
  public static final String AFFILIATIONS_CHANGED = "affiliations-changed";

  private Mcptt() {}

  /**
   * The service that a request means (TS 23.280 10.1.4.1), by its ICSI or else by its info body.
   * Where it names several or none, that is MCPTT.
   */
  public static McService serviceOf(SipRequest request) {
    List<String> named =
        Stream.of("P-Asserted-Service", "P-Preferred-Service", "Accept-Contact")
            .flatMap(header -> request.headers().list(header).stream())
            .toList();
    return Stream.of(McService.values())
        .filter(
            service -> named.stream().anyMatch(value -> value.contains("icsi." + service.key())))
        .findFirst()
        .or(
            () ->
                Stream.of(McService.values())
                    .filter(service -> request.body(McpttInfo.mediaType(service)).isPresent())
                    .findFirst())
        .orElse(McService.MCPTT);
  }
}
