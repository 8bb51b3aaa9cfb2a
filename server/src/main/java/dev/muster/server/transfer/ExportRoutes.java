package dev.muster.server.transfer;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.catalogue.Values;
import dev.muster.core.profile.Inheritance;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.admin.AdminApi;
import dev.muster.server.base.Addresses;
import dev.muster.server.http.Reply;
import dev.muster.server.sheets.SheetWriter;
import dev.muster.server.store.GroupTable;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Template;
import dev.muster.server.store.TemplateLink;
import dev.muster.server.store.User;
import dev.muster.server.templates.Draft;
import dev.muster.server.templates.Drafts;
import io.vertx.core.http.HttpMethod;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/** {@code exports}: what an import takes back without a change. */
public record ExportRoutes(AdminApi api, Store store, Addresses addresses) {
  private static final int PAGE = 1000;
  private static final String XLSX =
      "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

  public void mount() {
    add(
        "users.csv",
        "text/csv; charset=utf-8",
        organization -> sheet(organization, SheetWriter::csv));
    add("users.xlsx", XLSX, organization -> sheet(organization, SheetWriter::xlsx));
    add("documents.zip", "application/zip", this::archive);
  }

  /** Makes a file of one organisation, or of all. */
  private interface Export {
    byte[] of(@Nullable String organization);
  }

  private void add(String file, String mediaType, Export export) {
    api.add(
        HttpMethod.GET,
        "/exports/" + file,
        (caller, call) ->
            Reply.of(200, mediaType, export.of(AdminApi.organization(caller, call.parameters())))
                .with("Content-Disposition", "attachment; filename=\"" + file + "\""),
        "organization");
  }

  private void forEachUser(
      @Nullable String organization, BiConsumer<User, List<HomeDirectory>> action) {
    for (List<User> page = page(organization, "");
        !page.isEmpty();
        page = page(organization, page.get(page.size() - 1).name())) {
      List<String> xuis =
          page.stream().flatMap(user -> user.ids().stream()).map(McpttId::toString).toList();
      Map<String, HomeDirectory> homes =
          store.read(tables -> tables.homes(xuis)).stream()
              .collect(Collectors.toMap(HomeDirectory::xui, home -> home));
      page.forEach(
          user ->
              action.accept(
                  user, user.ids().stream().map(id -> homes.get(id.toString())).toList()));
    }
  }

  private List<User> page(@Nullable String organization, String after) {
    return store.read(tables -> tables.users().page(organization, after, PAGE));
  }

  /** It has a column for each key that somebody has a value of their own for. */
  private byte[] sheet(
      @Nullable String organization, BiFunction<List<String>, List<List<String>>, byte[]> writer) {
    Map<String, Template> templates = store.read(tables -> tables.templates().all());
    List<Map<String, String>> rows = new ArrayList<>();
    forEachUser(
        organization,
        (user, homes) ->
            homes
                .get(0)
                .preSelected()
                .ifPresent(profile -> rows.add(row(user, profile, templates))));
    Set<String> used =
        rows.stream().flatMap(row -> row.keySet().stream()).collect(Collectors.toSet());
    List<String> header =
        Stream.concat(
                Columns.USUAL.stream(),
                Stream.concat(
                        Stream.of(Columns.ROLE, Columns.STATUS),
                        Columns.PARAMETERS.keySet().stream())
                    .filter(used::contains))
            .toList();
    return writer.apply(
        header,
        rows.stream()
            .map(row -> header.stream().map(column -> row.getOrDefault(column, "")).toList())
            .toList());
  }

  private Map<String, String> row(
      User user, StoredDocument document, Map<String, Template> templates) {
    UserProfile profile = document.profile();
    Map<String, String> row =
        new HashMap<>(
            Map.of(
                Columns.NAME,
                user.name(),
                Columns.DISPLAY_NAME,
                user.displayName(),
                Columns.ORGANIZATION,
                user.organization(),
                Columns.TEMPLATE,
                document.template(),
                Columns.GROUPS,
                Cells.writeNames(profile.groups().stream().map(addresses::nameOf).toList()),
                Columns.ROLE,
                user.role().key(),
                Columns.STATUS,
                Keys.of(user.status())));
    row.remove(Columns.ROLE, Role.USER.key());
    row.remove(Columns.STATUS, Keys.of(ServiceStatus.ENABLED));
    Inheritance inheritance =
        new Draft(
                document.selector(),
                profile.values(),
                templates.get(document.template()),
                Optional.ofNullable(document.link()).map(TemplateLink::kept).orElse(Set.of()))
            .inheritance();
    Values usual =
        Drafts.BLANK
            .values()
            .with(
                ProfileCatalogue.MCPTT_ID,
                addresses.findId(user.name()).map(McpttId::toString).orElse(""))
            .with(ProfileCatalogue.INDEX, profile.index())
            .with(ProfileCatalogue.PRE_SELECTED, profile.isPreSelected());
    Columns.PARAMETERS.forEach(
        (column, parameter) -> {
          if (Inheritance.isPersonal(parameter)
              ? !profile.get(parameter).equals(usual.get(parameter))
              : inheritance.isOverride(parameter, profile.values())) {
            row.put(column, Cells.write(parameter, profile.values()));
          }
        });
    return row;
  }

  /** Each document stands at its XCAP path, with the colons encoded, which Windows needs. */
  private byte[] archive(@Nullable String organization) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      forEachUser(
          organization,
          (user, homes) ->
              homes.forEach(home -> home.documents().forEach(document -> pack(zip, document))));
      for (String xui :
          store.read(
              tables ->
                  organization == null
                      ? tables.xuisOfNoUser()
                      : Stream.concat(
                              Stream.of(DocumentSelector.GLOBAL),
                              tables.groups().page(organization, "", Integer.MAX_VALUE).stream()
                                  .map(GroupTable.Summary::id))
                          .toList())) {
        store.homes().get(xui).documents().stream()
            .filter(
                document ->
                    organization == null
                        || !xui.isEmpty()
                        || document.selector().organization().equals(Optional.of(organization)))
            .forEach(document -> pack(zip, document));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static void pack(ZipOutputStream zip, StoredDocument document) {
    DocumentSelector selector = document.selector();
    if (selector.isMigrated()) {
      return;
    }
    try {
      // No name that a user chose may lead out of the folder that this is unpacked in.
      zip.putNextEntry(
          new ZipEntry(
              selector.toString().replace(":", "%3A").replaceAll("(?<=/)\\.", "%2E")
                  + (selector.groupId().isPresent() ? ".xml" : "")));
      zip.write(document.content());
      zip.closeEntry();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
