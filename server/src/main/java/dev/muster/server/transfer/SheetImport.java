package dev.muster.server.transfer;

import static java.util.Objects.requireNonNull;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.server.admin.Accounts;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.fleet.Batch;
import dev.muster.server.fleet.Fault;
import dev.muster.server.fleet.GroupNames;
import dev.muster.server.fleet.Spellings;
import dev.muster.server.fleet.UserEdit;
import dev.muster.server.sheets.Sheet;
import dev.muster.server.store.User;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies a sheet with a row for each user. */
final class SheetImport {
  static final int MAX_ROWS = 200_000;

  private static final Pattern TOTALS = Pattern.compile("(?i)(grand |sub)?totals?|sum");

  private final Batch batch;
  private final Sheet sheet;
  private final Addresses addresses;
  private final GroupNames groups;
  private final boolean createGroups;
  private final Spellings userNames;
  private final Spellings organizations;

  /** Where each column stands. */
  private final Map<String, Integer> positions = new LinkedHashMap<>();

  private final Map<String, Sheet.Row> rows = new LinkedHashMap<>();

  /** Those whose name is wrong. Their other cells are checked all the same. */
  private final List<Sheet.Row> misnamed = new ArrayList<>();

  private final Map<String, String> ids = new HashMap<>();
  private Map<String, User> users = Map.of();

  SheetImport(Batch batch, Sheet sheet, List<User> known, boolean createGroups) {
    this.batch = batch;
    this.sheet = sheet;
    this.addresses = batch.addresses();
    this.createGroups = createGroups;
    this.groups = new GroupNames(batch);
    this.userNames = new Spellings("user", known.stream().map(User::name));
    this.organizations =
        new Spellings(
            "organisation", known.stream().map(User::organization).filter(batch.caller::oversees));
  }

  void run(Progress progress) {
    readHeader();
    if (!positions.containsKey(Columns.NAME)) {
      return;
    }
    readNames();
    progress.expect(rows.size());
    rows.forEach(
        (name, row) -> {
          read(name, row, batch::apply);
          progress.advance();
        });
    misnamed.forEach(row -> read(nameIn(row), row, edit -> {}));
  }

  private void read(String name, Sheet.Row row, Consumer<UserEdit> ifSound) {
    Map<String, String> cells = new HashMap<>();
    positions.forEach((column, position) -> cells.put(column, row.cells().get(position)));
    cells.values().removeIf(String::isEmpty);
    Consumer<Fault.InColumn> blame =
        fault -> fault(row.number(), heading(fault.column()), String.valueOf(fault.getMessage()));
    try {
      new UserRow(name, users.get(name), cells, batch, blame)
          .read(organizations, this::group, this::id)
          .ifPresent(ifSound);
    } catch (Fault.InColumn fault) {
      blame.accept(fault);
    }
  }

  private void readHeader() {
    List<String> header = sheet.header();
    for (int i = 0; i < header.size(); i++) {
      String heading = header.get(i);
      String column = Columns.named(heading).orElse(null);
      if (column == null && !heading.isEmpty()) {
        fault(sheet.headerRow(), heading, Columns.whyUnknown(heading));
      } else if (column != null && positions.putIfAbsent(column, i) != null) {
        fault(sheet.headerRow(), heading, "the column " + Words.quote(column) + " is there twice");
      }
    }
    if (!positions.containsKey(Columns.NAME)) {
      fault(sheet.headerRow(), Columns.NAME, "this column is missing");
    }
  }

  private void readNames() {
    users =
        batch.load(
            sheet.rows().stream()
                .flatMap(
                    row ->
                        Stream.of(
                            cell(row, Columns.NAME),
                            Cells.withoutFraction(cell(row, Columns.NAME))))
                .distinct()
                .toList());
    Map<String, Sheet.Row> seen = new HashMap<>();
    for (Sheet.Row row : sheet.rows()) {
      // A list that was printed in pages repeats its header.
      if (row.cells().equals(sheet.header())) {
        continue;
      }
      checkWidth(row);
      String name = nameIn(row);
      Sheet.Row earlier = seen.putIfAbsent(name.toLowerCase(Locale.ROOT), row);
      try {
        checkName(name, earlier);
        rows.put(name, row);
      } catch (Refusal wrong) {
        fault(row.number(), heading(Columns.NAME), wrong.reason());
        misnamed.add(row);
      }
    }
    if (seen.isEmpty()) {
      fault(sheet.headerRow(), null, "there are no rows under the header");
    }
    // Whether the new users' IDs are free is asked in a few queries.
    batch.tx.getAll(
        rows.keySet().stream()
            .filter(name -> !users.containsKey(name))
            .flatMap(name -> newId(name).stream())
            .toList());
  }

  /** {@code earlier} has the same name in any case. */
  private void checkName(String name, Sheet.@Nullable Row earlier) {
    if (name.isEmpty()) {
      throw Refusal.badRequest("the name is missing");
    }
    if (earlier != null
        && (rows.containsKey(name)
            || !users.containsKey(name)
            || !users.containsKey(nameIn(earlier)))) {
      throw Refusal.badRequest(
          "duplicate user: "
              + Words.quote(name)
              + " is in row "
              + rows.getOrDefault(name, earlier).number()
              + " too");
    }
    if (!users.containsKey(name)) {
      if (TOTALS.matcher(name).matches()) {
        throw Refusal.badRequest(
            "this looks like a row of totals; delete it, or add a user of that name first");
      }
      Accounts.checkName(name);
      userNames.admit(name);
    }
  }

  private String nameIn(Sheet.Row row) {
    String written = cell(row, Columns.NAME);
    return users.containsKey(written) ? written : Cells.withoutFraction(written);
  }

  private void checkWidth(Sheet.Row row) {
    for (int i = 0; i < row.cells().size(); i++) {
      if (!row.cells().get(i).isEmpty()
          && (i >= sheet.header().size() || sheet.header().get(i).isEmpty())) {
        fault(
            row.number(),
            null,
            "cell "
                + (i + 1)
                + ", "
                + Words.quote(row.cells().get(i))
                + ", has no heading; a text with the separator in it needs quotes");
        return;
      }
    }
  }

  private McpttId group(String written) {
    String name =
        addresses.findId(written).flatMap(id -> batch.tx.get(id).group()).isPresent()
            ? written
            : Cells.withoutFraction(written);
    return createGroups ? groups.creating(name) : groups.existing(name);
  }

  /** The ID of a user, also of one whom this sheet adds, or else of a group. */
  private String id(String name) {
    return name.contains(":")
        ? name
        : ids.computeIfAbsent(
            name,
            unused ->
                batch
                    .tx
                    .tables()
                    .users()
                    .named(name)
                    .filter(user -> batch.caller.oversees(user.organization()))
                    .map(user -> user.id().toString())
                    .or(() -> Optional.of(name).filter(rows::containsKey).flatMap(this::newId))
                    .orElseGet(() -> groups.existing(name, "user or group").toString()));
  }

  private Optional<String> newId(String name) {
    String chosen = cell(requireNonNull(rows.get(name)), ProfileCatalogue.MCPTT_ID.key());
    return (chosen.isEmpty() ? addresses.findId(name) : McpttId.parse(chosen))
        .map(McpttId::toString);
  }

  private String cell(Sheet.Row row, String column) {
    Integer position = positions.get(column);
    return position == null ? "" : row.cells().get(position);
  }

  /** As the sheet spells it. */
  private String heading(String column) {
    Integer position = positions.get(column);
    return position == null ? column : sheet.header().get(position);
  }

  private void fault(int row, @Nullable String column, String message) {
    batch.add(new Fault(null, row, column, message));
  }
}
