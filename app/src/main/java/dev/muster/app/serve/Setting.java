package dev.muster.app.serve;

import dev.muster.console.gateway.BrowserGateway;
import dev.muster.server.base.Limits;
import dev.muster.server.media.PortRange;
import java.util.Locale;

/** Each is a flag, a {@code MUSTER_} variable and a key of the configuration file. */
enum Setting {
  DATA("DIR", "muster-data", "Folder for the database and the master key."),
  DOMAIN("NAME", "example.org", "Domain of the MCPTT IDs."),
  BIND("ADDRESS", "127.0.0.1", "Address to listen on. Any but loopback needs TLS."),
  HTTP_PORT("N", "8080", "Port for HTTP or HTTPS; 0 takes a free one."),
  SIP_PORT("N", "5060", "Port for SIP over UDP and TCP."),
  MEDIA_PORTS("FIRST-LAST", PortRange.DEFAULT, "UDP ports for speech and floor control."),
  MEDIA_ADDRESS("ADDRESS", "", "Address that clients send media to, for a server behind NAT."),
  DB("JDBC_URL", "", "A PostgreSQL database in place of SQLite."),
  CLUSTER_PORT("N", "0", "Port for the other nodes on a PostgreSQL database; 0 takes a free one."),
  CLUSTER_ADDRESS("ADDRESS", "", "Address at which they reach this node, if not that of bind."),
  DRAIN_SECONDS("N", "20", "How long a stop waits for those who are talking."),
  MASTER_KEY_FILE("FILE", "", "Key that seals the other keys; the first start makes it."),
  HISTORY_DAYS("N", Limits.DEFAULT.historyDays(), "How long history is kept; 0 is for ever."),
  LOG_FORMAT("text|json", "text", "Form of the log on standard error."),
  PUBLIC_URL("URL", "", "HTTP address that clients are given."),
  TLS_CERT("FILE", "", "Certificate chain in PEM, for HTTPS and SIP over TLS."),
  TLS_KEY("FILE", "", "Its private key in PEM."),
  SIP_TLS_PORT("N", "5061", "Port for SIP over TLS."),
  SIP_CORE("ADDRESS[:PORT]", "", "SIP cores that may assert identities, separated by commas."),
  SIP_CORE_CA("FILE", "", "Authority of the SIP cores' client certificates, in PEM."),
  ALLOW_INSECURE("", "false", "Allow HTTP, SIP and SIP cores without TLS beyond loopback."),
  MAP_TILES("URL", "", "Tile server for the dispatch map, with {z}, {x} and {y} in its path."),
  MAX_BROWSER_TABS(
      "N", BrowserGateway.Options.DEFAULT.tabs(), "Tabs signed in to /radio and /dispatch."),
  MAX_DOCUMENT_BYTES("N", Limits.DEFAULT.documentBytes(), "Largest configuration document."),
  MAX_GROUP_BYTES("N", Limits.DEFAULT.groupBytes(), "Largest group document."),
  MAX_SIP_MESSAGE_BYTES("N", Limits.DEFAULT.sipMessageBytes(), "Largest SIP message."),
  MAX_PROFILES("N", Limits.DEFAULT.profilesPerUser(), "Profiles of one user."),
  MAX_CLIENTS("N", Limits.DEFAULT.clientsPerUser(), "Authorised clients of one user."),
  MAX_SUBSCRIPTIONS("N", Limits.DEFAULT.subscriptionsPerUser(), "Subscriptions of one user."),
  MAX_CALLS("N", Limits.DEFAULT.calls(), "Calls at once, apart from emergencies; 0 is no limit."),
  MAX_LOGIN_ATTEMPTS(
      "N", Limits.DEFAULT.loginAttempts(), "Wrong passwords for one account in five minutes.");

  final String label;
  final String fallback;
  final String description;

  Setting(String label, Object fallback, String description) {
    this.label = label;
    this.fallback = fallback.toString();
    this.description = description;
  }

  String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  String flag() {
    return "--" + key();
  }

  String variable() {
    return "MUSTER_" + name();
  }
}
