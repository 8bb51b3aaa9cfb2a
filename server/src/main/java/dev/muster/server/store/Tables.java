package dev.muster.server.store;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;

/** The tables, on one connection. Only a {@link Transaction} changes users and documents. */
public final class Tables {
  private final Handle handle;

  Tables(Handle handle) {
    this.handle = handle;
  }

  public UserTable users() {
    return new UserTable(handle);
  }

  public GroupTable groups() {
    return new GroupTable(handle);
  }

  public ChangeTable changes() {
    return new ChangeTable(handle);
  }

  public SessionTable sessions() {
    return new SessionTable(handle);
  }

  public SigningKeyTable signingKeys() {
    return new SigningKeyTable(handle);
  }

  public KeyTable keys() {
    return new KeyTable(handle);
  }

  public DeviceTable devices() {
    return new DeviceTable(handle);
  }

  public PartnerTable partners() {
    return new PartnerTable(handle);
  }

  public VisitTable visits() {
    return new VisitTable(handle);
  }

  public TemplateTable templates() {
    return new TemplateTable(handle);
  }

  public ChangeSetTable changeSets() {
    return new ChangeSetTable(handle);
  }

  public ActivationTable activations() {
    return new ActivationTable(handle);
  }

  StateTable state() {
    return new StateTable(handle);
  }

  DocumentTable documents() {
    return new DocumentTable(handle);
  }

  HomeDirectory home(String xui) {
    return new HomeDirectory(xui, users().withId(xui).orElse(null), documents().in(xui));
  }

  /** Past the cache, for a reader who goes through many once. */
  public List<HomeDirectory> homes(Collection<String> xuis) {
    Map<String, User> users = new HashMap<>();
    users().withIds(xuis).forEach(user -> user.ids().forEach(id -> users.put(id.toString(), user)));
    Map<String, List<StoredDocument>> documents =
        documents().in(xuis).stream()
            .collect(Collectors.groupingBy(document -> document.selector().home()));
    return xuis.stream()
        .map(xui -> new HomeDirectory(xui, users.get(xui), documents.getOrDefault(xui, List.of())))
        .toList();
  }

  /** The directories of groups and UEs, and the global one, as far as they have documents. */
  public List<String> xuisOfNoUser() {
    return handle
        .select(
            """
            SELECT DISTINCT xui FROM documents d WHERE NOT EXISTS (SELECT 1 FROM users WHERE mcptt_id = d.xui)
              AND NOT EXISTS (SELECT 1 FROM users WHERE mcvideo_id = d.xui)
              AND NOT EXISTS (SELECT 1 FROM users WHERE mcdata_id = d.xui)
            ORDER BY xui
            """)
        .mapTo(String.class)
        .list();
  }
}
