package dev.muster.app;

import static dev.muster.app.Case.key;
import static dev.muster.app.Stage.ALICE;
import static dev.muster.app.Stage.BOB;
import static dev.muster.app.Stage.until;

import dev.muster.client.MusterClient;
import dev.muster.client.Security;
import dev.muster.core.Commencement;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.ProfileCatalogue;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** The parameters of protection, and of LMR key management. */
final class KeyCases {
  private static final String PROTECTS = "'allow-private-call-media-protection':true";

  private KeyCases() {}

  /**
   * With the system's own KMS there are keys, and with an address that leads nowhere there are
   * none.
   */
  private static Case kms(String key, String pattern, String outcome) {
    return key(key)
        .as(pattern)
        .with("'$URL/gone'", "nothing at this path")
        .with("'$URL/kms'", outcome);
  }

  /** SAKKE is costly, so the group is Alice's alone. */
  private static Case groupKms(String key, String pattern) {
    return kms(key, pattern, "has its key")
        .given("g", "'members':[{'name':'alice','profiles':[]}],'protect-media':true")
        .when(
            s ->
                () ->
                    s.alice.security().groupKeyId(s.g).isPresent()
                        ? "has its key"
                        : s.alice.security().missingKey(s.g));
  }

  private static Supplier<Object> callBob(Stage s) {
    s.alice.callUser(BOB, Commencement.AUTOMATIC, true);
    return Case.is(s.in(s.bob, ALICE).status().protection());
  }

  private static Case groupFlag(String key, String outcome) {
    return key(key)
        .given("g", "'members':[{'name':'alice','profiles':[]}],'invite-members':false")
        .with("false", "in clear")
        .with("true", outcome)
        .when(
            s -> {
              s.alice.select(s.g);
              return Case.is(s.in(s.alice, s.g).status().protection());
            });
  }

  /** The two secrets go through the route that encrypts them. */
  private static Case secret(String field, String other, String one, String two) {
    return key("lmr-keys." + field)
        .as(null)
        .with(one, one)
        .with(two, two)
        .when(
            s -> {
              s.system
                  .admin()
                  .postJson(
                      "/api/v1/users/alice/profiles/1/lmr-keys",
                      "{'technology':'P25','entity-identity':'1',%s,'%s':'%s'}"
                          .formatted(other, field, s.value))
                  .is(200);
              until(() -> !s.alice.profiles().get(0).get(ProfileCatalogue.LMR_KEYS).isEmpty());
              Security.LmrKey opened = s.alice.security().lmrKeys().get(0);
              return Case.is(opened.lmrIdentity() + " " + opened.ukek());
            });
  }

  private static Case lmr(
      String field, String one, String two, Function<Security.LmrKey, Object> read) {
    return key("lmr-keys." + field)
        .as(
            "'lmr-keys':[{"
                + (field.equals("technology") ? "" : "'technology':'P25',")
                + "'"
                + field
                + "':%s}]")
        .with(one, one.replace("'", ""))
        .with(two, two.replace("'", ""))
        .when(s -> Case.is(read.apply(s.alice.security().lmrKeys().get(0))));
  }

  static List<Case> all() {
    return List.of(
        groupFlag("group.protect-media", "speech protected"),
        groupFlag("group.protect-floor-control-signalling", "floor control protected"),
        key("group.protect-from-gateway")
            .given(
                "g",
                "'members':[{'name':'alice','profiles':[]}],'invite-members':false,'protect-media':true")
            .with("false", "speech protected")
            .with("true", "takes no browser")
            .when(
                s -> {
                  MusterClient tab = Tab.signIn(s, "alice");
                  tab.select(s.g);
                  return Case.is(tab.callGroup(s.g).status().protection());
                }),
        Case.right("allow-private-call-media-protection", "in clear", "speech protected")
            .when(KeyCases::callBob),
        Case.right(
                "allow-private-call-floor-control-protection",
                "in clear",
                "floor control protected")
            .when(KeyCases::callBob),
        groupKms("kms-uri", "'kms-uri':%s"),
        groupKms("groups.kms-uri", "'groups':[{'uri':'$G','kms-uri':%s}]"),
        groupKms(
            "off-network-groups.kms-uri",
            "'groups':[],'off-network-groups':[{'uri':'$G','kms-uri':%s}]"),
        kms("private-call-kms-uri", "'private-call-kms-uri':%s", "speech protected")
            .given("alice", PROTECTS)
            .when(KeyCases::callBob),
        kms(
                "private-call-list.kms-uri",
                "'private-call-list':[{'uri':'$BOB','kms-uri':%s}]",
                "speech protected")
            .given("alice", PROTECTS)
            .when(KeyCases::callBob),
        lmr("technology", "'P25'", "'TETRA'", Security.LmrKey::technology),
        lmr(
            "entity-uri",
            "'sip:kmf1@example.org'",
            "'sip:kmf2@example.org'",
            Security.LmrKey::entityUri),
        lmr("entity-identity", "'111'", "'222'", Security.LmrKey::entityIdentity),
        lmr("message-number-period", "100", "200", Security.LmrKey::messageNumberPeriod),
        secret("lmr-identity", "'ukek':'AAAAAAAAAAAAAAAA'", "111", "222"),
        secret("ukek", "'lmr-identity':'1'", "AAAAAAAAAAAAAAAA", "BBBBBBBBBBBBBBBB"),
        key("group.key-binding")
            .with("'SLN 17'", "SLN 17")
            .with("'SLN 23'", "SLN 23")
            .when(
                s ->
                    () ->
                        s.alice.groups().stream()
                            .map(group -> group.get(GroupCatalogue.KEY_BINDING))
                            .toList()));
  }
}
