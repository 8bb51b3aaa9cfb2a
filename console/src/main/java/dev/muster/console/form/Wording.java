package dev.muster.console.form;

import static java.util.stream.Collectors.joining;

import dev.muster.console.web.Data;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.configuration.ServiceCatalogue;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.ProfileFormat;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The API's keys and values in plain words. */
public final class Wording {
  private static final int LISTED = 12;
  private static final int MAX_CHARACTERS = 240;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("d MMM uuuu, HH:mm:ss 'UTC'", Locale.ENGLISH)
          .withZone(ZoneOffset.UTC);
  private static final Map<String, String> WORDS =
      Map.ofEntries(
          Map.entry("organization", "Organisation"),
          Map.entry("organization-administrator", "Organisation administrator"),
          Map.entry("displayName", "Full name"),
          Map.entry("mcptt", "MCPTT"),
          Map.entry("mcvideo", "MCVideo"),
          Map.entry("mcdata", "MCData"),
          Map.entry("mcpttId", "MCPTT ID"),
          Map.entry("mcvideoId", "MCVideo ID"),
          Map.entry("mcdataId", "MCData ID"),
          Map.entry("url", "Address"),
          Map.entry("DedicatedGroup", "Always this group"),
          Map.entry("UseCurrentlySelectedGroup", "The selected group"),
          Map.entry("UsePreConfigured", "Always this user"),
          Map.entry("LocallyDetermined", "The user chooses"));

  private Wording() {}

  /** A key or a constant of the API, as words. */
  public static String word(String key) {
    String words = key.replaceAll("(?<=[a-z])(?=[A-Z])|[-_]", " ").toLowerCase(Locale.ROOT);
    return WORDS.getOrDefault(key, WORDS.getOrDefault(words, capital(words)));
  }

  public static String capital(String text) {
    return text.isEmpty() ? "" : text.substring(0, 1).toUpperCase(Locale.ROOT) + text.substring(1);
  }

  /** A refusal's cause as a sentence. One that starts with a key or a name keeps its spelling. */
  public static String sentence(String cause) {
    boolean prose =
        cause.matches(
            "(?s)(a|an|the|this|that|there|your?|one|only|no|nothing|each|somebody|other|another"
                + "|too|wrong|unknown|choose|it|of|internal|duplicate|profile) .*");
    // The pages take durations as people type them.
    String typed = cause.replace("a duration like PT30S", "a duration like 30 s");
    return (prose ? capital(typed) : typed) + (cause.matches("(?s).*[.?!]") ? "" : ".");
  }

  /** The heading of a page that refuses with this HTTP status. */
  public static String refusal(int status) {
    return switch (status) {
      case 401 -> "Please sign in again";
      case 403 -> "Not allowed";
      case 404 -> "Not found";
      case 410 -> "No longer available";
      default -> status >= 500 ? "The server could not do this" : "That did not work";
    };
  }

  /** A profile by its index, and its name if it has one. */
  public static String profile(Data profile) {
    String name = profile.text("name");
    String numbered = "Profile " + profile.text("index");
    return name.isEmpty() || name.equals(numbered) ? numbered : numbered + ": " + name;
  }

  public static String number(long number) {
    return String.format(Locale.ENGLISH, "%,d", number);
  }

  public static String count(long number, String noun) {
    return number(number) + " " + noun + (number == 1 ? "" : "s");
  }

  /** In UTC. The page's script turns it into the reader's time. */
  public static String time(String instant) {
    return TIME.format(Instant.parse(instant));
  }

  /** The parameter that a key like {@code groups[sip:a@b].kms-uri} belongs to. */
  public static String parameterOf(String key) {
    return key.split("[.\\[]", 2)[0];
  }

  /**
   * @param subject what has the key, as the history names it: a profile, a group and so on
   */
  public static String label(String subject, String key) {
    String top = parameterOf(key);
    Parameter<?> parameter = find(catalogue(subject), top);
    if (parameter == null) {
      return word(key);
    }
    String rest = key.substring(top.length());
    int close = rest.lastIndexOf(']');
    String partKey = rest.substring(close + 1).replaceFirst("^\\.", "");
    Parameter<?> part = find(parameter.fields(), partKey);
    return parameter.label()
        + (close < 0 ? "" : " › " + rest.substring(1, close))
        + (partKey.matches("|uri")
            ? ""
            : " › " + (part == null ? partKey : CatalogueFields.of(part).label()));
  }

  private static List<Parameter<?>> catalogue(String subject) {
    if (subject.startsWith("group")) {
      return GroupCatalogue.all();
    }
    if (subject.matches("(?i).*service.configuration.*")) {
      return ServiceCatalogue.all();
    }
    return subject.matches("account|partner .*|device .*")
        ? List.of()
        : ProfileFormat.everyParameter();
  }

  private static @Nullable Parameter<?> find(List<Parameter<?>> parameters, String key) {
    return parameters.stream().filter(one -> one.key().equals(key)).findFirst().orElse(null);
  }

  public static String value(Data value) {
    if (value.json() instanceof Boolean flag) {
      return flag ? "Yes" : "No";
    }
    if (value.json() instanceof List) {
      return list(value.items());
    }
    if (value.json() instanceof Map) {
      return entry(value);
    }
    String text = value.text();
    if (text.length() > MAX_CHARACTERS) {
      return text.substring(0, MAX_CHARACTERS) + "…";
    }
    boolean mode = text.matches("[A-Z].*") && WORDS.containsKey(text);
    return text.isEmpty() ? "None" : mode ? word(text) : Durations.show(text);
  }

  private static String list(List<Data> items) {
    String shown = items.stream().limit(LISTED).map(Wording::value).collect(joining(", "));
    return items.isEmpty()
        ? "None"
        : shown + (items.size() > LISTED ? " and " + number(items.size() - LISTED) + " more" : "");
  }

  /** Its ID, and those of its other fields that say something. */
  private static String entry(Data entry) {
    String details =
        entry.members().keySet().stream()
            .filter(key -> !key.equals("uri") && !entry.text(key).matches("|0|false"))
            .map(key -> (key.equals("mode") ? "" : key + ": ") + value(entry.get(key)))
            .collect(joining("; "));
    if (!entry.has("uri")) {
      return details.isEmpty() ? "None" : details;
    }
    return entry.text("uri") + (details.isEmpty() ? "" : " (" + details + ")");
  }

  /** What one list has and the other has not; empty if there is nothing, or they are no lists. */
  public static String onlyIn(Data these, Data those) {
    Set<Data> others = new HashSet<>(those.items());
    List<Data> only = these.items().stream().filter(item -> !others.contains(item)).toList();
    return only.isEmpty() ? "" : list(only);
  }
}
