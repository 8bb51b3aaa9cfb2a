package dev.muster.core.catalogue;

import dev.muster.core.Internal;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One row of a configuration table, or one field of a list's entries.
 *
 * @param <T> {@link Boolean}, {@link Integer}, {@link String} (empty if unset), {@link Values} for
 *     an entry, or a list of strings or of entries
 */
public final class Parameter<T> {
  private final Builder<T> declared;
  private final String reference;
  private final String key;
  private final ValueType<T> type;
  private final Location location;

  // Where it was found in the last two lists. They are only hints, so threads may race for them.
  private int lastPosition;
  private int earlierPosition;

  private Parameter(
      Builder<T> declared, String reference, String key, ValueType<T> type, Location location) {
    this.declared = declared;
    this.reference = reference;
    this.key = key;
    this.type = type;
    this.location = location;
  }

  /** The same parameter as another service's document has it. The two are equal. */
  @Internal
  public Parameter<T> placed(String newKey, ValueType<T> newType, Location newLocation) {
    return new Parameter<>(declared, reference, newKey, newType, newLocation);
  }

  @Internal
  public static <T> Builder<T> of(String key, String label, ValueType<T> type, Location location) {
    return new Builder<>(key, label, type, location);
  }

  /** The name in JSON and on the command line. */
  public String key() {
    return key;
  }

  /** What it means, in plain words. */
  public String label() {
    return declared.label;
  }

  /** The table of TS 23.379 that lists it. */
  public String reference() {
    return reference;
  }

  public Owner owner() {
    return declared.owner;
  }

  /** Its owner where it stands in {@code scope}, the profile or entry that holds it. */
  public Owner ownerIn(Values scope) {
    return declared.userOwns.test(scope) ? Owner.USER : declared.owner;
  }

  public boolean isFor(Entity entity) {
    return declared.entities.contains(entity);
  }

  /** The fields of its entries; empty if it has none. */
  public List<Parameter<?>> fields() {
    return type.fields();
  }

  /** Completes "the user owns it where ...", or is empty. */
  @Internal
  public String userCondition() {
    return declared.userCondition;
  }

  @Internal
  public Fallback fallback() {
    return declared.fallback;
  }

  /** The value in a new user's profile. */
  @Internal
  public T initial() {
    return declared.initial;
  }

  @Internal
  public ValueType<T> type() {
    return type;
  }

  @Internal
  public Location location() {
    return location;
  }

  /** Negative if it is not there. */
  int positionIn(List<Parameter<?>> parameters) {
    int last = lastPosition;
    int earlier = earlierPosition;
    if (isAt(last, parameters)) {
      return last;
    }
    if (isAt(earlier, parameters)) {
      return earlier;
    }
    int position = parameters.indexOf(this);
    if (position >= 0) {
      earlierPosition = last;
      lastPosition = position;
    }
    return position;
  }

  private boolean isAt(int position, List<Parameter<?>> parameters) {
    return position < parameters.size() && equals(parameters.get(position));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Parameter<?> that && declared.equals(that.declared);
  }

  @Override
  public int hashCode() {
    return declared.hashCode();
  }

  @Override
  public String toString() {
    return key();
  }

  /** Declares a parameter. Unless told otherwise the organisation owns it and all receive it. */
  public static final class Builder<T> {
    private final String key;
    private final String label;
    private final ValueType<T> type;
    private final Location location;
    private Owner owner = Owner.ORGANIZATION;
    private Set<Entity> entities = EnumSet.allOf(Entity.class);
    private Predicate<Values> userOwns = scope -> false;
    private String userCondition = "";
    private Fallback fallback = Fallback.NONE;
    private T initial;

    private Builder(String key, String label, ValueType<T> type, Location location) {
      this.key = key;
      this.label = label;
      this.type = type;
      this.location = location;
      this.initial = type.absent();
    }

    public Builder<T> ownedBy(Owner who) {
      owner = who;
      return this;
    }

    public Builder<T> userOwnsWhere(String condition, Predicate<Values> holds) {
      userCondition = condition;
      userOwns = holds;
      return this;
    }

    /** Narrows who receives it, besides the configuration server and the user database. */
    public Builder<T> onlyFor(Entity... receivers) {
      entities = Set.of(receivers);
      return this;
    }

    public Builder<T> fallsBackTo(Fallback address) {
      fallback = address;
      return this;
    }

    public Builder<T> initially(T value) {
      initial = value;
      return this;
    }

    public Parameter<T> build(String reference) {
      return new Parameter<>(this, reference, key, type, location);
    }
  }
}
