package dev.muster.server.templates;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Words;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.policy.Ownership;
import dev.muster.core.profile.Inheritance;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Role;
import dev.muster.server.store.Template;
import dev.muster.server.store.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Creates, changes or deletes a template, together with every profile that has it. */
public record TemplateEdit(Transaction tx, Caller caller, Drafts drafts) {
  /** What an edit does to one key: how many profiles follow it, and how many override it. */
  public record Effect(
      String key, @Nullable Object before, @Nullable Object after, int changed, int overridden) {}

  /** Of the profiles that have the template, {@code changed} get a new document. */
  public record Outcome(int profiles, int changed, List<Effect> differences) {}

  /** Null stands for no template of that name. A preview changes nothing. */
  public Outcome apply(@Nullable Template before, @Nullable Template after, boolean preview) {
    String name = requireNonNull(after == null ? before : after).name();
    authorise(before, after);
    List<Draft> heirs = new ArrayList<>();
    for (HomeDirectory home : tx.getAll(tx.tables().templates().usersOf(name))) {
      if (after == null || !after.isUsableIn(requireNonNull(home.organization()))) {
        throw Refusal.conflict(
            home.user()
                + " of "
                + Words.quote(home.organization())
                + " has the template "
                + name
                + "; give its users another first");
      }
      home.documents().stream()
          .filter(one -> one.template().equals(name))
          .map(drafts::of)
          .forEach(heirs::add);
    }
    Values old = before == null ? Inheritance.INITIAL : before.values();
    Values now = after == null ? old : after.values();
    List<Parameter<?>> changing =
        Inheritance.parameters().stream()
            .filter(one -> !old.get(one).equals(now.get(one)))
            .toList();
    List<Effect> effects = new ArrayList<>();
    for (Parameter<?> parameter : changing) {
      int overridden =
          (int)
              heirs.stream()
                  .filter(heir -> heir.inheritance().isOverride(parameter, heir.values()))
                  .count();
      effects.add(
          new Effect(
              parameter.key(),
              old.toJson(parameter),
              now.toJson(parameter),
              heirs.size() - overridden,
              overridden));
    }
    int changed =
        (int)
            heirs.stream()
                .filter(
                    heir ->
                        changing.stream()
                            .anyMatch(one -> !heir.inheritance().isOverride(one, heir.values())))
                .count();
    if (!preview) {
      tx.putTemplate(before, after);
      heirs.forEach(heir -> drafts.save(heir.assign(after, Owner.PROVIDER)));
    }
    return new Outcome(heirs.size(), changed, effects);
  }

  private void authorise(@Nullable Template before, @Nullable Template after) {
    for (Template template : Stream.of(before, after).filter(Objects::nonNull).toList()) {
      if (!caller.administers(template.organization())) {
        throw template.organization() == null
            ? Refusal.forbidden(
                "this template is the service provider's; make one for your organisation")
            : caller.notYours();
      }
    }
    if (after != null && caller.role() != Role.PROVIDER_ADMINISTRATOR) {
      Draft.refuse(
          Ownership.check(
              Owner.ORGANIZATION,
              before == null ? Inheritance.INITIAL : before.values(),
              after.values()));
      // Even naming a new user's value would let a template lift a limit of the provider's.
      for (var one : Inheritance.parameters()) {
        if (one.owner() == Owner.PROVIDER
            && after.named().containsKey(one.key())
                != (before != null && before.named().containsKey(one.key()))) {
          throw Draft.providersOnly(one.key());
        }
      }
    }
  }
}
