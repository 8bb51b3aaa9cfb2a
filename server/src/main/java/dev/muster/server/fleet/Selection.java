package dev.muster.server.fleet;

import dev.muster.core.Keys;
import dev.muster.core.ServiceStatus;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Search;
import dev.muster.server.http.Form;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Role;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;

/** Finds the users that a filter describes, among those whom the caller may see. */
public record Selection(AdminApi api, Directory directory, Addresses addresses) {
  static final List<String> KEYS =
      List.of("search", "organization", "role", "status", "template", "group");

  /** By name. */
  List<Directory.Entry> of(Caller caller, Form filter) {
    List<Predicate<Directory.Entry>> tests = new ArrayList<>();
    Optional.ofNullable(AdminApi.organization(caller, filter))
        .ifPresent(name -> tests.add(entry -> entry.user().organization().equals(name)));
    filter
        .get("role")
        .map(
            key ->
                key.equals("administrators")
                    ? EnumSet.complementOf(EnumSet.of(Role.USER))
                    : EnumSet.of(Role.withKey(key)))
        .ifPresent(roles -> tests.add(entry -> roles.contains(entry.user().role())));
    filter
        .get("status")
        .map(key -> Keys.parse(ServiceStatus.class, "status", key))
        .ifPresent(status -> tests.add(entry -> entry.user().status() == status));
    filter
        .get("template")
        .map(name -> name.toLowerCase(Locale.ROOT))
        .ifPresent(name -> tests.add(entry -> entry.templates().contains(name)));
    filter
        .get("group")
        .map(name -> api.group(caller, addresses.groupId(name), name).group())
        .ifPresent(group -> tests.add(entry -> group.member(entry.user().id()).isPresent()));
    filter
        .get("search")
        .map(Search::new)
        .ifPresent(search -> tests.add(entry -> search.finds(entry.text())));
    return tests.stream()
        .reduce(Predicate::and)
        .map(all -> directory.all().stream().filter(all).toList())
        .orElseGet(directory::all);
  }
}
