package dev.muster.server.store;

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

  public DeviceTable devices() {
    return new DeviceTable(handle);
  }

  public PartnerTable partners() {
    return new PartnerTable(handle);
  }

  public VisitTable visits() {
    return new VisitTable(handle);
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
}
