package dev.muster.app;

import static dev.muster.app.Case.key;
import static dev.muster.app.Stage.BOB;

import dev.muster.client.MusterClient;
import dev.muster.core.Commencement;
import dev.muster.core.Coordinate;
import dev.muster.core.McpttId;
import java.util.List;
import java.util.stream.Stream;

/** The parameters that say whose a document is, and which one is used. */
final class AccountCases {
  private static final String DAVE = "/api/v1/users/dave";

  private AccountCases() {}

  private static MusterClient dave(Stage s, String account, Runnable beforeSignIn) {
    s.system
        .admin()
        .put(DAVE, "{'password':'" + RunningSystem.PASSWORD + "'" + account + "}")
        .is(201);
    s.later(() -> s.system.admin().delete(DAVE).is(204));
    beforeSignIn.run();
    MusterClient dave = s.system.signIn(s.builder(), "dave");
    s.later(dave::close);
    return dave;
  }

  static List<Case> all() {
    return List.of(
        key("mcptt-id")
            .as(null)
            .with("tel:+15550100", "tel:+15550100")
            .with("sip:d@rail.example", "sip:d@rail.example")
            .when(
                s -> {
                  dave(s, ",'mcpttId':'" + s.value + "'", () -> {})
                      .callUser(BOB, Commencement.MANUAL, true);
                  return s.bob::calls;
                }),
        key("index")
            .as(null)
            .with("7", "profile 7 'Profile 7'")
            .with("8", "does not exist")
            .when(
                s -> {
                  MusterClient dave =
                      dave(
                          s,
                          "",
                          () -> s.system.admin().put(DAVE + "/profiles/" + s.value, "{}").is(201));
                  dave.selectProfile(7);
                  return dave::activeProfile;
                }),
        key("pre-selected")
            .as(null)
            .with("false", "profile 1")
            .with("true", "profile 2")
            .when(
                s ->
                    dave(
                            s,
                            "",
                            () ->
                                s.system
                                    .admin()
                                    .put(DAVE + "/profiles/2", "{'pre-selected':" + s.value + "}")
                                    .is(201))
                        ::activeProfile),
        key("service-area")
            .with("['50,0 50,2 52,2 52,0']", "call with $ALICE")
            .with("['10,0 10,2 12,2 12,0']", "outside its service area")
            .when(
                s -> {
                  s.alice.setLocation(new Coordinate(51, 1));
                  s.alice.callUser(BOB, Commencement.MANUAL, true);
                  return s.bob::calls;
                }),
        key("enabled")
            .with("false", "NO_ACTIVE_PROFILE")
            .with("true", "AUTHORISED")
            .when(s -> s.alice::state),
        key("group.id")
            .as(null)
            .with("$G", "[call with $G]")
            .with("$H", "[call with $H]")
            .when(
                s -> {
                  Stream.of(s.g, s.h).forEach(s.bob::affiliate);
                  s.alice.select(McpttId.of(s.expand(s.value)));
                  s.alice.callGroup(s.alice.selectedGroup().orElseThrow());
                  return s.bob::calls;
                }));
  }
}
