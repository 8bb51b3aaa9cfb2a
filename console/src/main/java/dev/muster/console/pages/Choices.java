package dev.muster.console.pages;

import dev.muster.console.form.Choice;
import dev.muster.console.form.Field;
import dev.muster.console.web.Data;
import dev.muster.console.web.Link;
import dev.muster.console.web.Request;
import dev.muster.server.store.Role;
import java.util.List;

/** What several forms offer to choose from. */
final class Choices {
  private Choices() {}

  static List<Choice> templates(Request r, String none) {
    return Choice.orNone(
        none,
        r.api().get(Link.api("templates")).items().stream()
            .map(template -> new Choice(template.text("name"), template.text("name")))
            .toList());
  }

  static List<Choice> organizations(Request r, String none) {
    return Choice.orNone(
        none,
        r.api().get(Link.api("organizations")).items().stream()
            .map(organization -> new Choice(organization.text("name"), organization.text("name")))
            .toList());
  }

  static List<Choice> roles(Request r) {
    return r.isProvider()
        ? Choice.of(Role.values())
        : Choice.of(Role.USER, Role.ORGANIZATION_ADMINISTRATOR);
  }

  static Field organization(Request r) {
    return Field.text("organization", "Organisation")
        .picking("organizations")
        .editableIf(r.isProvider());
  }

  /** The caller's own organisation, if they have no other to choose. */
  static Data ownOrganization(Request r) {
    return Data.NONE.with("organization", r.caller().organizationLimit());
  }

  static Field name(String label) {
    return Field.text("name", label)
        .hinting("Letters, digits and . _ + @ - without spaces. It cannot change later");
  }

  static void requireOverseer(Request r) {
    if (!r.oversees()) {
      throw r.caller().notYours();
    }
  }

  /** A form that only makes sense to those who can send it. */
  static void requireWriter(Request r) {
    if (!r.writes()) {
      throw r.caller().notYours();
    }
  }
}
