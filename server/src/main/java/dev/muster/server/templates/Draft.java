package dev.muster.server.templates;

import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.policy.Ownership;
import dev.muster.core.profile.Inheritance;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.Template;
import dev.muster.server.store.TemplateLink;
import java.util.Collection;
import java.util.HashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A profile's values and its template, on their way to {@link Drafts#save}. A step that its author
 * may not take is refused with 403.
 *
 * @param kept the keys that are overrides although their values are the template's
 */
public record Draft(
    DocumentSelector selector, Values values, @Nullable Template template, Set<String> kept) {
  public Inheritance inheritance() {
    return new Inheritance(valuesOf(template), kept);
  }

  private static Values valuesOf(@Nullable Template template) {
    return template == null ? Inheritance.INITIAL : template.values();
  }

  @Nullable TemplateLink link() {
    return template == null ? null : new TemplateLink(template.name(), kept);
  }

  /**
   * Under another template, or none. Only the provider puts its values into a template, so an
   * organisation may take those. It cannot shed them through a template that is silent on them.
   */
  public Draft assign(@Nullable Template next, Owner author) {
    if (Objects.equals(template, next)) {
      return this;
    }
    Inheritance.Heir heir =
        inheritance()
            .moved(
                values,
                valuesOf(next),
                parameter ->
                    author != Owner.PROVIDER
                        && parameter.owner() == Owner.PROVIDER
                        && (next == null || !next.named().containsKey(parameter.key())));
    return new Draft(selector, heir.profile(), next, heir.inheritance().kept());
  }

  public Draft with(Values wanted, Owner author) {
    if (author != Owner.PROVIDER) {
      refuse(Ownership.check(author, values, wanted));
    }
    return new Draft(selector, wanted, template, kept);
  }

  /** Returns these to the template. */
  public Draft inherit(Collection<Parameter<?>> parameters, Owner author) {
    return parameters.isEmpty()
        ? this
        : with(
                Values.of(
                    values.parameters(),
                    one -> (parameters.contains(one) ? valuesOf(template) : values).get(one)),
                author)
            .keep(parameters, false, author);
  }

  /** Makes these overrides whatever their values, or lets their values decide again. */
  public Draft keep(Collection<Parameter<?>> parameters, boolean keep, Owner author) {
    Set<String> keys = new HashSet<>(kept);
    for (Parameter<?> parameter : parameters) {
      if ((keep ? keys.add(parameter.key()) : keys.remove(parameter.key()))
          && parameter.owner() == Owner.PROVIDER
          && author != Owner.PROVIDER) {
        throw providersOnly(parameter.key());
      }
    }
    return new Draft(selector, values, template, keys);
  }

  static void refuse(Optional<Ownership.Violation> violation) {
    if (violation.isPresent()) {
      throw Refusal.forbidden(violation.get().reason());
    }
  }

  static Refusal providersOnly(String key) {
    return Refusal.forbidden(new Ownership.Violation(key, Owner.PROVIDER).reason());
  }
}
