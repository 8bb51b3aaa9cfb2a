package dev.muster.core.profile;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.core.McService;
import dev.muster.core.catalogue.Entity;
import dev.muster.core.catalogue.EntryList;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.MemberFields;
import dev.muster.testkit.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Keeps the catalogue true to TS 23.379, and {@code docs/parameters.md} true to the catalogue. */
class CatalogueTest {
  private static final Map<String, String> TABLES =
      new TreeMap<>(Map.of("1", "on and off network", "2", "on network", "3", "off network"));

  /** Parameters that split a row or add a label, and so have no row of their own. */
  private static final Set<String> WITHOUT_A_ROW =
      Set.of(
          "display-name",
          "private-call-kms-uri",
          "emergency-alert-recipient",
          "allow-request-presence",
          "allow-system-call",
          "other-organizations",
          "service-area");

  @Test
  void hasEveryRowOfTheTablesWithItsEntityColumns() throws IOException {
    String text = Files.readString(Outside.shared("requirements/ts23379-parameters.txt"));
    String tables = text.substring(text.indexOf("A.3-1: "), text.indexOf("Second Change"));
    // A row ends in four cells: UE, server, configuration server and user database.
    List<String> rows =
        Pattern.compile("\n\t([YN]?)\n\t([YN]?)\n\tY\n\tY\n")
            .matcher(tables)
            .results()
            .map(row -> columns(row.group(1).equals("Y"), row.group(2).equals("Y")))
            .toList();

    List<String> ours = new ArrayList<>();
    for (Parameter<?> parameter : ProfileCatalogue.all()) {
      if (WITHOUT_A_ROW.contains(parameter.key())) {
        continue;
      }
      boolean list = parameter.type() instanceof EntryList;
      // The tables mark a list's own line only where the server gets none of it.
      if (!list || !parameter.isFor(Entity.SERVER)) {
        ours.add(columns(parameter, parameter));
      }
      parameter.fields().stream()
          .filter(field -> list && !WITHOUT_A_ROW.contains(field.key()))
          .forEach(field -> ours.add(columns(parameter, field)));
    }
    assertThat(ours).hasSizeGreaterThan(80).isEqualTo(rows);
  }

  @Test
  void hasEveryRowOfTheGroupTablesWithItsEntityColumns() throws IOException {
    String text = Files.readString(Outside.shared("requirements/ts23379-parameters.txt"));
    String tables = text.substring(text.indexOf("A.4-1: Group"), text.indexOf("Third Change"));
    List<String> rows =
        Pattern.compile("\n\t([YN])\n\t([YN]?)\n\tY\n")
            .matcher(tables)
            .results()
            .map(row -> columns(row.group(1).equals("Y"), row.group(2).equals("Y")))
            .toList();

    List<Parameter<?>> ours =
        new ArrayList<>(
            GroupCatalogue.all().stream().filter(one -> !one.reference().isEmpty()).toList());
    ours.add(ours.indexOf(GroupCatalogue.ACKNOWLEDGEMENT_AREA), MemberFields.REQUIRED);
    ours.add(
        ours.indexOf(GroupCatalogue.ALLOW_GETTING_AFFILIATION_LIST), MemberFields.RECEIVE_ONLY);

    assertThat(ours).hasSizeGreaterThan(30).extracting(one -> columns(one, one)).isEqualTo(rows);
  }

  @Test
  void theReferencePageIsCurrent() throws IOException {
    Path page = Outside.project().resolve("docs/parameters.md");
    if (Boolean.getBoolean("regenerate")) {
      Files.writeString(page, page());
    }
    assertThat(Files.readString(page))
        .as("stale; run: mvn test -pl core -am -Dregenerate")
        .isEqualTo(page());
  }

  private static String columns(Parameter<?> list, Parameter<?> field) {
    return columns(
        list.isFor(Entity.UE) && field.isFor(Entity.UE),
        list.isFor(Entity.SERVER) && field.isFor(Entity.SERVER));
  }

  private static String columns(boolean ue, boolean server) {
    return ue && server ? "UE, server" : ue ? "UE" : server ? "server" : "neither";
  }

  private static String page() {
    StringBuilder page =
        new StringBuilder(
            """
            # Parameters

            <!-- Generated from the catalogues: mvn test -pl core -am -Dregenerate -->

            Every row of TS 23.379 annexes A.3 and A.4, under the key that the API, the command and the
            client library use.

            - **New** is the value in a new profile or group. Where a profile has no element, a right is
              false, a list is empty and a number is as for a new user.
            - **Owner** can change it. The provider can also change what the organisation owns, and both
              what the user owns.
            - **For** gives the tables' UE and MCPTT server columns, which shape `?view=`. The
              configuration server and the user database hold everything.
            - **XML** is the path from the root, or for a field from its entry. `cp:` is
              `urn:ietf:params:xml:ns:common-policy`; `m:` is `urn:muster:ext:1`, for rows that TS 24.484
              gives no element. `R` stands for `cp:ruleset/cp:rule/cp:actions`. A `PrivateCallProSeUser`
              belongs to the `PrivateCallURI` with the same `index`, in order where several share one.
            """);
    TABLES.forEach(
        (n, title) ->
            table(
                page,
                "Profile, " + title + " (table A.3-" + n + ")",
                ProfileCatalogue.all(),
                "A.3-" + n));
    page.append(
        """

        ## MCVideo and MCData profiles

        These have the keys below, which mean what they do in MCPTT. `allow-transmit-data` is true in a
        new profile. Whatever else their schemas admit is checked, kept and the organisation's.
        """);
    for (McService service : List.of(McService.MCVIDEO, McService.MCDATA)) {
      page.append(
          ProfileFormat.of(service).parameters().stream()
              .map(one -> "`" + one.key() + "`")
              .collect(joining(", ", "\n**" + service.title() + ":** ", ".\n")));
    }
    page.append(
        """

    ## Group, general

    A group's paths start at `list-service`, and its rights are those of the rule for all members. A
    rule that names a member grants the same rights to that member. `gi:` is
    `urn:3gpp:ns:mcpttGroupInfo:1.0`, and `rl:` the namespace of resource lists. Where a document has
    no element, a flag is false and there is no maximum duration. The members' `required` and
    `receive-only` are rows of table A.4-2.
    """);
    table(page, "", GroupCatalogue.all(), "");
    TABLES.forEach(
        (n, title) ->
            table(
                page,
                "Group, " + title + " (table A.4-" + n + ")",
                GroupCatalogue.all(),
                "A.4-" + n));
    return page.toString();
  }

  private static void table(
      StringBuilder page, String title, List<Parameter<?>> catalogue, String reference) {
    page.append(title.isEmpty() ? "\n" : "\n## " + title + "\n\n");
    page.append(
        "| Key | Meaning | Value | New | Owner | For | XML |\n|---|---|---|---|---|---|---|\n");
    for (Parameter<?> parameter : catalogue) {
      if (parameter.reference().equals(reference)) {
        page.append(row(parameter, parameter, initial(parameter)));
        parameter.fields().forEach(field -> page.append(row(parameter, field, "")));
      }
    }
  }

  private static String initial(Parameter<?> parameter) {
    Object json = Values.of(List.of(parameter), Parameter::initial).toJson(parameter);
    if (GroupCatalogue.all().contains(parameter)) {
      return json == null ? "" : json.toString().replaceAll("[\\[\\]]", "");
    }
    return switch (parameter.key()) {
      case "mcptt-id", "display-name", "organization" -> "the user's";
      case "index" -> "1";
      case "name" -> "Profile 1";
      case "pre-selected" -> "if it is the first";
      default ->
          json instanceof Map<?, ?> entry
              ? entry.get("mode").toString()
              : json == null || json instanceof List ? "" : json.toString();
    };
  }

  private static String row(Parameter<?> parent, Parameter<?> p, String initial) {
    String fallback =
        switch (p.fallback()) {
          case NONE -> "";
          case KMS ->
              (p.equals(EntryFields.USER_KMS_URI)
                      ? ". If unset, `private-call-kms-uri`, then"
                      : ". If unset,")
                  + " `kms` of the UE initial configuration";
          case IDMS -> ". If unset, `idms-token-endpoint` of the UE initial configuration";
        };
    String owner = p.owner().name().toLowerCase(Locale.ROOT).replace("ization", "isation");
    return "| `%s` | %s | %s | %s | %s | %s | `%s` |\n"
        .formatted(
            p.equals(parent) ? p.key() : parent.key() + "." + p.key(),
            p.label() + fallback,
            p.key().equals("mode") ? "a mode" : p.type().expected(),
            initial,
            owner + (p.userCondition().isEmpty() ? "" : "; user where " + p.userCondition()),
            columns(parent, p),
            (p.location().inCompanion() ? "../PrivateCallProSeUser/" : "")
                + p.location().toString().replace("cp:ruleset/cp:rule/cp:actions", "R"));
  }
}
