package dev.muster.console.form;

import dev.muster.console.web.Data;
import dev.muster.core.catalogue.Owner;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.Values;
import dev.muster.core.group.GroupCatalogue;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** Makes the field that edits a parameter, from what the catalogue says of it. */
public final class CatalogueFields {
  private static final String ONE_OF = "one of ";
  private static final String LIST_OF = "a list, each ";

  private CatalogueFields() {}

  /** For a catalogue whose parameters all belong to the same owner. */
  public static List<Field> of(List<Parameter<?>> parameters) {
    return parameters.stream().map(CatalogueFields::of).toList();
  }

  public static Field of(Parameter<?> parameter) {
    return of(parameter, parameter.key());
  }

  /** Fields that name their owner, and are locked if that is above {@code author}. */
  public static List<Field> owned(List<Parameter<?>> parameters, Data values, Owner author) {
    return parameters.stream()
        .map(parameter -> owned(of(parameter), parameter, parameters, values, author))
        .toList();
  }

  private static Field owned(
      Field field, Parameter<?> parameter, List<Parameter<?>> around, Data values, Owner author) {
    Owner owner =
        parameter.userCondition().isEmpty()
            ? parameter.owner()
            : parameter.ownerIn(scope(around, values));
    boolean editable = author.compareTo(owner) <= 0;
    List<Parameter<?>> parts = parameter.fields();
    Data entry = values.get(parameter.key());
    return parts.isEmpty()
        ? field.ownedBy(owner, /* mayEdit= */ true).editableIf(editable)
        : field
            .ownedBy(owner, editable)
            .withParts(
                IntStream.range(0, parts.size())
                    .mapToObj(i -> owned(field.parts().get(i), parts.get(i), parts, entry, author))
                    .toList());
  }

  /** The single values, on which ownership can depend. */
  private static Values scope(List<Parameter<?>> parameters, Data values) {
    return Values.of(
        parameters,
        parameter -> {
          Object absent = parameter.type().absent();
          Object value = values.get(parameter.key()).json();
          return value != null && value.getClass() == absent.getClass() ? value : absent;
        });
  }

  /**
   * @param subject the key of the parameter that holds this one, or else its own
   */
  private static Field of(Parameter<?> parameter, String subject) {
    String key = parameter.key();
    String label = parameter.label();
    String expected = parameter.type().expected();
    Object absent = parameter.type().absent();
    if (!parameter.fields().isEmpty()) {
      return Field.of(key, label, absent instanceof List ? Field.Kind.ENTRIES : Field.Kind.ENTRY)
          .withParts(parameter.fields().stream().map(part -> of(part, key)).toList());
    }
    if (absent instanceof List) {
      String each = expected.replace(LIST_OF, "");
      return Field.texts(key, label, picker(each, subject)).hinting(hint(each));
    }
    if (parameter.equals(GroupCatalogue.INVITE_MEMBERS)) {
      return Field.choice(
          key,
          "Kind of group",
          List.of(
              new Choice(true, "Pre-arranged: calls reach all members"),
              new Choice(false, "Chat: members join by themselves")));
    }
    if (absent instanceof Boolean) {
      return Field.of(key, label, Field.Kind.FLAG);
    }
    if (absent instanceof Duration) {
      return Field.of(key, label, Field.Kind.DURATION).hinting("Such as 30 s, 5 min or 2 h");
    }
    if (expected.startsWith(ONE_OF)) {
      return choice(key, label, List.of(expected.substring(ONE_OF.length()).split(", ", -1)));
    }
    return Field.of(key, label, absent instanceof Integer ? Field.Kind.NUMBER : Field.Kind.TEXT)
        .picking(picker(expected, subject))
        .hinting(hint(expected));
  }

  /** The schema allows four modes everywhere, and the label names the two that make sense. */
  private static Field choice(String key, String label, List<String> all) {
    return key.equals("mode")
        ? Field.choice(
            key, "Chosen how", all.stream().filter(label::contains).map(Choice::named).toList())
        : Field.choice(key, label, all.stream().map(Choice::named).toList());
  }

  private static String picker(String expected, String subject) {
    if (subject.matches("(other-)?organizations?")) {
      return "organizations";
    }
    if (!expected.equals(Scalar.ID.expected())) {
      return "";
    }
    return subject.matches(".*(groups?|affiliations)") ? "group-ids" : "user-ids";
  }

  private static String hint(String expected) {
    return expected.equals(Scalar.TEXT.expected()) || expected.equals(Scalar.ID.expected())
        ? ""
        : Wording.capital(expected);
  }
}
