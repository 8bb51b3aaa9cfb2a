package dev.muster.server.transfer;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McService;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.core.catalogue.InvalidValueException;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.Values;
import dev.muster.core.profile.Inheritance;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.admin.Accounts;
import dev.muster.server.fleet.Batch;
import dev.muster.server.fleet.Fault;
import dev.muster.server.fleet.Spellings;
import dev.muster.server.fleet.UserEdit;
import dev.muster.server.http.Fields;
import dev.muster.server.sheets.Sheet;
import dev.muster.server.store.Role;
import dev.muster.server.store.User;
import dev.muster.server.templates.Drafts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads one row into an edit, and reports every cell that is wrong. */
final class UserRow {
  private static final Set<Parameter<?>> OF_GROUPS =
      Set.of(
          ProfileCatalogue.EMERGENCY_GROUP,
          ProfileCatalogue.IMMINENT_PERIL_GROUP,
          ProfileCatalogue.EMERGENCY_ALERT_GROUP,
          ProfileCatalogue.IMPLICIT_AFFILIATIONS,
          ProfileCatalogue.OFF_NETWORK_GROUPS);

  private final String name;
  private final @Nullable User old;
  private final Map<String, String> cells;
  private final Batch batch;
  private final Consumer<Fault.InColumn> blame;
  private final Map<Parameter<?>, Object> values = new HashMap<>();
  private final List<Parameter<?>> inherit = new ArrayList<>();
  private boolean sound = true;

  /** {@code cells} has those that are not empty, by column. */
  UserRow(
      String name,
      @Nullable User old,
      Map<String, String> cells,
      Batch batch,
      Consumer<Fault.InColumn> blame) {
    this.name = name;
    this.old = old;
    this.cells = cells;
    this.batch = batch;
    this.blame = blame;
  }

  /** Empty if a cell is wrong. Throws {@link Fault.InColumn} for a user who is another's. */
  Optional<UserEdit> read(
      Spellings organizations, Function<String, McpttId> group, UnaryOperator<String> ids) {
    // Before any cell is compared with what the user has.
    batch.authorOver(old);
    UserProfile profile =
        old == null
            ? Drafts.BLANK
            : batch.tx.get(old.id()).profiles().stream()
                .filter(UserProfile::isPreSelected)
                .findFirst()
                .orElseThrow();
    Accounts.Settings account = account(organizations);
    String organization =
        Stream.of(account.organization(), old == null ? null : old.organization())
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(batch.addresses().domain());
    String template =
        cell(
            Columns.TEMPLATE,
            text ->
                text.equalsIgnoreCase(Cells.NONE)
                    ? ""
                    : requireNonNull(batch.drafts.usableIn(organization, text)).name());
    List<McpttId> groups =
        cell(
            Columns.GROUPS,
            text ->
                Cells.names(text).stream()
                    .map(
                        item ->
                            batch
                                .addresses()
                                .findId(item)
                                .or(() -> McpttId.parse(item))
                                .filter(profile.groups()::contains)
                                .orElseGet(() -> group.apply(item)))
                    .toList());
    UnaryOperator<String> groupIds =
        item -> item.contains(":") ? item : group.apply(item).toString();
    Columns.PARAMETERS.forEach(
        (column, parameter) ->
            cell(
                column,
                text ->
                    value(
                        parameter,
                        text,
                        profile.values(),
                        OF_GROUPS.contains(parameter) ? groupIds : ids)));
    return sound
        ? Optional.of(
            new UserEdit(
                name, old, account, template, values, inherit, groups, List.of(), List.of()))
        : Optional.empty();
  }

  private Accounts.Settings account(Spellings organizations) {
    McpttId id =
        cell(ProfileCatalogue.MCPTT_ID.key(), text -> McpttId.of(Scalar.ID.fromJson("it", text)));
    String organization =
        cell(
            Columns.ORGANIZATION,
            text -> organizations.admit(line(text, old == null ? null : old.organization())));
    return new Accounts.Settings(
        id == null ? Map.of() : Map.of(McService.MCPTT, id),
        cell(Columns.DISPLAY_NAME, text -> line(text, old == null ? null : old.displayName())),
        organization == null ? batch.caller.organizationLimit() : organization,
        cell(Columns.ROLE, text -> Cells.constant(Role.class, text)),
        null,
        cell(Columns.STATUS, text -> Cells.constant(ServiceStatus.class, text)));
  }

  /** A sheet loses the no-break spaces around a text, which alone is no change. */
  private static String line(String text, @Nullable String current) {
    return current != null && Sheet.stripped(current).equals(text)
        ? current
        : new Fields(Map.of("it", text)).required("it");
  }

  private Parameter<?> value(
      Parameter<?> parameter, String text, Values current, UnaryOperator<String> ids) {
    if (old != null && text.equals(Sheet.stripped(Cells.write(parameter, current)))) {
      // As it was exported, even if it is a value that only XML admits.
      values.put(parameter, current.get(parameter));
    } else if (text.equalsIgnoreCase(Cells.INHERIT)) {
      inherit.add(Inheritance.withKey(parameter.key()));
    } else if (!parameter.equals(ProfileCatalogue.MCPTT_ID)) {
      values.put(parameter, Cells.read(parameter, text, current.get(parameter), ids));
    }
    if (parameter.equals(ProfileCatalogue.INDEX)
        || parameter.equals(ProfileCatalogue.PRE_SELECTED)) {
      if (!Objects.equals(values.remove(parameter), current.get(parameter))) {
        throw new InvalidValueException(
            "a row is about the pre-selected profile, so this can only be "
                + Cells.write(parameter, current));
      }
    }
    return parameter;
  }

  /** Null for a cell that is empty or wrong. */
  private <T> @Nullable T cell(String column, Function<String, T> read) {
    String text = cells.get(column);
    try {
      return text == null ? null : Fault.in(column, () -> read.apply(text));
    } catch (Fault.InColumn fault) {
      sound = false;
      blame.accept(fault);
      return null;
    }
  }
}
