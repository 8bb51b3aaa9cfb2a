package dev.muster.console.form;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Fields that an administrator looks for in one place. */
public record Section(String title, List<Field> fields) {
  /** Titles in the order shown, each with the keys that it takes from those left by later ones. */
  private static final List<Topic> PROFILE =
      List.of(
          new Topic(
              "Identity",
              "template|name|enabled|pre-selected|display-name|mc\\w+-id|index|organization"
                  + "|participant-type|.*alias.*"),
          new Topic("Groups and talking", "groups|implicit-.*|priority|max-.*|.*(talking|-data)"),
          new Topic("Private calls", ".*(private-call|commencement|answer|failure|override).*"),
          new Topic("Emergencies", ".*(emergency|imminent-peril).*"),
          new Topic("Presence", ".*presence.*"),
          new Topic(
              "Dispatcher powers",
              "allow-.*(affiliate|regroup|broadcast|enable-disable|revoke|ambient|system-call).*"
                  + "|remote-group-.*|other-organizations"),
          new Topic(
              "Off-network",
              ".*(off-?network|overridden|during-override|peril-change|user-info).*"),
          new Topic("Keys and service area", ".*(kms-uri|lmr-keys|service-area)"));

  private static final List<Topic> GROUP =
      List.of(
          new Topic("Identity", "id|display-name|organization|disabled|allow-.*-list|.*getting.*"),
          new Topic(
              "Calls",
              "invite-members|allow-initiate.*|join-.*|max.*|hang-timer|preferred-voice.*"),
          new Topic("Priority and floor", ".*(priority|pre-empt|dual-floor|cut-in).*"),
          new Topic("Emergencies", "(?i).*(emergency|imminent-peril).*"),
          new Topic("Acknowledged calls", "acknowledgement-.*|minimum-number.*"),
          new Topic("Protection", "protect-.*|.*key-.*"),
          new Topic("Off-network", "off-network-.*"));

  private static final List<Topic> SERVICE =
      List.of(
          new Topic("Calls", ".*(call|alias|broadcast|levels).*"),
          new Topic("Floor control", ".*(floor|transmit|queue|talk|end-of-media|^t\\d|^c\\d).*"),
          new Topic("Priorities and emergencies", ".*(resource|emergency|imminent-peril).*"),
          new Topic("Protection", ".*(protect|integrity|confidential).*"),
          new Topic("Off-network", "off-network-.*"));

  private record Topic(String title, Pattern keys) {
    Topic(String title, String keys) {
      this(title, Pattern.compile(keys));
    }
  }

  public static List<Section> ofProfile(List<Field> fields) {
    return sort(fields, PROFILE);
  }

  public static List<Section> ofGroup(List<Field> fields) {
    return sort(fields, GROUP);
  }

  public static List<Section> ofService(List<Field> fields) {
    return sort(fields, SERVICE);
  }

  public static Section of(String title, Field... fields) {
    return new Section(title, List.of(fields));
  }

  /** This section, and then the others. */
  public List<Section> before(List<Section> others) {
    return Stream.concat(Stream.of(this), others.stream()).toList();
  }

  /** A parameter that no topic knows still gets a place, at the end. */
  private static List<Section> sort(List<Field> fields, List<Topic> topics) {
    Map<String, List<Field>> byTitle =
        fields.stream().collect(Collectors.groupingBy(field -> title(field, topics)));
    return Stream.concat(topics.stream().map(Topic::title), Stream.of("Other"))
        .filter(byTitle::containsKey)
        .map(title -> new Section(title, requireNonNull(byTitle.get(title))))
        .toList();
  }

  private static String title(Field field, List<Topic> topics) {
    return topics.stream()
        .filter(topic -> topic.keys().matcher(field.key()).matches())
        .reduce((earlier, later) -> later)
        .map(Topic::title)
        .orElse("Other");
  }

  public String anchor() {
    return "s-" + title.toLowerCase(Locale.ROOT).replaceAll("[^a-z]+", "-");
  }
}
