package dev.muster.core;

import java.util.List;

/** The mission critical services (TS 23.280 10.1.4.1), and the names that each has on the wire. */
public enum McService {
  MCPTT("MCPTT"),
  MCVIDEO("MCVideo"),
  MCDATA("MCData");

  private final String title;
  private final String configurationScope;

  McService(String title) {
    this.title = title;
    this.configurationScope = scope("_config_management");
  }

  /** As the standard spells it. */
  public String title() {
    return title;
  }

  /** As the API and the wire spell it. */
  public String key() {
    return Keys.of(this);
  }

  /** Its IMS communication service identifier. */
  public String icsi() {
    return "urn:urn-7:3gpp-service.ims.icsi." + key();
  }

  /** The OAuth scope for the service itself (TS 33.180 B.4.2.2). */
  public String serviceScope() {
    return scope("");
  }

  public String configurationScope() {
    return configurationScope;
  }

  /** The service's own, and those of its configuration, groups and keys. */
  public List<String> scopes() {
    return List.of(
        serviceScope(), configurationScope(), scope("_group_management"), scope("_key_management"));
  }

  private String scope(String part) {
    return "3gpp:mc:" + key().substring(2) + part + "_service";
  }
}
