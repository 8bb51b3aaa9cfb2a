package dev.muster.server.fleet;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.policy.Ownership;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.admin.Accounts;
import dev.muster.server.admin.Membership;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Json;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.history.Changes;
import dev.muster.server.http.Reply;
import dev.muster.server.identity.Activations;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Change;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import dev.muster.server.templates.Draft;
import dev.muster.server.templates.Drafts;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An import or a bulk edit. It gathers every fault, and with any, nothing is stored. */
public final class Batch {

  private static final int MAX_FAULTS = 50_000;

  /** What a batch works with. */
  public record Plant(
      Store store,
      Accounts accounts,
      Activations activations,
      Addresses addresses,
      Limits limits) {}

  /** What became of one row, user or document. */
  private enum Outcome {
    CREATED,
    UPDATED,
    UNCHANGED
  }

  /** Undoes the transaction, and carries the answer out of it. */
  private static final class Abandoned extends RuntimeException {
    final Reply reply;

    Abandoned(Reply reply) {
      super(null, null, false, false);
      this.reply = reply;
    }
  }

  public final Transaction tx;
  public final Caller caller;
  public final Drafts drafts;
  private final Plant plant;
  private final Rosters rosters;
  private final Map<Outcome, Integer> counts = new EnumMap<>(Outcome.class);
  private final List<Fault> faults = new ArrayList<>();
  private final List<User> invited = new ArrayList<>();

  private Batch(Plant plant, Transaction tx, Caller caller) {
    this.plant = plant;
    this.tx = tx;
    this.caller = caller;
    this.drafts = new Drafts(tx, plant.limits());
    this.rosters = new Rosters(tx, caller, plant.limits());
  }

  /** Does the work as one change set, and answers with its report. */
  public static Reply run(
      Plant plant, Caller caller, boolean dryRun, String title, Consumer<Batch> work) {
    try {
      return plant
          .store()
          .writeUnless(
              dryRun,
              caller.user().name(),
              tx -> {
                // It may have waited long for its turn.
                Batch batch =
                    new Batch(
                        plant,
                        tx,
                        caller
                            .in(tx)
                            .filter(now -> now.administers(now.organizationLimit()))
                            .orElseThrow(caller::notYours));
                work.accept(batch);
                return batch.finish(dryRun, title);
              });
    } catch (Abandoned e) {
      return e.reply;
    }
  }

  /** The users of these names that exist, with their directories read. */
  public Map<String, User> load(Collection<String> names) {
    List<User> users = tx.tables().users().named(names);
    tx.getAll(users.stream().map(user -> user.id().toString()).toList());
    return users.stream().collect(Collectors.toMap(User::name, user -> user));
  }

  public void add(Fault fault) {
    if (faults.size() < MAX_FAULTS) {
      faults.add(fault);
    }
  }

  /** Counts a step by whether it changed anything. */
  public <T> T count(boolean creates, Supplier<T> step) {
    int before = tx.changes().size() + rosters.moved();
    T result = step.get();
    counts.merge(
        creates
            ? Outcome.CREATED
            : tx.changes().size() + rosters.moved() > before ? Outcome.UPDATED : Outcome.UNCHANGED,
        1,
        Integer::sum);
    return result;
  }

  /** Gives the user an activation link. */
  public void invite(User user) {
    invited.add(user);
  }

  public Addresses addresses() {
    return plant.addresses();
  }

  /** As whom the caller changes a user, or with null a new one. Throws {@link Fault.InColumn}. */
  public Owner authorOver(@Nullable User user) {
    return user == null
        ? (caller.organizationLimit() == null ? Owner.PROVIDER : Owner.ORGANIZATION)
        : Fault.in("name", () -> caller.authorOver(user));
  }

  /** Returns the account as it is now, or throws {@link Fault.InColumn}. */
  public User apply(UserEdit edit) {
    return count(edit.old() == null, () -> change(edit));
  }

  private User change(UserEdit edit) {
    User old = edit.old();
    Owner author = authorOver(old);
    User user =
        Fault.in("name", () -> plant.accounts().putAccount(tx, edit.name(), old, edit.account()));
    if (!user.equals(old)) {
      Fault.in(
          !caller.administers(user.organization())
              ? "organization"
              : user.role() == Role.USER ? "name" : "role",
          () -> {
            plant.accounts().checkChange(caller, old, user);
            return user;
          });
    }
    Draft draft = draft(edit, user, author);
    Fault.in("name", () -> drafts.save(draft));
    Fault.in(
        "groups",
        () -> {
          edit.joins().forEach(group -> rosters.move(user, group, /* joins= */ true));
          for (McpttId group : edit.leaves()) {
            rosters.move(user, group, /* joins= */ false);
            new Membership(tx, caller, group).unlist(tx.get(user.id()));
          }
          return user;
        });
    if (old == null) {
      invite(user);
    } else {
      drafts.leaveForeignTemplates(user, author);
    }
    return user;
  }

  private Draft draft(UserEdit edit, User user, Owner author) {
    String template = edit.template();
    Draft current = drafts.preSelected(user);
    Draft assigned =
        template == null
            ? current
            : Fault.in(
                "template",
                () -> current.assign(drafts.usableIn(user.organization(), template), author));
    List<McpttId> listed = new UserProfile(assigned.values()).groups();
    List<McpttId> wanted =
        Stream.concat(requireNonNullElse(edit.groups(), listed).stream(), edit.joins().stream())
            .toList();
    Draft draft =
        wanted.equals(listed)
            ? assigned
            : Fault.in(
                "groups",
                () -> assigned.with(rosters.list(user, assigned.values(), wanted), Owner.PROVIDER));
    for (Parameter<?> parameter : edit.inherit()) {
      Draft before = draft;
      draft = Fault.in(parameter.key(), () -> before.inherit(List.of(parameter), author));
    }
    Values base = draft.values();
    Values values =
        edit.values().isEmpty()
            ? base
            : Values.of(
                ProfileCatalogue.all(), one -> edit.values().getOrDefault(one, base.get(one)));
    Ownership.check(author, draft.values(), values)
        .ifPresent(
            violation -> {
              throw new Fault.InColumn(violation.key().split("[.\\[]", 2)[0], violation.reason());
            });
    return draft.with(values, Owner.PROVIDER);
  }

  private Reply finish(boolean dryRun, String title) {
    if (!faults.isEmpty()) {
      faults.sort(
          Comparator.comparing(Fault::row, Comparator.nullsFirst(Comparator.naturalOrder())));
      throw new Abandoned(refusal(422, dryRun, faults));
    }
    rosters.save();
    Map<String, @Nullable Object> json = report(dryRun, counts, faults, tx.changes());
    if (!dryRun) {
      // Issuing a link is an event, which is in no change set.
      boolean changed = tx.changes().stream().anyMatch(change -> change.changeSet() != null);
      json.put("changeSet", changed ? tx.entitle(title, caller.organizationLimit()) : null);
      json.put("activations", plant.activations().issue(tx, invited));
    }
    return Reply.json(200, json);
  }

  /** A report that is a problem too. */
  public static Reply refusal(int status, boolean dryRun, List<Fault> faults) {
    String more =
        faults.size() == 1
            ? ""
            : " (and "
                + (faults.size() == MAX_FAULTS ? "at least " : "")
                + (faults.size() - 1)
                + " more)";
    return Reply.problem(
        new Refusal(status, "nothing is applied; " + faults.get(0) + more),
        report(dryRun, Map.of(), faults, List.of()));
  }

  private static Map<String, @Nullable Object> report(
      boolean dryRun, Map<Outcome, Integer> counts, List<Fault> faults, List<Change> changes) {
    Map<String, @Nullable Object> json = Json.object("dryRun", dryRun);
    Stream.of(Outcome.values())
        .forEach(outcome -> json.put(Keys.of(outcome), counts.getOrDefault(outcome, 0)));
    json.putAll(
        Json.object(
            "errors",
            faults,
            "changeCount",
            changes.size(),
            "changes",
            changes.stream().limit(Drafts.SHOWN_CHANGES).map(Changes::preview).toList(),
            "changeSet",
            null,
            "activations",
            List.of()));
    return json;
  }
}
