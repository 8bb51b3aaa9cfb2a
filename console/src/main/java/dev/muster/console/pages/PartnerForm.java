package dev.muster.console.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.console.form.CatalogueFields;
import dev.muster.console.form.Draft;
import dev.muster.console.form.Field;
import dev.muster.console.form.Section;
import dev.muster.console.web.Data;
import dev.muster.core.profile.ProfileFormat;
import dev.muster.server.base.Refusal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A partner's nested settings as the flat fields of a form, and back. */
final class PartnerForm {
  private static final List<String> TERMS =
      List.of("maxPriority", "addGroups", "deny", "grant", "refuse", "otherIds", "gracePeriod");
  private static final List<String> BY_KEY = List.of("set", "max");
  private static final List<String> RETURNED = List.of("mustKeep", "mayAdd");
  private static final List<String> PROCEDURES = List.of("home", "partner");

  private PartnerForm() {}

  static List<Section> sections(boolean isNew, boolean editable) {
    return Stream.of(
            Section.of(
                "Connection",
                Field.text("domain", "Domain").hinting("Such as county.example").editableIf(isNew),
                Field.text("url", "Address").hinting("Such as https://mcptt.county.example"),
                Field.of("ca", "Certificates to trust there", Field.Kind.LINES)
                    .hinting("In PEM. Without any, the usual authorities are trusted")),
            Section.of(
                "Our users there",
                Field.of("home", "They can get their profile from us, checked", Field.Kind.FLAG),
                Field.of("partner", "They can get it from the partner, unchecked", Field.Kind.FLAG),
                Field.texts("mustKeep", "Parameters that the partner must not reduce", "keys"),
                Field.texts("mayAdd", "Powers and servers that the partner can add", "keys")),
            Section.of(
                "Its users here",
                Field.of("admitted", "Admit its users as visitors", Field.Kind.FLAG)
                    .hinting("The terms below are kept only while this is on"),
                Field.of("maxPriority", "Highest priority", Field.Kind.NUMBER).hinting("0 to 255"),
                Field.texts("addGroups", "Groups that visitors get", "groups"),
                Field.texts("deny", "Rights and values that visitors lose", "keys"),
                Field.texts("grant", "Powers that visitors keep", "keys"),
                byKey("set", "Values in place of their own"),
                byKey("max", "Limits on other numbers"),
                Field.of("area", "Area in which they have service", Field.Kind.LINES)
                    .hinting("GeoJSON polygons. Without any, everywhere"),
                Field.texts("refuse", "IDs that are not admitted", ""),
                Field.texts("otherIds", "IDs outside its domain that it can vouch for", "")
                    .hinting("Such as tel:+1555*"),
                Field.of("gracePeriod", "Visits last while it is unreachable", Field.Kind.DURATION)
                    .hinting("24 h unless set; 0 is no limit")))
        .map(
            section ->
                new Section(
                    section.title(),
                    section.fields().stream().map(field -> field.editableIf(editable)).toList()))
        .toList();
  }

  private static Field byKey(String key, String label) {
    return Field.of(key, label, Field.Kind.ENTRIES)
        .withParts(
            List.of(Field.text("key", "Parameter").picking("keys"), Field.text("value", "Value")));
  }

  static Data flatten(Data partner) {
    Data terms = partner.get("visitors");
    Map<String, @Nullable Object> flat = partner.members();
    flat.putAll(terms.members());
    flat.putAll(partner.get("returned").members());
    flat.put("admitted", partner.has("visitors"));
    flat.put("area", terms.has("area") ? terms.get("area").toJson() : null);
    PROCEDURES.forEach(
        key ->
            flat.put(key, !partner.has("procedures") || partner.texts("procedures").contains(key)));
    for (String key : BY_KEY) {
      Data values = terms.get(key);
      flat.put(
          key,
          values.members().keySet().stream()
              .map(name -> Map.of("key", name, "value", typed(values.get(name))))
              .toList());
    }
    return new Data(flat);
  }

  private static String typed(Data value) {
    return value.json() instanceof List || value.json() instanceof Map
        ? value.toJson()
        : value.text();
  }

  /** The whole partner, as the API takes it. */
  static Map<String, @Nullable Object> nest(Draft draft) {
    Map<String, @Nullable Object> terms = given(draft, TERMS);
    for (String key : BY_KEY) {
      Map<String, @Nullable Object> values = new LinkedHashMap<>();
      draft.value(key).items().forEach(row -> values.put(row.text("key"), value(row)));
      if (!values.isEmpty()) {
        terms.put(key, values);
      }
    }
    if (!draft.text("area").isEmpty()) {
      terms.put("area", Data.parse("area", draft.text("area").getBytes(UTF_8)).json());
    }
    Map<String, @Nullable Object> partner = given(draft, List.of("url", "ca"));
    partner.put(
        "procedures", PROCEDURES.stream().filter(key -> draft.text(key).equals("true")).toList());
    if (!given(draft, RETURNED).isEmpty()) {
      partner.put("returned", given(draft, RETURNED));
    }
    if (draft.text("admitted").equals("true")) {
      partner.put("visitors", terms);
    } else if (!draft.changes(terms::containsKey).isEmpty()) {
      throw Refusal.badRequest("the terms for visitors need its users to be admitted");
    }
    return partner;
  }

  private static Map<String, @Nullable Object> given(Draft draft, List<String> keys) {
    Map<String, @Nullable Object> given = new LinkedHashMap<>();
    keys.forEach(key -> given.put(key, draft.value(key).json()));
    given.values().removeIf(value -> value == null || value.equals(List.of()));
    return given;
  }

  /** By the kind of its parameter. A list has commas, or is JSON. */
  private static @Nullable Object value(Data row) {
    String text = row.text("value");
    Field field =
        ProfileFormat.everyParameter().stream()
            .filter(parameter -> parameter.key().equalsIgnoreCase(row.text("key")))
            .findFirst()
            .map(CatalogueFields::of)
            .orElse(Field.text("", ""));
    if (!field.parts().isEmpty() && text.matches("(?s)[\\[{].*")) {
      return Data.parse("the value of " + field.key(), text.getBytes(UTF_8)).json();
    }
    if (field.isList()) {
      return text.isEmpty() ? List.of() : List.of(text.split("\\s*,\\s*", -1));
    }
    if (field.kind() == Field.Kind.FLAG && !text.isEmpty()) {
      return text.matches("(?i)yes|true|no|false") ? (Object) text.matches("(?i)yes|true") : text;
    }
    return text.isEmpty() ? null : field.parse(text);
  }
}
