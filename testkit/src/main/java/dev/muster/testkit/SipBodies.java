package dev.muster.testkit;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** MCPTT bodies written by hand from TS 24.379. */
public final class SipBodies {
  public static final String INFO = "application/vnd.3gpp.mcptt-info+xml";
  public static final String SETTINGS = "application/poc-settings+xml";
  public static final String LIST = "application/resource-lists+xml";
  public static final String FOREVER = "Expires: 4294967295\n";

  private SipBodies() {}

  public static String client(int number) {
    return "urn:uuid:00000000-0000-4000-8000-%012d".formatted(number);
  }

  public static String info(String... children) {
    return "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params>"
        + String.join("", children)
        + "</mcptt-Params></mcpttinfo>";
  }

  public static String token(String token) {
    return wrapped("mcptt-access-token", "mcpttString", token);
  }

  public static String clientId(int number) {
    return wrapped("mcptt-client-id", "mcpttString", client(number));
  }

  public static String requestUri(String uri) {
    return wrapped("mcptt-request-uri", "mcpttURI", uri);
  }

  public static String wrapped(String element, String wrapper, Object value) {
    return "<%s type=\"Normal\"><%s>%s</%2$s></%1$s>".formatted(element, wrapper, value);
  }

  public static String settings(int client, @Nullable Integer index) {
    String selected =
        "<s:selected-user-profile-index><s:user-profile-index>"
            + index
            + "</s:user-profile-index></s:selected-user-profile-index>";
    return "<poc-settings xmlns=\"urn:oma:params:xml:ns:poc:poc-settings\""
        + " xmlns:s=\"urn:3gpp:mcsSettings:1.0\"><entity id=\""
        + client(client)
        + "\"><am-settings><answer-mode>automatic</answer-mode></am-settings>"
        + (index == null ? "" : selected)
        + "</entity></poc-settings>";
  }

  public static String list(String... uris) {
    return Arrays.stream(uris)
        .map(uri -> "<entry uri=\"" + uri + "\"/>")
        .collect(
            joining(
                "",
                "<resource-lists xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list>",
                "</list></resource-lists>"));
  }

  /** Service authorisation by PUBLISH. */
  public static SipText authorise(SipPeer peer, String token, int client, @Nullable Integer index) {
    return peer.request(
        "PUBLISH",
        "Event: poc-settings\n" + FOREVER,
        INFO,
        info(token(token), clientId(client)),
        SETTINGS,
        settings(client, index));
  }

  public static SipText subscribe(SipPeer peer, String token, String... uris) {
    return peer.request(
        "SUBSCRIBE", "Event: xcap-diff", INFO, info(token(token)), LIST, list(uris));
  }
}
