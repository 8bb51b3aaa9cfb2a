package dev.muster.console.pages;

import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Paging;
import dev.muster.console.web.Request;
import dev.muster.console.web.Site;
import dev.muster.core.Keys;
import dev.muster.core.McService;
import dev.muster.core.ServiceStatus;
import dev.muster.server.http.Reply;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** All devices, and the devices and clients of one user. */
public final class DevicePages {
  private DevicePages() {}

  public static void mount(Site site) {
    site.get("/devices", DevicePages::all);
    site.get("/users/:name/devices", DevicePages::ofUser);
    site.post("/users/:name/devices/:client/status", DevicePages::setStatus, DevicePages::ofUser);
    site.post("/users/:name/devices/:client/sign-out", DevicePages::signOut, DevicePages::ofUser);
  }

  private static Reply all(Request r) {
    Link query =
        Link.api("devices")
            .with("search", r.text("search"))
            .with("after", Paging.cursor(r))
            .with("limit", Paging.FETCHED);
    return r.page(
        "devices",
        "paging",
        Paging.of(
            r,
            Link.page("devices").with("search", r.text("search")),
            r.api().get(query).items(),
            device -> device.text("user") + " " + device.text("clientId")));
  }

  private static Reply ofUser(Request r) {
    Link user = Link.api("users", r.path("name"));
    List<Data> clients = new ArrayList<>();
    for (McService service : McService.values()) {
      r.api().get(user.below("clients").with("service", service.key())).items().stream()
          .map(client -> client.with("service", service.key()))
          .forEach(clients::add);
    }
    return r.page(
        "users/devices",
        "user",
        AccountPage.user(r),
        "clients",
        clients,
        "devices",
        r.api().get(user.below("devices")).items());
  }

  private static Link page(Request r) {
    return Link.page("users", r.path("name"), "devices");
  }

  private static Reply setStatus(Request r) {
    String status = r.text("status");
    Supplier<Reply> set =
        () -> {
          r.api()
              .put(
                  Link.api("users", r.path("name"), "devices", r.path("client")),
                  Map.of("status", status));
          return r.done(page(r), "The device is " + status.replace('-', ' ') + ".");
        };
    return status.equals(Keys.of(ServiceStatus.ENABLED))
        ? set.get()
        : r.confirm(
            "Disable this device of " + r.path("name") + "?",
            r.path("client") + " gets no service until it is enabled again.",
            page(r),
            set);
  }

  private static Reply signOut(Request r) {
    return r.confirm(
        "Sign out this client of " + r.path("name") + "?",
        r.path("client") + " leaves its calls, and needs the password to come back.",
        page(r),
        () -> {
          r.api()
              .delete(
                  Link.api("users", r.path("name"), "clients", r.path("client"))
                      .with("service", r.text("service")));
          return r.done(page(r), "The client is signed out.");
        });
  }
}
