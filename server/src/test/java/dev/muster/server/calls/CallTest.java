package dev.muster.server.calls;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.muster.server.Handset;
import dev.muster.server.SystemTest;
import dev.muster.testkit.SipBodies;
import dev.muster.testkit.Web;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;

/** Tests with handsets. After each, no call, dialog or port may be left. */
abstract class CallTest extends SystemTest {
  static final String LOCATION = "application/vnd.3gpp.mcptt-location-info+xml";
  static final String EMERGENCY = Handset.flag("emergency-ind", true);
  static final String NO_EMERGENCY = Handset.flag("emergency-ind", false);
  static final String PERIL = Handset.flag("imminentperil-ind", true);
  static final String ALERT = Handset.flag("alert-ind", true);
  static final String NO_ALERT = Handset.flag("alert-ind", false);

  private int groups;

  Handset handset() throws IOException {
    return handset(person(), 1);
  }

  Handset handset(Person person, int client) throws IOException {
    return closeLater(new Handset(person, peer("TCP"), client));
  }

  /** A new group of these members, each affiliated to it and to no other. */
  String group(String settings, Handset... members) {
    String name = newGroup(settings, members);
    Stream.of(members).forEach(member -> member.affiliate(name).is(200));
    return name;
  }

  String newGroup(String settings, Handset... members) {
    String name = "group" + ++groups;
    String names =
        Stream.of(members)
            .map(member -> "'" + member.person.name() + "'")
            .distinct()
            .collect(joining(","));
    admin
        .put(
            "/api/v1/groups/" + name,
            "{'members':[" + names + "]" + (settings.isEmpty() ? "" : "," + settings) + "}")
        .is(201);
    return name;
  }

  void edit(String group, String json) {
    admin.patch("/api/v1/groups/" + group, json).is(200);
  }

  /** Sets fields of one member. */
  void edit(String group, Handset member, String fields) {
    String members =
        admin.get("/api/v1/groups/" + group).json().path("members").findValuesAsText("uri").stream()
            .map(
                uri ->
                    "{'uri':'"
                        + uri
                        + "'"
                        + (uri.equals(member.person.id()) ? "," + fields : "")
                        + "}")
            .collect(joining(","));
    edit(group, "{'members':[" + members + "]}");
  }

  void edit(Handset handset, String json) {
    admin.patch(handset.person.api(1), json).is(200);
  }

  List<String> affiliations(Handset handset) {
    return admin
        .get(handset.person.api() + "/clients")
        .json()
        .valueStream()
        .filter(client -> client.path("clientId").asText().equals(SipBodies.client(handset.client)))
        .flatMap(client -> client.path("affiliations").valueStream())
        .map(id -> id.asText().replaceAll("sip:|@.*", ""))
        .toList();
  }

  double metric(String name) {
    return Double.parseDouble(
        Web.find("(?m)^" + Pattern.quote(name) + " (\\S+)", web.get("/metrics").text()));
  }

  @Override
  @AfterEach
  protected void closePeers() throws Exception {
    super.closePeers();
    await()
        .pollDelay(Duration.ZERO)
        .untilAsserted(
            () ->
                assertThat(
                        Stream.of("calls", "sip_dialogs", "media_ports")
                            .map(name -> metric("muster_" + name)))
                    .containsOnly(0.0));
  }

  /** The user's history, newest first, as "actor action subject". */
  List<String> history(Handset handset) {
    return admin
        .get("/api/v1/history?user=" + handset.person.name())
        .is(200)
        .json()
        .valueStream()
        .map(
            change ->
                Stream.of("actor", "action", "subject")
                    .map(key -> change.path(key).asText())
                    .collect(joining(" ")))
        .toList();
  }

  Handset handset(String rights) throws IOException {
    Handset handset = handset();
    edit(handset, rights);
    return handset;
  }

  static String location(Object latitude, Object longitude) {
    return ("<location-info xmlns='urn:3gpp:ns:mcpttLocationInfo:1.0'><Report ReportType='NonEmergency'><CurrentLocation><CurrentCoordinate>"
            + "<longitude><threebytes>%s</threebytes></longitude><latitude><threebytes>%s</threebytes></latitude>"
            + "</CurrentCoordinate></CurrentLocation></Report></location-info>")
        .formatted(longitude, latitude);
  }

  /** Reports a place north and east of 0,0. */
  static void locate(Handset handset, double latitude, double longitude) {
    handset
        .sip
        .request(
            "MESSAGE",
            "",
            LOCATION,
            location((int) (latitude / 90 * (1 << 23)), (int) (longitude / 360 * (1 << 24))))
        .is(200);
  }

  static String about(String group) {
    return SipBodies.requestUri(Handset.id(group));
  }
}
