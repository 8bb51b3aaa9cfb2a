package dev.muster.core.group;

import dev.muster.core.catalogue.Entity;
import dev.muster.core.catalogue.EntryList;
import dev.muster.core.catalogue.Location;
import dev.muster.core.catalogue.Mark;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Scalar;
import dev.muster.core.catalogue.ValueType;
import dev.muster.core.xml.Namespace;
import java.net.URI;
import java.util.List;

/** The fields of each entry in a group's list of members. */
public final class MemberFields {
  public static final Parameter<String> URI = field("uri", "MCPTT ID", Scalar.ID, "@uri").build("");
  public static final Parameter<String> DISPLAY_NAME =
      field("display-name", "Name to show", Scalar.TEXT, "rl:display-name").build("");
  public static final Parameter<Integer> PRIORITY =
      field(
              "priority",
              "Highest floor priority; 0 takes that of the active profile",
              Scalar.number(0, 255, 0),
              "gi:user-priority")
          .build("");
  public static final Parameter<String> PARTICIPANT_TYPE =
      field("participant-type", "Participant type", Scalar.TEXT, "gi:participant-type").build("");
  public static final Parameter<Boolean> REQUIRED =
      field(
              "required",
              "Must acknowledge before a call starts",
              new Mark(),
              "gi:on-network-required")
          .onlyFor(Entity.SERVER)
          .build("A.4-2");
  public static final Parameter<Boolean> RECEIVE_ONLY =
      field("receive-only", "Can listen and not talk", new Mark(), "gi:on-network-recvonly")
          .onlyFor(Entity.SERVER)
          .build("A.4-2");

  static final EntryList LIST =
      new EntryList(
          List.of(URI, DISPLAY_NAME, PRIORITY, PARTICIPANT_TYPE, REQUIRED, RECEIVE_ONLY), null);

  private MemberFields() {}

  static <T> Parameter.Builder<T> field(String key, String label, ValueType<T> type, String path) {
    return Parameter.of(key, label, type, Location.of(Namespace.LIST_SERVICE, path));
  }
}
